"""Run one entrant once, and turn runs into figures."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.conditions import Run
from benchmarks.entrants import create_entrant, prepare
from ir_tracking.core import Array, Status
from ir_tracking.evaluation.measures import PRECISION_PIXELS, Comparison
from ir_tracking.evaluation.metrics import Score


class Trace(NamedTuple):
    """One run. The arrays have an entry for each frame with a label, then one for each with a hidden target."""

    score: Score
    overlaps: Array
    hits: Array
    errors: Array  # px between the centres, for the labelled frames only
    relative_errors: Array  # over the true box's diagonal, likewise
    claims: Array  # whether the status was `tracking`
    confidences: Array
    seconds: Array  # of every update


def trace(entry: str, seed: int, run: Run) -> Trace:
    entrant, (first, *rest) = create_entrant(entry, seed), run.shots
    assert first.truth is not None
    results, seconds = [entrant.start(prepare(entrant, first.image), first.truth, 0.0)], []
    for index, shot in enumerate(rest, 1):
        image = prepare(entrant, shot.image)
        began = time.perf_counter()
        results.append(entrant.update(image, index * run.interval))
        seconds.append(time.perf_counter() - began)

    labelled = [(result, shot.truth) for result, shot in zip(results, run.shots, strict=True) if shot.truth]
    hidden = [result for result, shot in zip(results, run.shots, strict=True) if shot.hidden]
    judged, score = [result for result, _ in labelled] + hidden, Score()
    for result, truth in labelled:
        score.add(result.box, truth)
    compared = Comparison(np.array([result.box for result, _ in labelled]), np.array([truth for _, truth in labelled]))
    return Trace(
        score,
        overlaps=np.pad(compared.overlaps, (0, len(hidden))),
        hits=np.pad(compared.hits, (0, len(hidden))),
        errors=compared.errors,
        relative_errors=compared.relative_errors,
        claims=np.array([result.status is Status.TRACKING for result in judged]),
        confidences=np.array([result.confidence for result in judged]),
        seconds=np.array(seconds),
    )


Measure = Callable[[Sequence[Trace]], float]


def _mean_of_runs(figure: Callable[[Trace], float]) -> Measure:
    return lambda traces: float(np.mean([figure(trace) for trace in traces]))


def _mean_of_frames(values: Callable[[Trace], Array]) -> Measure:
    def measure(traces: Sequence[Trace]) -> float:
        pooled = np.concatenate([values(trace) for trace in traces])
        return float(pooled.mean()) if pooled.size else float("nan")

    return measure


def _tail(traces: Sequence[Trace]) -> float:
    seconds = np.concatenate([trace.seconds for trace in traces])
    return float(np.percentile(seconds, 99) / np.median(seconds))


MEASURES: dict[str, Measure] = {
    "auc": _mean_of_runs(lambda trace: trace.score.auc),
    "hit": _mean_of_runs(lambda trace: trace.score.hit_rate),
    "error": _mean_of_runs(lambda trace: trace.score.centre_error),
    "relative_error": _mean_of_runs(lambda trace: trace.relative_errors.mean()),
    "precision": _mean_of_runs(lambda trace: (trace.errors <= PRECISION_PIXELS).mean()),
    "false_lock": _mean_of_frames(lambda trace: trace.claims[trace.overlaps == 0]),
    "true_lock": _mean_of_frames(lambda trace: trace.claims[trace.hits]),
    "ms": _mean_of_runs(lambda trace: 1e3 * trace.seconds.mean()),
    "tail": _tail,
}
