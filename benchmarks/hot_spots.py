"""How soon `acquire: hot_spots` is on the labelled target, and how many other tracks it opens."""

from __future__ import annotations

import argparse
import math
from pathlib import Path

from benchmarks.compare import print_row
from ir_tracking import create_tracker
from ir_tracking.core import NANOSECONDS, Status
from ir_tracking.evaluation.metrics import is_hit
from ir_tracking.pipeline import Pipeline, PipelineSettings
from ir_tracking.sources import open_source


def acquire(folder: Path, frames: int | None = None) -> tuple[float, int]:
    """Seconds from the first label until a track is on the target, and the tracks opened besides the first such."""
    pipeline, source = Pipeline(create_tracker, PipelineSettings(acquire="hot_spots")), open_source(folder)
    first_ns, delay, ids = None, math.inf, set()
    for sample, _ in zip(source, source.labels[:frames], strict=False):
        tracks = pipeline.process(sample.image, sample.stamp_ns).tracks
        ids |= {track.id for track in tracks}
        if sample.truth:
            first_ns = sample.stamp_ns if first_ns is None else first_ns
            if any(track.status is Status.TRACKING and is_hit(track.box, sample.truth) for track in tracks):
                delay = min(delay, (sample.stamp_ns - first_ns) / NANOSECONDS)
    return delay, len(ids) - math.isfinite(delay)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.hot_spots", description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path, help="folders of labelled sequences")
    print_row(["sequence", "seconds", "other tracks"])
    print_row(["---"] * 3)
    for suite in parser.parse_args().suites:
        for labels in sorted(suite.rglob("groundtruth.txt")):
            seconds, others = acquire(labels.parent)
            print_row([labels.parent.name, f"{seconds:.2f}", str(others)])
