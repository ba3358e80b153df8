"""Run jobs on a Dask cluster. Its workers read the footage themselves, at the same path."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from ir_tracking.core import InputError
from ir_tracking.core.optional import needing
from ir_tracking.process import POLL_SECONDS
from ir_tracking.runner.jobs.contract import Attempt, Failure, JobT, Progress, ResultT

CONNECT_SECONDS = 10


class ClusterError(InputError):
    """The cluster cannot do the work."""


@contextmanager
def connect(address: str, warn: Callable[[str], None]) -> Iterator[Any]:
    with needing("dask[distributed]", "--scheduler"):
        from distributed import Client
        from distributed.comm import get_address_host_port
    with ExitStack() as cleanup:
        logging.disable()  # Dask would log tracebacks of the faults that we report in one line
        cleanup.callback(logging.disable, logging.NOTSET)
        try:
            get_address_host_port(address)  # a client with a malformed one would hang as it closes
            client = cleanup.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
            has_workers = bool(client.nthreads())
        except Exception as error:  # a wrong address fails in many ways
            raise ClusterError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        if not has_workers:
            warn(f"the scheduler at {address} has no workers yet; waiting for one")
        yield client


def run_on_cluster(
    client: Any, attempt: Attempt[JobT, ResultT], jobs: Sequence[JobT], progress: Progress
) -> Generator[tuple[JobT, ResultT | Failure], None, None]:
    """The scheduler gives a dead worker's job to another."""
    finished: SimpleQueue[Any] = SimpleQueue()
    waiting = {}
    for rank, job in enumerate(jobs):
        future = client.submit(attempt, job, _unheard, pure=False, priority=-rank)
        waiting[future] = job
        future.add_done_callback(finished.put)
    while waiting:
        progress()
        try:
            future = finished.get(timeout=POLL_SECONDS)
        except Empty:
            if client.status != "running":
                raise ClusterError("the Dask scheduler has gone; run the same command again to go on") from None
            continue
        yield waiting.pop(future), _outcome(future)
        future.release()


def _outcome(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Failure("ended one Dask worker after another", is_crash=True)
    except ClusterError:
        raise
    except Exception as error:
        raise ClusterError(
            f"the Dask cluster failed ({error!r}); check that it runs and that its workers have ir_tracking, "
            "then run the same command again to go on"
        ) from None


def require_same_code(ours: str, expected: str) -> None:
    """On a worker, with the fingerprints of its code and of the client's."""
    if ours != expected:
        raise ClusterError("a Dask worker has another version of ir_tracking or of the tracker; install the same one")


def _unheard(job: object = None, frames: int = 0) -> None:
    """A Dask worker's progress does not reach the client."""
