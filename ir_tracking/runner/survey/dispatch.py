"""Search the pieces that are not in the store yet: here, in worker processes or on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict
from functools import partial

from ir_tracking.detectors.registry import DETECTORS
from ir_tracking.process import ShouldStop
from ir_tracking.runner.jobs import cluster
from ir_tracking.runner.jobs.contract import Failure, Progress, run_here
from ir_tracking.runner.jobs.fingerprints import digest, of_model_files, of_packages, of_sizes
from ir_tracking.runner.jobs.workers import run_in_workers
from ir_tracking.runner.loop import OnProgress, RunProgress
from ir_tracking.runner.survey.plan import Piece
from ir_tracking.runner.survey.searched import Pictures, Searched
from ir_tracking.runner.survey.searching import Searcher
from ir_tracking.runner.survey.store import Store
from ir_tracking.sources import Interrupted
from ir_tracking.trackers.registry import tracker_class


def fingerprint_of(searcher: Searcher) -> str:
    """Of all but the footage that a search depends on."""
    node, tracker = asdict(searcher.settings.node), searcher.settings.make_tracker().settings
    return digest(_code_of(searcher), node, tracker, searcher.rate, of_model_files(node))


def search_pieces(
    pieces: Sequence[Piece],
    searcher: Searcher,
    store: Store,
    where: int | str,
    on_progress: OnProgress,
    warn: Callable[[str], None],
    should_stop: ShouldStop,
) -> None:
    """`where` is a number of processes, or a scheduler's address."""
    total, finished, running = sum(piece.frames for piece in pieces), 0, dict[Piece, int]()

    def progress(job: Piece | None = None, frames: int = 0) -> None:
        if should_stop():
            raise Interrupted
        if job:
            running[job] = min(frames, job.frames)
        on_progress(RunProgress(finished + sum(running.values()), total))

    with ExitStack() as cleanup:
        if isinstance(where, str):
            client = cleanup.enter_context(cluster.connect(where, warn))
            attempt = partial(_attempt_there, searcher, _code_of(searcher))
            jobs = [(piece, _sizes(piece)) for piece in pieces]
            there = cleanup.enter_context(closing(cluster.run_on_cluster(client, attempt, jobs, progress)))
            outcomes = ((piece, outcome) for (piece, _), outcome in there)
        else:
            run = run_here if min(where, len(pieces)) == 1 else partial(run_in_workers, where)
            outcomes = cleanup.enter_context(closing(run(searcher, pieces, progress)))
        for piece, outcome in outcomes:
            store.save(piece, *(_unsearched(piece, outcome) if isinstance(outcome, Failure) else outcome))
            running.pop(piece, None)
            finished += piece.frames
            on_progress(RunProgress(finished + sum(running.values()), total))


def _code_of(searcher: Searcher) -> str:
    node = searcher.settings.node
    return of_packages(tracker_class(node.tracker), *map(DETECTORS.load, node.detector_names))


def _sizes(piece: Piece) -> str:
    try:
        return of_sizes(file for each in piece.excerpts for file in each.clip.files)
    except OSError:
        return ""


def _attempt_there(
    searcher: Searcher, code: str, job: tuple[Piece, str], progress: Progress
) -> tuple[Searched, Pictures] | Failure:
    cluster.require_same_code(_code_of(searcher), code)
    piece, sizes = job
    if _sizes(piece) != sizes:
        return Failure("a Dask worker does not have this file at the same path")
    return searcher(piece, progress)


def _unsearched(piece: Piece, failure: Failure) -> tuple[Searched, Pictures]:
    cause = f"its search {failure.message}" if failure.is_crash else failure.message
    faults = [(place, cause) for place, excerpt in enumerate(piece.excerpts) if excerpt.is_searched]
    return Searched([], [], [], faults, []), []
