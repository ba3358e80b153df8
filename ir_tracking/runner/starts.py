"""What starts the tracks in one run."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ir_tracking.core import Box, BoxError, Frame
from ir_tracking.core.errors import shown
from ir_tracking.core.events import ClickOnNothing, Report
from ir_tracking.core.frame import ABSOLUTE_ZERO
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.pipeline.click_box import WINDOW, box_at_click
from ir_tracking.pipeline.network_windows import NetworkWindows
from ir_tracking.pipeline.sensor import without_telemetry
from ir_tracking.runner.settings import RunSettings
from ir_tracking.sources import Sample, Source
from ir_tracking.sources.labels.mot import SceneLabels


@dataclass(frozen=True)
class TrackStarts:
    settings: TrackerNodeSettings
    boxes: Sequence[Box] = ()  # in the run's first frame
    clicks: Sequence[tuple[float, float]] = ()
    follows_label: bool = False  # it starts from the first label of one target
    scene: SceneLabels | None = None  # to start from the first frame that has any
    strict_frames: float = math.inf  # in so many from the start, one track's problem ends the run

    @property
    def is_search(self) -> bool:
        """Whether only detections start tracks."""
        return not (self.boxes or self.clicks or self.follows_label or self.scene or self.settings.initial_box)

    def first_boxes(self, index: int, sample: Sample, report: Report) -> Sequence[Box] | None:
        """Those to start in this frame, or None if the labels begin later."""
        if self.follows_label:
            return [sample.truth] if sample.truth else None
        if self.scene:
            return list(self.scene.at(index).values()) or None
        return self._with_clicked(sample, report) if self.clicks else list(self.boxes)

    def _with_clicked(self, sample: Sample, report: Report) -> list[Box]:
        frame = Frame(without_telemetry(sample.image, self.settings), PaletteWatch())
        boxes, network = list(self.boxes), NetworkWindows(WINDOW, report)
        network.configure(self.settings)
        for x, y in self.clicks:
            box, support = box_at_click(x, y, frame, network)
            if not any(known.contains(*place) for known in boxes for place in ((x, y), box.centre)):
                boxes.append(box)
                if not support:
                    report(ClickOnNothing(x, y))
        return boxes


def searches_alone(given: RunSettings, source: Source, is_pointed_out: bool, stills: bool | None) -> bool:
    """Photographs are searched each alone, unless a target is to be followed through them."""
    if stills and (is_pointed_out or given.node.initial_box):
        raise BoxError("--stills searches each picture alone, and cannot follow a box or a click; leave one out")
    return source.are_photographs and not (is_pointed_out or given.node.initial_box) if stills is None else stills


def plan_starts(
    given: RunSettings,
    source: Source,
    first_boxes: Iterable[Iterable[float]],
    first_clicks: Iterable[Iterable[float]],
    has_detections: bool,
) -> TrackStarts:
    """The labels start tracks only if nothing else does, and failing them `auto` does."""
    boxes, clicks = list(map(Box.checked, first_boxes)), list(map(_checked_click, first_clicks))
    is_pointed_out = bool(boxes or clicks)
    settings = calibrated(given, source)
    settings = replace(settings, initial_box=()) if is_pointed_out else settings
    if has_detections or settings.acquire != "none":
        return TrackStarts(settings, boxes, clicks, strict_frames=1 if is_pointed_out or settings.initial_box else 0)
    if settings.initial_box:
        return TrackStarts(settings)
    # A target that was pointed out is followed to the end, unless the user says when to give up.
    patient = settings if "drop_after" in given.given else replace(settings, drop_after=0)
    if is_pointed_out:
        return TrackStarts(patient, boxes, clicks)
    if source.first_label:
        return TrackStarts(patient, follows_label=True)
    if source.scene_labels and source.scene_labels.by_frame:
        return TrackStarts(patient, scene=source.scene_labels, strict_frames=0)
    if "acquire" in given.overridden:  # in a file, `none` is only the node's default written out
        raise BoxError(f"{source.name} has no labelled box; say where the target is with --box X,Y,W,H or --click X,Y")
    return TrackStarts(replace(settings, acquire="auto"), strict_frames=0)


def calibrated(given: RunSettings, source: Source) -> TrackerNodeSettings:
    """A recording knows its own pixels better than a parameter file does. Only an override wins over it."""
    own = {"temperature_scale": source.temperature_scale, "temperature_offset": ABSOLUTE_ZERO}
    if not source.temperature_scale:
        return given.node
    return replace(given.node, **{name: value for name, value in own.items() if name not in given.overridden})  # type: ignore


def _checked_click(click: Iterable[float]) -> tuple[float, float]:
    try:
        x, y = map(float, click)
    except (TypeError, ValueError):
        raise BoxError(f"a click is two numbers, x and y, not {shown(click)}") from None
    return x, y
