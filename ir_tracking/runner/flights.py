"""From a drone's telemetry, and what its user knows, to a flight."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ir_tracking.geometry.flight.flight import Flight, Shot
from ir_tracking.geometry.flight.surface import LEVEL
from ir_tracking.geometry.terrain import Terrain, open_terrain
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.imaging.ties import Moment
from ir_tracking.parameters.locator import LocatorNodeSettings
from ir_tracking.parameters.names import parse_settings
from ir_tracking.runner.settings import RunSettings
from ir_tracking.sources.telemetry.camera import CameraOverrides, complete
from ir_tracking.sources.telemetry.telemetry import Telemetry

_TARGET_HEIGHT = 1.2  # metres, between a person who stands and one who sits, or an animal
_MIN_YAW_ERROR, _MIN_DISAGREEMENT = 2.0, 2.0  # degrees and metres that are worth a number
_USUAL_SHARE = 0.1, 0.9  # of a flight, over which the range of its yaw's error is given


@dataclass(frozen=True)
class DroneInputs:
    """What the user adds to the footage."""

    telemetry: Path | None = None
    terrain: Path | None = None
    overrides: CameraOverrides = field(default_factory=CameraOverrides)

    @property
    def files(self) -> list[Path]:
        return [file.expanduser() for file in (self.telemetry, self.terrain) if file]

    def open_terrain(self, settings: RunSettings) -> Terrain | None:
        """Failing this one, that of the locator's parameters."""
        file = self.terrain or settings.locator.get("terrain")
        return open_terrain(file) if file else None


def target_height(settings: RunSettings) -> float:
    given = {name: value for name, value in settings.locator.items() if name == "target_height"}
    return parse_settings(LocatorNodeSettings, given).target_height or _TARGET_HEIGHT


def shot_at(
    telemetry: Telemetry, moment: Moment, time: float, overrides: CameraOverrides, is_photograph: bool
) -> Shot | Unknown:
    if not (pose := telemetry.at(moment.number, moment.stamp_ns)):
        return Unknown(Cause.NO_POSE, "the drone logged no position with the picture (--telemetry)")
    try:
        return Shot(time, *complete(pose, moment.size, overrides), is_photograph)
    except Unknown as unknown:
        return unknown.with_traceback(None)


def flight_notes(flight: Flight) -> Iterator[str]:
    """What was corrected, and what could not be checked."""
    if degrees := round(math.degrees(flight.pitch_correction)):
        yield (
            f"the picture's motion fits a pitch {abs(degrees)}° {'higher' if degrees > 0 else 'lower'} than was "
            "logged or given, and that is used; check --pitch, or if it was right, the lens (--focal-length)"
        )
    if not len(errors := flight.yaw.errors):
        yield "the gimbal's yaw could not be checked against the picture's motion, so the error radii allow for 30°"
    else:
        low, high = np.quantile(errors, _USUAL_SHARE)
        if max(-low, high) < _MIN_YAW_ERROR:
            yield f"the gimbal's yaw agrees with the picture's motion within {_MIN_YAW_ERROR:g}°"
        elif high - low < 2 * _MIN_YAW_ERROR:
            yield f"the gimbal's yaw was off by {np.median(errors):.0f}°, which is corrected"
        else:
            yield f"the gimbal's yaw was off by {low:.0f}° to {high:.0f}°, which is corrected"
    if not flight.calibration:
        yield "no ground was recognised from two sides, so the radii allow for a tilted camera and a late log"
    elif (metres := flight.calibration.disagreement) >= _MIN_DISAGREEMENT:
        yield f"the legs disagreed by {metres:.0f} m, as when the camera is tilted or the log late, which is corrected"
    if flight.terrain_note:
        yield flight.terrain_note
    if flight.surface.method == LEVEL:
        yield "nothing showed the ground's height, so it is taken to be level with the take-off point (--terrain)"
