"""What starts the tracks in one run of `track`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ir_tracking.cli.track_settings import Choices
from ir_tracking.core import Box, BoxError
from ir_tracking.core.settings import parse_numbers
from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.sources import Source


@dataclass(frozen=True)
class Plan:
    settings: TrackerNodeSettings
    boxes: Sequence[Box] = ()
    first_frame: int = 0  # the one that the boxes are in
    is_scored: bool = False  # against the labels of one target
    strict_frames: float = math.inf  # in so many from the start, one track's problem ends the run


def make_plan(choices: Choices, box_texts: Sequence[str], source: Source, has_detections: bool) -> Plan:
    """The labels start tracks only if nothing else does, and failing them `auto` does."""
    settings = replace(choices.settings, initial_box=()) if box_texts else choices.settings
    boxes = [_parse_box(text) for text in box_texts]
    if has_detections or settings.acquire != "none":
        return Plan(settings, boxes, strict_frames=1 if boxes or settings.initial_box else 0)
    if settings.initial_box:
        return Plan(settings)
    # A target that was pointed out is followed to the end, unless the user says when to give up.
    patient = settings if "drop_after" in choices.given else replace(settings, drop_after=0)
    if boxes:
        return Plan(patient, boxes)
    if label := source.first_label:
        return Plan(patient, [label[1]], label[0], is_scored=True)
    if source.scene_labels and source.scene_labels.by_frame:
        frame = min(source.scene_labels.by_frame)
        return Plan(patient, list(source.scene_labels.at(frame).values()), frame, strict_frames=0)
    if "acquire" in choices.typed:  # in a file, `none` is only the node's default written out
        raise BoxError(f"{source.name} has no labelled box; say where the target is with --box X,Y,W,H")
    return Plan(replace(settings, acquire="auto"), strict_frames=0)


def _parse_box(text: str) -> Box:
    try:
        numbers = parse_numbers(text)
    except ValueError:
        raise BoxError(f"--box takes four numbers as X,Y,W,H, not {text!r}") from None
    return Box.checked(numbers)
