"""ir-tracking track: find and follow targets through a sequence, a video or a bag."""

from __future__ import annotations

import argparse
from contextlib import ExitStack
from pathlib import Path

from tqdm import tqdm

from ir_tracking.cli.arguments import AddCommand, add_source, new_command, print_notes, source_from, warn
from ir_tracking.cli.cautions import Cautions
from ir_tracking.cli.track_outputs import Outputs
from ir_tracking.cli.track_places import add_place_flags, open_locating
from ir_tracking.cli.track_plan import Plan, make_plan
from ir_tracking.cli.track_settings import choose_settings
from ir_tracking.core import BoxError, FrameError, SourceError
from ir_tracking.evaluation.metrics import Score
from ir_tracking.parameters.files import find_files
from ir_tracking.pipeline import Pipeline, PipelineSettings, Step
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Sample
from ir_tracking.sources.mot import Detections, read_detections
from ir_tracking.trackers.registry import DEFAULT_TRACKER, available_trackers


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "track", "find and follow targets through a sequence, a video or a bag", run)
    add_source(parser)

    starts = "With none of these, the first label starts tracking, and footage with no labels gets --acquire auto."
    add = parser.add_argument_group("what starts tracks", starts).add_argument
    add("--box", action="append", default=[], metavar="X,Y,W,H", help="a target in the first frame; repeat it for more")
    ways = ", ".join(PipelineSettings.declarations()["acquire"].choices)
    add("--acquire", metavar="HOW", help=f"find targets unasked: {ways}")
    add("--detections", type=Path, metavar="TXT", help="a detector's boxes, in MOTChallenge's format")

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
    add("--output", type=Path, default=Path("tracks.csv"), metavar="CSV", help="the tracks (default: %(default)s)")
    add("--mot", type=Path, metavar="TXT", help="also write the tracks in MOTChallenge's format")
    add("--video", type=Path, metavar="MP4", help="also write a video with the tracks drawn")
    add("--survey", type=Path, metavar="HTML", help="also write a page with a timeline, and pictures of each track")
    add_place_flags(parser)


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    parameter_files = [file for text in arguments.params for file in find_files(text, "--params")]
    choices = choose_settings(parameter_files, arguments)
    source = source_from(arguments)
    detections = read_detections(arguments.detections) if arguments.detections else None
    plan = make_plan(choices, arguments.box, source, detections is not None)
    pipeline = Pipeline(choices.make_tracker, plan.settings, plan.settings.initial_boxes())
    inputs = [*source.files, *parameter_files, *([detections.file] if detections else [])]
    for text in _unused_rows(detections, source.length):
        warn(text)
    score, cautions, interrupted = Score(), Cautions(), False
    locating = open_locating(source, choices, arguments, cautions)
    with ExitStack() as cleanup:
        outputs = Outputs(arguments, source, inputs, cleanup, has_places=bool(locating))
        with tqdm(source, source.name, source.length, unit=" frames") as progress:
            for index, sample in enumerate(progress):
                if interrupted := should_stop():
                    break
                if detections and index in detections.by_frame:
                    for refusal in pipeline.detect(detections.by_frame[index], sample.stamp_ns):
                        cautions.add(f"frame {index}: cannot use a detection: {refusal}")
                pipeline.lens = locating.lens_at(index) if locating else None
                step = _advance(pipeline, plan, sample, index, cautions)
                outputs.write(index, sample, step, locating.places(step.tracks) if locating else {})
                if plan.is_scored and index >= plan.first_frame:
                    score.add(step.tracks[0].box if step.tracks else None, sample.truth)
        frames = outputs.findings.frames
        if frames <= plan.first_frame and not interrupted:
            raise SourceError(f"{source.name} has {frames} frames, and its first label is for frame {plan.first_frame}")
        notes = cautions.notes() + ([] if interrupted else source.notes(frames) + _unused_rows(detections, frames))
        cut_short = [f"the run was interrupted after {frames} frames"] if interrupted else []
        written = outputs.commit([*cut_short, *source.warnings, *notes], partial=interrupted)
    print(f"{'Interrupted after' if interrupted else 'Tracked'} {frames} frames; wrote {written}.")
    print(*outputs.summary(), *(locating.summary() if locating else ()), sep="\n")
    print_notes(notes)
    if score.frames:
        print(f"Score: {score}.")


def _advance(pipeline: Pipeline, plan: Plan, sample: Sample, index: int, cautions: Cautions) -> Step:
    problems = []
    for box in plan.boxes if index == plan.first_frame else ():
        try:
            pipeline.start(box, stamp_ns=sample.stamp_ns)
        except BoxError as error:
            problems.append(str(error))
    are_all_started, ids = not problems, set(pipeline.ids)
    try:
        step = pipeline.process(sample.image, sample.stamp_ns)
    except FrameError as error:
        raise SourceError(f"frame {index}: {error}") from None
    problems += step.problems
    are_all_kept = are_all_started and ids <= set(pipeline.ids)  # a refused detection is a problem too, but ends none
    if problems and not are_all_kept and index < plan.strict_frames:
        raise SourceError(f"frame {index}, {problems[0]}")
    for text in (*problems, *step.warnings):
        cautions.add(f"frame {index}: {text}")
    return step


def _unused_rows(detections: Detections | None, frames: int | None) -> list[str]:
    """They are no reason to refuse the run, since a video may not know its length, or may have been cut."""
    try:
        if detections and frames:
            detections.require_within(frames)
    except SourceError as error:
        return [f"{error}; such rows are unused"]
    return []
