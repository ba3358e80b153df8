"""What `acquire: auto` costs with nothing in view, against a peer that follows one box in the same frames."""

from __future__ import annotations

import argparse
import time

from benchmarks.compare import print_row
from benchmarks.entrants import Peer
from ir_tracking import create_tracker
from ir_tracking.core import NANOSECONDS, Box
from ir_tracking.pipeline import Pipeline, PipelineSettings
from ir_tracking.sources import Sample, open_source

_PEERS_BOX = 20, 40  # px


def seconds_of_search(samples: list[Sample]) -> tuple[float, int]:
    """And the tracks that it started, which should be none."""
    pipeline, began = Pipeline(create_tracker, PipelineSettings(acquire="auto")), time.process_time()
    ids = {track.id for sample in samples for track in pipeline.process(sample.image, sample.stamp_ns).tracks}
    return time.process_time() - began, len(ids)


def seconds_of_peer(name: str, samples: list[Sample]) -> float:
    """It starts afresh each third of a second, untimed, because a peer that has lost its box stops working."""
    pictures, seconds = [Peer.prepare(sample.image) for sample in samples], 0.0
    box = Box.around(pictures[0].shape[1] / 2, pictures[0].shape[0] / 2, *_PEERS_BOX)
    for index, (picture, sample) in enumerate(zip(pictures, samples, strict=True)):
        if index % 10 == 0:
            (peer := Peer(name)).start(picture, box, sample.stamp_ns / NANOSECONDS)
        began = time.process_time()
        peer.update(picture, sample.stamp_ns / NANOSECONDS)
        seconds += time.process_time() - began
    return seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.idle", description=__doc__)
    parser.add_argument("source", help="footage with no target in it")
    parser.add_argument("--peer", default="csrt")
    arguments = parser.parse_args()
    footage = list(open_source(arguments.source))
    print_row(["turn", "tracks", "ms", "peer's ms", "ratio"])
    print_row(["---"] * 5)
    for turn in range(1, 4):
        (ours, tracks), theirs = seconds_of_search(footage), seconds_of_peer(arguments.peer, footage)
        times = (f"{1e3 * seconds / len(footage):.2f}" for seconds in (ours, theirs))
        print_row([str(turn), str(tracks), *times, f"{ours / theirs:.3f}"])
