"""ir-tracking track: find and follow targets through a sequence, a video or a bag."""

from __future__ import annotations

import argparse
from contextlib import suppress
from pathlib import Path

from ir_tracking.cli.arguments import (
    AddCommand,
    add_source,
    new_command,
    parse_assignments,
    print_notes,
    source_from,
    warn,
)
from ir_tracking.cli.progress import progress_bar
from ir_tracking.cli.track_places import add_place_flags, drone_from
from ir_tracking.cli.track_summary import summary_lines
from ir_tracking.core import BoxError
from ir_tracking.core.settings import parse_numbers
from ir_tracking.evaluation.metrics import Score
from ir_tracking.outputs.registry import FILE_SINKS
from ir_tracking.pipeline import PipelineSettings
from ir_tracking.process import ShouldStop
from ir_tracking.runner import TrackedFrame, load_settings, track_footage
from ir_tracking.runner.tracking import output_paths
from ir_tracking.trackers.registry import DEFAULT_TRACKER, available_trackers


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "track", "find and follow targets through footage", run)
    add_source(parser)

    starts = "With none of these, the first label starts tracking, and footage with no labels gets --acquire auto."
    add = parser.add_argument_group("what starts tracks", starts).add_argument
    add(
        "--box",
        action="append",
        default=[],
        metavar="X,Y,W,H",
        help="a target in the first frame that is read; repeat it for more",
    )
    add(
        "--click", action="append", default=[], metavar="X,Y", help="the object at this pixel there; repeat it for more"
    )
    ways = ", ".join(PipelineSettings.declarations()["acquire"].choices)
    add("--acquire", metavar="HOW", help=f"find targets unasked: {ways}")
    add("--model", metavar="ONNX", help="find them with this YOLO export; it implies --acquire onnx")
    add("--detections", type=Path, metavar="TXT", help="a detector's boxes, in MOTChallenge's format")
    alone = "search each picture alone, as is done with photographs that have a position"
    add("--stills", action="store_true", default=None, help=alone)
    add("--sequence", action="store_false", default=None, dest="stills", help="track through photographs, as frames")

    add = parser.add_argument_group(
        "settings", "--set wins over the other flags, and they over the files."
    ).add_argument
    add("--tracker", metavar="NAME", help=f"{', '.join(available_trackers())} (default: {DEFAULT_TRACKER})")
    files = "a YAML file of the node's parameters, or a name from config/ such as lepton; repeat it, and later ones win"
    add("--params", action="append", default=[], metavar="FILE", help=files)
    one_setting = "a setting of the pipeline, the tracker or the locator; repeat it for more"
    add("--set", action="append", default=[], metavar="KEY=VALUE", help=one_setting)
    add("--seed", metavar="N", help="short for --set seed=N")

    add = parser.add_argument_group("output").add_argument
    for kind, sink in FILE_SINKS.items():
        if kind == "csv":
            flag, default, about = "--output", Path("tracks.csv"), f"{sink.summary} (default: %(default)s)"
        else:
            flag, default, about = f"--{kind}", None, f"also write {sink.summary}"
        add(flag, dest=kind, type=Path, default=default, metavar=sink.format.suffixes[0][1:].upper(), help=about)
    add("--keep-colours", "--keep-colors", action="store_true", help="draw the video on the source's own colours")
    add_place_flags(parser)


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    # All that can be refused without the source comes first, since a stream may be slow to open.
    flags = {} if arguments.model is None else {"acquire": "onnx", "model": arguments.model}
    flags |= {name: value for name in ("tracker", "seed", "acquire") if (value := getattr(arguments, name)) is not None}
    settings = load_settings(flags | parse_assignments(arguments.set), arguments.params)
    outputs = output_paths({kind: path for kind in FILE_SINKS if (path := getattr(arguments, kind))})
    boxes = [_parse_numbers("--box", "X,Y,W,H", text) for text in arguments.box]
    clicks = [_parse_numbers("--click", "X,Y", text) for text in arguments.click]
    drone = drone_from(arguments)
    source, scoring = source_from(arguments, should_stop), _ScoreSink()
    with progress_bar(source.name) as show_progress:
        result = track_footage(
            source,
            outputs,
            settings=settings,
            boxes=boxes,
            clicks=clicks,
            detections=arguments.detections,
            start=arguments.start,
            end=arguments.end,
            pose_topic=arguments.pose_topic,
            fix_topic=arguments.fix_topic,
            drone=drone,
            keep_colours=arguments.keep_colours,
            stills=arguments.stills,
            sinks=[scoring],
            on_progress=show_progress,
            on_warning=warn,
            should_stop=should_stop,
        )
    print(*summary_lines(result), sep="\n")
    print_notes([*result.frame_warnings, *result.notes])
    if result.follows_label and scoring.score.frames > 1:  # the first label is where it started
        print(f"Score: {scoring.score}.")


class _ScoreSink:
    def __init__(self) -> None:
        self.score = Score()

    def consume(self, tracked: TrackedFrame) -> None:
        self.score.add(tracked.tracks[0].box if tracked.tracks else None, tracked.sample.truth)


def _parse_numbers(flag: str, form: str, text: str) -> tuple[float, ...]:
    count = form.count(",") + 1
    with suppress(ValueError):
        if len(numbers := parse_numbers(text)) == count:
            return numbers
    raise BoxError(f"{flag} takes {'two' if count == 2 else 'four'} numbers as {form}, not {text!r}")
