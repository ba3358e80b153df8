"""What the stage that gives tracks their places is asked for, and what it does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.place import Place
from ir_tracking.pipeline import Track
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.sources import Sample
from ir_tracking.sources.span import WHOLE, Span


class PlaceRequest(NamedTuple):
    pose_topic: str | None = None
    fix_topic: str | None = None
    needs_coordinates: bool = False  # an output is of no use without latitude and longitude
    drone: DroneInputs = DroneInputs()
    span: Span = WHOLE


@dataclass(frozen=True)
class PlaceCounts:
    topics: Sequence[str]  # or files, that the calibration, the poses and the fixes came from
    ground_height: float  # metres
    world_frame: str = ""
    boxes: int = 0
    located: int = 0  # of those, with a place on the ground
    on_earth: int = 0  # and of those, with a latitude and a longitude
    ground: str = ""  # what it is, unless it is level at that height


class LocatingStage(Protocol):
    counts: PlaceCounts
    files: Sequence[Path]  # that it reads, beside the source's
    notes: Sequence[str]

    def lens_at(self, index: int, sample: Sample) -> Lens | None:
        """Called before each frame is tracked."""

    def places(self, tracks: Sequence[Track]) -> dict[int, Place]:
        """Called after it. By the track's id, for those that have one."""
