"""What a survey finds in clips whose every target is labelled, at each rate of its search."""

from __future__ import annotations

import argparse
import time
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.compare import print_row
from ir_tracking.core import Status
from ir_tracking.pipeline import Pipeline
from ir_tracking.runner import load_settings
from ir_tracking.runner.survey.searching import Searcher
from ir_tracking.sources import Source, open_source
from ir_tracking.sources.span import stride_for

_MIN_IN_VIEW = 1.0  # seconds, of a target that counts


def search(source: Source, rate: float) -> Counter[str]:
    """A track is on a target in a frame if either's box holds the other's centre."""
    assert source.scene_labels
    settings, stride = Searcher.create(load_settings(), rate).settings, stride_for(source.rate, rate)
    pipeline, counts, in_view = Pipeline(settings.make_tracker, settings.node), Counter[str](), Counter[int]()
    hits: dict[int, set[int]] = defaultdict(set)  # the targets that each track was on
    for index, sample in source.read():
        in_view.update((truth := source.scene_labels.at(index)).keys())
        if index % stride == 0:
            began = time.process_time()
            tracks = pipeline.process(sample.image, sample.stamp_ns).tracks
            counts["microseconds"] += round(1e6 * (time.process_time() - began))
            for key, box in ((track.id, track.box) for track in tracks if track.status is Status.TRACKING):
                hits[key] |= {who for who, it in truth.items() if it.contains(*box.centre) or box.contains(*it.centre)}
    targets = {who for who, frames in in_view.items() if frames >= _MIN_IN_VIEW * source.rate}
    found, false = targets & set().union(*hits.values()), sum(not each for each in hits.values())
    return counts + Counter(targets=len(targets), found=len(found), false=false, seconds=round(source.duration or 0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.card_search", description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path, metavar="SUITE")
    parser.add_argument("--rates", nargs="+", type=float, default=[4, 3, 10, 30])
    arguments = parser.parse_args()
    print_row(
        ["Suite", "Seconds", "`--search-rate`", "Targets", "Found", "False tracks", "Time against the first rate"]
    )
    print_row(["---"] * 7)
    for suite in arguments.suites:
        clips = [open_source(clip) for clip in sorted(suite.iterdir()) if clip.is_dir()]
        totals = [sum((search(clip, rate) for clip in clips), Counter()) for rate in arguments.rates]
        for rate, total in zip(arguments.rates, totals, strict=True):
            figures = total["seconds"], f"{rate:g}", total["targets"], total["found"], total["false"]
            print_row([suite.name, *map(str, figures), f"{total['microseconds'] / totals[0]['microseconds']:.2f}"])
