"""Time the pipeline on many targets of a clip at once, against each of them alone."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median

import cv2

from benchmarks.compare import print_row
from ir_tracking import create_tracker
from ir_tracking.core import Box, InputError, SourceError
from ir_tracking.pipeline import Pipeline
from ir_tracking.sources import Sample, open_source

_ROUNDS = 5


def milliseconds(samples: Sequence[Sample], boxes: Sequence[Box]) -> float:
    """Of the processor, for each frame after the first."""
    pipeline = Pipeline(create_tracker, initial_boxes=boxes)
    pipeline.process(samples[0].image, samples[0].stamp_ns)
    began = time.process_time()
    for sample in samples[1:]:
        if problems := pipeline.process(sample.image, sample.stamp_ns).problems:
            raise SourceError("; ".join(problems))
    return 1e3 * (time.process_time() - began) / (len(samples) - 1)


def crowded_stretch(clip: Path, count: int) -> tuple[list[Sample], list[Box]]:
    """The longest run of frames in which one set of so many targets is labelled, and their first boxes."""
    source = open_source(clip)
    if source.scene_labels is None:
        raise SourceError(f"{clip} has no labels in MOTChallenge's layout")
    samples = list(source)
    truths = [source.scene_labels.at(index) for index in range(len(samples))]
    stretches = []
    for first, truth in enumerate(truths):
        staying, last = set(truth), first
        while last + 1 < len(truths) and len(staying & set(truths[last + 1])) >= count:
            staying, last = staying & set(truths[last + 1]), last + 1
        stretches.append((last - first, first, sorted(staying)[:count]))
    steps, first, targets = max(stretches)
    if not steps:
        raise SourceError(f"{clip} never shows {count} targets in two frames running")
    return samples[first : first + steps + 1], [truths[first][target] for target in targets]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.many_targets", description=__doc__)
    parser.add_argument("clip", type=Path, help="in MOTChallenge's layout")
    parser.add_argument("targets", type=int)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    samples, boxes = crowded_stretch(arguments.clip, arguments.targets)
    rounds = [
        (fmean(milliseconds(samples, [box]) for box in boxes), milliseconds(samples, boxes)) for _ in range(_ROUNDS)
    ]
    figures = *map(median, zip(*rounds, strict=True)), median(together / alone for alone, together in rounds)
    print_row(["frames", "ms for one", "ms for all", "time / time"])
    print_row(["---"] * 4)
    print_row([str(len(samples)), *(f"{figure:.2f}" for figure in figures)])


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
