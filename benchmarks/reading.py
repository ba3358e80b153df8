"""What reading and scoring add to decoding and tracking, and how a run grows with a bag's length. Linux only."""

from __future__ import annotations

import argparse
import io
import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import cv2
import numpy as np
from rosbags.rosbag2 import Reader

from benchmarks.compare import print_row
from ir_tracking import create_tracker
from ir_tracking.cli.main import main
from ir_tracking.core import NANOSECONDS, Array, Box, Result, Tracker
from ir_tracking.outputs import BagFile
from ir_tracking.pipeline import Pipeline
from ir_tracking.sources import open_source
from ir_tracking.sources.bags import is_bag
from ir_tracking.sources.bags.messages import IMAGE, typestore
from ir_tracking.sources.scene import Scene, Walker


def walk(frames: int, size: tuple[int, int]) -> Iterator[tuple[Array, Box | None]]:
    """To and fro, for as long as is asked."""
    scene = Scene(frames=30, size=size, walkers=(Walker((0.4, 0.6), (0.45, 0.6)),), tree_width=0)
    shots = list(zip(scene.images(), scene.labels(), strict=True))
    return itertools.islice(itertools.cycle(shots + shots[::-1]), frames)


def write_folder(folder: Path, frames: int, size: tuple[int, int]) -> Path:
    folder.mkdir()
    with (folder / "groundtruth.txt").open("w") as labels:
        for index, (image, box) in enumerate(walk(frames, size)):
            cv2.imwrite(str(folder / f"{index}.png"), image)
            print(*box or ["nan"], sep=",", file=labels)
    return folder


def write_bag(path: Path, frames: int, size: tuple[int, int]) -> Path:
    bag = BagFile(path)
    for index, (image, box) in enumerate(walk(frames, size), 1):
        bag.write_truth("/ground_truth", index * NANOSECONDS // 30, "", box)
        bag.write_image("/image", index * NANOSECONDS // 30, "", image)
    bag.close()
    return bag.commit()


def decode_barely(place: Path, files: list[Path]) -> Iterator[Array]:
    """The least that any program must do: no checks, no labels and no stamps."""
    if is_bag(place):
        with Reader(place) as reader:
            for _, _, data in reader.messages([one for one in reader.connections if one.msgtype == IMAGE]):
                image = typestore().deserialize_cdr(data, IMAGE)
                yield image.data.view(np.uint16).reshape(image.height, image.width)
    elif len(files) == 1:
        video = cv2.VideoCapture(str(files[0]))
        while (frame := video.read()[1]) is not None:
            yield frame
    else:
        yield from (cv2.imread(str(file), cv2.IMREAD_ANYDEPTH | cv2.IMREAD_ANYCOLOR) for file in files)


def print_overhead(places: list[Path], scratch: Path, repeats: int) -> None:
    print_row(["source", "frames", "decoding and tracking, ms a frame", "evaluate / that", "track / the pipeline"])
    print_row(["---"] * 5)
    for place in places:
        frames, tasks = contenders(place, scratch / "output")
        rounds = np.array([[cpu_seconds(task) for task in tasks] for _ in range(repeats)])
        # The tracker does the same work in all four, so its own time tells how fast the machine was during each.
        tracker, evaluate, pipeline, track = (rounds[..., 0] / rounds[..., 1]).T
        figures = 1e3 * rounds[:, 0, 0].min() / frames, np.median(evaluate / tracker), np.median(track / pipeline)
        print_row([place.name, str(frames), *(f"{figure:.2f}" for figure in figures)])


def contenders(place: Path, output: Path) -> tuple[int, list[Callable[[], None]]]:
    """Each command after the bare loop that it is measured against."""
    source = open_source(place)
    box, files = source.labels[0], [file for file in source.files if file.suffix != ".txt"]
    assert box is not None

    def tracker_alone() -> None:
        tracker, images = create_tracker(), decode_barely(place, files)
        tracker.start(next(images), box, 0.0)
        for index, image in enumerate(images, 1):
            tracker.update(image, source.stamp_ns(index) / NANOSECONDS)

    def pipeline_alone() -> None:
        pipeline = Pipeline(create_tracker)
        pipeline.start(box)
        for index, image in enumerate(decode_barely(place, files)):
            pipeline.process(image, source.stamp_ns(index))

    evaluate, track = (partial(command, name, place, output) for name in ("evaluate", "track"))
    return sum(1 for _ in source), [tracker_alone, evaluate, pipeline_alone, track]


def command(name: str, place: Path, output: Path) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        status = main(lambda: False, fresh_arguments(name, place, output))
    assert status == 0, errors.getvalue()


def fresh_arguments(name: str, place: Path, output: Path) -> list[str]:
    """With no earlier output to resume from."""
    shutil.rmtree(output, ignore_errors=True)
    return [name, str(place), "--output", str(output / "result")]


def cpu_seconds(task: Callable[[], None]) -> tuple[float, float]:
    """In all, and within the tracker's updates."""
    update, within = Tracker.update, 0.0

    def timed_update(*arguments: Any, **named: Any) -> Result:
        nonlocal within
        began = time.process_time()
        result = update(*arguments, **named)
        within += time.process_time() - began
        return result

    with patch.object(Tracker, "update", timed_update):
        began = time.process_time()
        task()
        return time.process_time() - began, within


def print_growth(scratch: Path, frames: int) -> None:
    print_row(["bag", "command", "time, long / short", f"peak MB, {frames} frames", f"{10 * frames} frames"])
    print_row(["---"] * 5)
    for suffix in (".db3", ".mcap"):
        short, long = (write_bag(scratch / f"{count}{suffix}", count, (320, 256)) for count in (frames, 10 * frames))
        for name in ("track", "evaluate"):
            command(name, short, scratch / "output")  # for the imports
            # The short bag runs before and after the long one, as long in all, so that both meet the same spells.
            bags = [short] * 5 + [long] + [short] * 5
            seconds = [cpu_seconds(partial(command, name, bag, scratch / "output"))[0] for bag in bags]
            ratio = seconds.pop(5) / np.mean(seconds)
            peaks = (peak_megabytes(name, bag, scratch / "output") for bag in (short, long))
            print_row([suffix, name, f"{ratio:.1f}", *(f"{peak:.0f}" for peak in peaks)])
        long.unlink()


def peak_megabytes(name: str, bag: Path, output: Path) -> float:
    """Of a process of its own. The peak that the kernel reports to a parent would start from this one's."""
    program = (
        "import atexit, pathlib; from ir_tracking.__main__ import main; "
        "atexit.register(lambda: print(pathlib.Path('/proc/self/status').read_text())); main()"
    )
    words = [sys.executable, "-c", program, *fresh_arguments(name, bag, output)]
    status = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("sequences", nargs="*", type=Path, help="labelled folders to add to the generated footage")
    parser.add_argument("--frames", type=int, default=300)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=("overhead", "growth"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.only != "growth":
            generated = [
                write(Path(name, f"{size[0]}x{size[1]}{suffix}"), arguments.frames, size)
                for size in ((160, 120), (640, 512))
                for write, suffix in ((write_folder, "_png"), (write_bag, ".db3"), (write_bag, ".mcap"))
            ]
            print_overhead([*generated, *arguments.sequences], Path(name), arguments.repeats)
            print()
        if arguments.only != "overhead":
            print_growth(Path(name), arguments.frames)
