"""One flight's views, corrected by the motion of its pictures, and the ground that they look at."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.flight.datum import TakeOff, tie_terrain
from ir_tracking.geometry.flight.surface import Surface
from ir_tracking.geometry.flight.tie_fit import fit_ties
from ir_tracking.geometry.flight.view import MIN_DEPRESSION, LocalMap, View, view_of
from ir_tracking.geometry.flight.yaw import YawCorrection
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.terrain import Terrain
from ir_tracking.geometry.unknown import Cause, Unknown

MAX_BREAK = 90.0  # seconds without footage in one flight; changing the battery takes longer
MAX_RANGE = 2000.0  # metres

_ON_GROUND = 1.0  # metres from the take-off point's height
_MAX_SPEED, _MAX_INTERVAL = 40.0, 10.0  # metres a second and seconds, between two pictures that show a velocity
_MIN_INTERVAL = 0.3  # seconds, since a position is renewed only ten times a second


class Shot(NamedTuple):
    """What was logged with one picture. The pose has a yaw, a pitch, and a height or an altitude."""

    time: float  # seconds
    pose: DronePose
    lens: Lens


class Flight:
    """`shots` are in the order of time, and there is at least one. A tie has two of their indices, and its pixels."""

    def __init__(self, shots: Sequence[Shot], ties: Iterable[tuple[int, int, Array]], terrain: Terrain | None) -> None:
        first = shots[0].pose
        self.map = LocalMap(first.latitude, first.longitude)
        zeros = [a - h for _, pose, _ in shots if (a := pose.altitude) is not None and (h := pose.height) is not None]
        self._has_heights = any(shot.pose.height is not None for shot in shots)
        self.zero_altitude = float(np.median(zeros)) if zeros else math.nan if self._has_heights else 0.0
        logged = [self._logged(shot) for shot in shots]
        fits = [fit for one, other, pixels in ties if (fit := fit_ties(logged[one], logged[other], pixels))]
        self.yaw = YawCorrection(fits)
        self._times = np.array([shot.time for shot in shots])
        self.views = _with_motion([view.turned(*self.yaw.at(view.time)) for view in logged], self._times)

        measured, tied, self.terrain_note = np.vstack([np.empty((0, 4)), *(fit.ground for fit in fits)]), None, ""
        if terrain:
            is_on_ground = first.height is not None and abs(first.height) < _ON_GROUND
            take_off = TakeOff(is_on_ground, self.zero_altitude) if self._has_heights else None
            tied, self.terrain_note = tie_terrain(terrain, self.map, measured, take_off)
        self.surface = Surface(measured, tied, 0.0 if self._has_heights else math.nan)

    def view(self, shot: Shot) -> View:
        """Of any picture of the flight."""
        near = self.views[min(int(np.searchsorted(self._times, shot.time)), len(self.views) - 1)]
        view = self._logged(shot).turned(*self.yaw.at(shot.time))
        return view._replace(velocity=near.velocity, turn_rate=near.turn_rate)

    def ranges(self, views: Sequence[View], rays: Array, height: float) -> Array:
        """How far each view's ray goes until it is `height` above the ground, or NaN."""
        origins = np.array([view.position for view in views]) - (0, 0, height)
        return self.surface.ranges(origins, np.where(-rays[:, 2:] > MIN_DEPRESSION, rays, np.nan), MAX_RANGE)

    def why_no_range(self, view: View, ray: Array) -> Unknown:
        ground = self.surface.at(view.position[None, :2]).z[0]
        if np.isnan(ray).any():
            return Unknown(Cause.NO_BEARING, "the lens's distortion does not hold so far out (--distortion)")
        if np.isnan(view.position[2] - ground):
            return Unknown(Cause.NO_POSE, "the telemetry lacks the height above the ground (--height or --terrain)")
        if view.position[2] - ground < _ON_GROUND:
            return Unknown(Cause.NO_GROUND, "the drone was no higher than its take-off point (--terrain or --height)")
        return Unknown(Cause.NO_GROUND, "the target is too near the horizon, or too far away")

    def _logged(self, shot: Shot) -> View:
        time, pose, lens = shot
        above_zero = math.nan if pose.altitude is None else pose.altitude - self.zero_altitude
        return view_of(pose, above_zero if pose.height is None else pose.height, lens, time, self.map)


def _with_motion(views: Sequence[View], times: Array) -> list[View]:
    """From the next view that is late enough, or for the last ones from an earlier one."""
    later = np.searchsorted(times, times + _MIN_INTERVAL)
    others = np.where(later < len(views), later, (np.searchsorted(times, times - _MIN_INTERVAL) - 1).clip(0))
    moving = []
    for view, other in zip(views, (views[index] for index in others), strict=True):
        interval = abs(other.time - view.time)
        is_near = 0 < interval <= _MAX_INTERVAL and math.dist(view.position, other.position) <= _MAX_SPEED * interval
        moving.append(view.moving_to(other) if is_near else view)
    return moving
