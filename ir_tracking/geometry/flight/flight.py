"""One flight's views, corrected by the motion of its pictures, and the ground that they look at."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.flight.calibration import calibrate
from ir_tracking.geometry.flight.crossings import find_crossings
from ir_tracking.geometry.flight.datum import TakeOff, tie_terrain
from ir_tracking.geometry.flight.pitch import pitch_correction
from ir_tracking.geometry.flight.surface import Surface
from ir_tracking.geometry.flight.tie_fit import fit_ties
from ir_tracking.geometry.flight.velocities import with_velocities
from ir_tracking.geometry.flight.view import MIN_DEPRESSION, Calibration, LocalMap, View, view_of
from ir_tracking.geometry.flight.yaw import YawCorrection
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.terrain import Terrain
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.imaging.ties import Tie

MAX_BREAK = 90.0  # seconds without footage in one flight; changing the battery takes longer
MAX_RANGE = 2000.0  # metres

_ROUNDS, _SLIGHT_DISAGREEMENT = 2, 2.0  # of calibration; and the metres for which one is enough
_ON_GROUND = 1.0  # metres from the take-off point's height


class Shot(NamedTuple):
    """What was logged with one picture. The pose has a yaw, a pitch, and a height or an altitude."""

    time: float  # seconds
    pose: DronePose
    lens: Lens
    is_photograph: bool = False


class Flight:
    """`shots` are in the order of time, and there is at least one. The ties have their indices."""

    def __init__(self, shots: Sequence[Shot], ties: Sequence[Tie], terrain: Terrain | None) -> None:
        first = shots[0].pose
        self.map, self._terrain = LocalMap(first.latitude, first.longitude), terrain
        poses = [shot.pose for shot in shots if shot.pose.height is not None]
        zeros = [pose.altitude - (pose.height or 0) for pose in poses if pose.altitude is not None]
        self.zero_altitude = float(np.median(zeros)) if zeros else math.nan if poses else 0.0
        is_on_ground = first.height is not None and abs(first.height) < _ON_GROUND
        self._take_off = TakeOff(is_on_ground, self.zero_altitude) if poses else None
        self._times = np.array([shot.time for shot in shots])
        self._logged = with_velocities([self._view_of(shot) for shot in shots])

        self.pitch_correction = pitch_correction(self._logged, ties)  # radians upwards
        self.calibration: Calibration | None = None  # unless the flight shows it
        self._fit(ties)
        crossings = find_crossings(self.views, ties, self.surface)
        for _ in range(_ROUNDS):  # the ground's measured height depends on the calibration
            if not (calibration := calibrate(self.views, crossings, self.surface)):
                break
            self.calibration = calibration
            self._fit(ties)
            if calibration.disagreement < _SLIGHT_DISAGREEMENT:
                break

    def view(self, shot: Shot) -> View:
        """Of any picture of the flight."""
        near = self.views[min(int(np.searchsorted(self._times, shot.time)), len(self.views) - 1)]
        view = self._view_of(shot)._replace(velocity=near.velocity, turn_rate=near.turn_rate)
        return self._calibrated(view).turned(*self.yaw.at(shot.time))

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

    def _fit(self, ties: Sequence[Tie]) -> None:
        views = [self._calibrated(view) for view in self._logged]
        fits = [fit for tie in ties if (fit := fit_ties(views[tie.first], views[tie.second], tie.pixels))]
        self.yaw = YawCorrection(fits)
        self.views = [view.turned(*self.yaw.at(view.time)) for view in views]
        measured, tied, self.terrain_note = np.vstack([np.empty((0, 4)), *(fit.ground for fit in fits)]), None, ""
        if self._terrain:
            tied, self.terrain_note = tie_terrain(self._terrain, self.map, measured, self._take_off)
        self.surface = Surface(measured, tied, 0.0 if self._take_off else math.nan)

    def _calibrated(self, view: View) -> View:
        if self.pitch_correction:  # the lens may be what is wrong, until two legs bear it out
            spread = view.calibration.spread + np.diag([abs(self.pitch_correction) / 2, 0, 0, 0])
            view = view.raised(self.pitch_correction)._replace(calibration=view.calibration._replace(spread=spread))
        return view.calibrated(self.calibration) if self.calibration else view

    def _view_of(self, shot: Shot) -> View:
        time, pose, lens, is_photograph = shot
        above_zero = math.nan if pose.altitude is None else pose.altitude - self.zero_altitude
        view = view_of(pose, above_zero if pose.height is None else pose.height, lens, time, self.map)
        return view._replace(is_photograph=is_photograph)
