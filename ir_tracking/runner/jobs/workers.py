"""Run jobs in processes of their own: to use several cores, and to outlive a tracker that crashes."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

from ir_tracking.process import POLL_SECONDS
from ir_tracking.runner.jobs.contract import Attempt, Failure, JobT, Progress, ResultT

_MAX_TRIES = 2  # the first death may have been another's doing


def usable_cores() -> int:
    """Those that this process may run on, within a container's share."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, max(1, round(quota / period)))
    return cores


def run_in_workers(
    count: int, attempt: Attempt[JobT, ResultT], jobs: Sequence[JobT], progress: Progress
) -> Generator[tuple[JobT, ResultT | Failure], None, None]:
    events: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()  # a number of frames, or an outcome
    waiting, deaths = list(jobs)[::-1], dict.fromkeys(map(id, jobs), 0)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                workers.append(_Worker(events, attempt, waiting.pop()))
            try:
                worker, news = events.get(timeout=POLL_SECONDS)
            except Empty:
                progress()
                continue
            if worker not in workers:  # we ended it
                continue
            job = worker.job
            if isinstance(news, int):
                progress(job, news)
                continue
            has_died = isinstance(news, Failure) and news.is_crash
            if waiting and not has_died:
                worker.give(waiting.pop())
            else:
                worker.end()
                workers.remove(worker)
            deaths[id(job)] += has_died
            if has_died and deaths[id(job)] < _MAX_TRIES:
                waiting.append(job)
            else:
                yield job, news
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    """multiprocessing would import the caller's main script again, and one death would break its whole pool."""

    def __init__(self, events: SimpleQueue[tuple[_Worker, Any]], attempt: Attempt[Any, Any], job: Any) -> None:
        self._events, self._attempt = events, attempt
        start = f"import sys; sys.path[:] = {sys.path!a}; from {__name__} import serve; serve()"
        # In a session of its own, Ctrl-C does not reach it.
        self._process = subprocess.Popen(
            [sys.executable, "-c", start], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self.give(job)
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def give(self, job: Any) -> None:
        self.job = job
        assert self._process.stdin
        with suppress(OSError):  # the listener reports its death
            _send((self._attempt, job), self._process.stdin)

    def end(self) -> None:
        self._process.kill()
        self._listener.join()
        with suppress(OSError), self._process:
            pass

    def _listen(self) -> None:
        assert self._process.stdout
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._events.put((self, pickle.load(self._process.stdout)))
        status = self._process.wait()
        cause = signal.strsignal(-status) if status < 0 else f"status {status}"
        self._events.put((self, Failure(f"ended its process ({cause})", is_crash=True)))


def serve() -> None:
    """A worker's life. Should its parent die, so does it, at its next report."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a tracker may print
    reported = 0.0

    def report(job: object = None, frames: int = 0) -> None:
        nonlocal reported
        if time.monotonic() > reported + POLL_SECONDS:
            reported = time.monotonic()
            _send(frames, answers)

    with suppress(EOFError, BrokenPipeError):
        while True:
            attempt, job = pickle.load(sys.stdin.buffer)
            _send(attempt(job, report), answers)
    os._exit(0)


def _send(thing: object, pipe: IO[bytes]) -> None:
    pickle.dump(thing, pipe)
    pipe.flush()
