"""What every way of running jobs takes and gives."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")


@dataclass(frozen=True)
class Failure:
    message: str
    is_crash: bool = False  # the process died; otherwise the footage is at fault


class Progress(Protocol):
    def __call__(self, job: Any = None, frames: int = 0) -> None:
        """Learn how far a job has come, or only that time has passed. It may raise Interrupted."""


Attempt = Callable[[JobT, Progress], ResultT | Failure]  # it and its jobs must survive pickling


def run_here(
    attempt: Attempt[JobT, ResultT], jobs: Sequence[JobT], progress: Progress
) -> Generator[tuple[JobT, ResultT | Failure], None, None]:
    for job in jobs:
        yield job, attempt(job, progress)
