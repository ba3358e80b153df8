"""What came of a run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ir_tracking.core import InputError, OutputError
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.wording import counted, listed
from ir_tracking.runner.places import PlaceCounts
from ir_tracking.runner.warning_log import RunWarning


@dataclass(frozen=True)
class RunResult:
    frames: int
    files: Mapping[str, Path]  # as they were named, by the kind of output
    is_partial: bool  # it was cut short, so the files have their partial names
    findings: Findings  # a few figures for each track
    warnings: Sequence[RunWarning]  # about the inputs as a whole
    frame_warnings: Sequence[RunWarning]  # the first of each kind that single frames brought
    notes: Sequence[str]  # on what showed only at the end, such as labels with no frames
    places: PlaceCounts | None  # None if the source has no poses
    follows_label: bool  # its one track started on the source's first label


class RunError(InputError):
    """A run failed after some frames. `files` has what was kept of them, by the kind of output."""

    def __init__(self, cause: InputError, frames: int, files: Mapping[str, Path]) -> None:
        super().__init__(cause, frames, files)
        self.cause, self.frames, self.files = cause, frames, files

    def __str__(self) -> str:
        if not self.files:
            return str(self.cause)
        frames = counted(self.frames, "frame")
        kept = f"what was written of {frames}" if isinstance(self.cause, OutputError) else f"the {frames} before it"
        return f"{self.cause}; kept {kept} in {listed(self.files.values())}"


def raise_failure(failure: BaseException | None, frames: int, files: Mapping[str, Path]) -> None:
    """Once the files are safe. What is no fault of the input, such as KeyboardInterrupt, goes on as it came."""
    if isinstance(failure, InputError):
        raise RunError(failure, frames, files) from failure
    if failure:
        raise failure
