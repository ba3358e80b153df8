"""ir-tracking track: follow targets through a sequence, a video or a bag."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ir_tracking.cli.arguments import AddCommand, add_source, new_command, parse_assignments, print_notes, source_from
from ir_tracking.core import Box, BoxError, FrameError, SourceError, Tracker
from ir_tracking.core.settings import parse_numbers
from ir_tracking.evaluation.metrics import Score
from ir_tracking.outputs import StagedFile, TrackFile, VideoFile, refuse_overwriting
from ir_tracking.pipeline import Pipeline, Step
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Sample, Source
from ir_tracking.trackers.registry import DEFAULT_TRACKER, available_trackers, tracker_class


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "track", "follow targets through a sequence, a video or a bag", run)
    add_source(parser)
    add = parser.add_argument
    add(
        "--box",
        action="append",
        default=[],
        metavar="X,Y,W,H",
        help="a target in the first frame; repeat it for more (default: the first label)",
    )
    add(
        "--tracker",
        default=DEFAULT_TRACKER,
        metavar="NAME",
        help=f"{', '.join(available_trackers())} (default: %(default)s)",
    )
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting of the tracker; repeat it for more")
    add("--seed", metavar="N", help="short for --set seed=N")
    add("--output", type=Path, default=Path("tracks.csv"), metavar="CSV", help="the tracks (default: %(default)s)")
    add("--video", type=Path, metavar="MP4", help="also write a video with the tracks drawn")


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    pipeline = Pipeline(_tracker_factory(arguments))
    source = source_from(arguments)
    first_frame, boxes = _first_boxes(arguments.box, source)
    refuse_overwriting(source.files, [arguments.output, arguments.video])
    score, frames, interrupted = Score(), 0, False
    with ExitStack() as cleanup:
        track_file = TrackFile(arguments.output)
        cleanup.callback(track_file.discard)
        video = VideoFile(arguments.video, source.rate) if arguments.video else None
        if video:
            cleanup.callback(video.discard)
        with tqdm(source, source.name, source.length, unit=" frames") as progress:
            for index, sample in enumerate(progress):
                if interrupted := should_stop():
                    break
                for box in boxes if index == first_frame else ():
                    pipeline.start(box, stamp_ns=sample.stamp_ns)
                step = _advance(pipeline, sample, index)
                track_file.write(index, sample.stamp_ns, step.tracks)
                if video:
                    video.write(step.frame, step.tracks, sample.truth)
                if step.tracks and not arguments.box:
                    score.add(step.tracks[0].box, sample.truth)
                frames += 1
        if frames <= first_frame and not interrupted:
            raise SourceError(f"{source.name} has {frames} frames, and its first label is for frame {first_frame}")
        written = _commit([track_file, video] if video and video.frames else [track_file], partial=interrupted)
    print(f"{'Interrupted after' if interrupted else 'Tracked'} {frames} frames; wrote {written}.")
    if not interrupted:
        print_notes(source.notes(frames))
    if score.frames:
        print(f"Score: {score}.")


def _tracker_factory(arguments: argparse.Namespace) -> Callable[[], Tracker]:
    texts = {} if arguments.seed is None else {"seed": arguments.seed}
    texts |= parse_assignments(arguments.set)
    tracker = tracker_class(arguments.tracker)
    return partial(tracker, **asdict(tracker.settings_class.parse(texts)))


def _first_boxes(texts: list[str], source: Source) -> tuple[int, list[Box]]:
    """The frame on which tracking starts, and the targets in it."""
    if texts:
        return 0, [_parse_box(text) for text in texts]
    if (label := source.first_label) is None:
        raise BoxError(f"{source.name} has no labelled box; say where the target is with --box X,Y,W,H")
    return label[0], [label[1]]


def _parse_box(text: str) -> Box:
    try:
        numbers = parse_numbers(text)
    except ValueError:
        raise BoxError(f"--box takes four numbers as X,Y,W,H, not {text!r}") from None
    return Box.checked(numbers)


def _advance(pipeline: Pipeline, sample: Sample, index: int) -> Step:
    try:
        step = pipeline.process(sample.image, sample.stamp_ns)
    except FrameError as error:
        raise SourceError(f"frame {index}: {error}") from None
    if step.problems:
        raise SourceError(f"frame {index}, {step.problems[0]}")
    return step


def _commit(files: list[StagedFile], partial: bool) -> str:
    for file in files:
        file.close()
    return " and ".join(str(file.commit(partial)) for file in files)
