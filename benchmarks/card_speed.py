"""A survey's processor time against CSRT's, two jobs against one, and its memory for ten times the footage."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import av
import cv2

from benchmarks.compare import print_row
from ir_tracking.core import Box
from ir_tracking.evaluation.peers import Peer
from ir_tracking.sources import open_source
from ir_tracking.sources.card import list_card

_PEER_FRAMES, _PEER_RESTART, _PEER_BOX = 240, 30, (16, 24)  # the box is of a person's size


class Cost(NamedTuple):
    processor: float  # seconds, with Python's start-up
    wall: float
    megabytes: float  # at the peak


def survey_cost(card: Path, jobs: int) -> Cost:
    with TemporaryDirectory() as output:
        command = [sys.executable, "-m", "ir_tracking", "survey", str(card), "--output", output, "--jobs", str(jobs)]
        began, process = (
            time.perf_counter(),
            subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        if status:
            raise RuntimeError(f"the survey of {card} failed")
        return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - began, usage.ru_maxrss / 1024)


def csrt_seconds(video: Path) -> float:
    """For a frame, without its decoding."""
    peer, seconds = Peer("csrt"), []
    for index, (image, stamp_ns, _) in enumerate(islice(open_source(video), _PEER_FRAMES)):
        picture, began = Peer.prepare(image), time.process_time()
        if index % _PEER_RESTART:
            peer.update(picture, stamp_ns)
            seconds.append(time.process_time() - began)
        else:
            (peer := Peer("csrt")).start(picture, Box.around(image.shape[1] / 2, image.shape[0] / 4, *_PEER_BOX), 0)
    return statistics.fmean(seconds)


def write_repeated(video: Path, card: Path, times: int) -> Path:
    """One video that plays it so many times, with its subtitles. The drone jumps back for each."""
    card.mkdir()
    blocks, cues = video.with_suffix(".SRT").read_text().split("</font>")[:-1], []
    with av.open(str(card / video.name), "w", "mp4") as output:
        for turn in range(times):
            with av.open(str(video)) as file:
                source: Any = file.streams.video[0]
                stream = output.streams.video[0] if turn else output.add_stream_from_template(source)
                packets: Any = file.demux(source)
                for packet in (each for each in packets if each.size):
                    packet.pts, packet.dts = (each + turn * source.duration for each in (packet.pts, packet.dts))
                    packet.stream = stream
                    output.mux(packet)
                rate = float(source.average_rate)
    for number, block in enumerate(blocks * times):
        span = " --> ".join(_timecode(each / rate) for each in (number, number + 1))
        cues.append(f"{number + 1}\n{span}\n{block[block.index('<font') :]}</font>\n\n")
    (card / video.name).with_suffix(".SRT").write_text("".join(cues))
    return card


def _timecode(seconds: float) -> str:
    return f"{time.strftime('%H:%M:%S', time.gmtime(seconds))},{int(seconds % 1 * 1000):03}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.card_speed", description=__doc__)
    parser.add_argument("cards", nargs="+", type=Path, metavar="CARD")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--long", action="store_true", help="also survey the last card's first video ten times over")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    print_row(["Card", "ms a frame", "CSRT's ms", "Ratio to CSRT", "Two jobs against one"])
    print_row(["---"] * 5)
    for folder in arguments.cards:
        videos, rows = [video for parts in list_card([folder]).recordings for video in parts], []
        frames = sum(open_source(video).length or 0 for video in videos)
        for _ in range(arguments.repeats):
            theirs, one, two = csrt_seconds(videos[0]), survey_cost(folder, 1), survey_cost(folder, 2)
            ours = one.processor / frames
            rows.append((1000 * ours, 1000 * theirs, ours / theirs, two.wall / one.wall))
        print_row([folder.name, *(f"{statistics.median(column):.2f}" for column in zip(*rows, strict=True))])
    if arguments.long:
        with TemporaryDirectory() as work:
            once, long = (write_repeated(videos[0], Path(work, str(times)), times) for times in (1, 10))
            costs = [(survey_cost(long, 1), survey_cost(long, 2)) for _ in range(arguments.repeats)]
            peaks = survey_cost(once, 1).megabytes, max(one.megabytes for one, _ in costs)
        print(f"\nPeak memory: {peaks[0]:.0f} MB, and {peaks[1]:.0f} MB for ten times the footage.")
        print(f"Two jobs against one on that video: {statistics.median(b.wall / a.wall for a, b in costs):.2f}.")
