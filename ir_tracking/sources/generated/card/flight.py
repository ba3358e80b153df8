"""Where the camera was, and what the drone logged of that. The world is east, north and up from the take-off point."""

from __future__ import annotations

import math
from datetime import timedelta

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from ir_tracking.core import Array
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.earth import Geodetic, Georeference
from ir_tracking.sources.generated.card.plan import FlightPlan

_TICK = 0.02  # seconds between the path's samples
_INERTIA = 0.5  # seconds over which a corner is rounded
_TURN_RATE = 36.0  # degrees a second
_FROM_TAKE_OFF = 12.0  # metres to the start of the first leg
_BUFFETING = np.array([0.12, 0.12, 0.1, 0.25])  # by the wind, in metres and in degrees of yaw
_DRIFT_PERIODS, _GUST_PERIODS = (25.0, 120.0), (3.0, 9.0)  # seconds


class Flight:
    """Legs side by side. Between two, the drone slides sideways while it turns."""

    def __init__(self, plan: FlightPlan) -> None:
        self.plan, self.georeference = plan, Georeference(Geodetic(*plan.take_off), np.zeros(3))
        self.legs: list[tuple[float, float]] = []  # the seconds at which each starts and ends
        times, along, across, yaw = np.transpose(self._waypoints())
        ahead, right = direction(plan.heading), direction(plan.heading + 90)
        east, north, _ = np.outer(ahead, along + _FROM_TAKE_OFF) + np.outer(right, across)
        self.duration = float(times[-1])
        self._times = np.arange(0, self.duration + _TICK, _TICK)
        corners = east, north, np.full(len(times), plan.height), yaw + plan.heading
        path = np.array([np.interp(self._times, times, each) for each in corners])
        rng = np.random.default_rng([plan.seed, 1])
        self.path = gaussian_filter1d(path, _INERTIA / _TICK, mode="nearest")  # rows of x, y, z and yaw
        self.path += _BUFFETING[:, None] * self._wander(4, _GUST_PERIODS, rng)
        errors = np.reshape(plan.receiver_bias, (3, 1)) + plan.receiver_drift * self._wander(3, _DRIFT_PERIODS, rng)
        self._logged = self.path + np.vstack([errors, plan.yaw_error + plan.yaw_drift * self._times])

    def camera(self, seconds: float) -> tuple[Array, Array]:
        """Its position, and the rotation from right, down and forward in the picture to the world."""
        *position, yaw = self._at(self.path, seconds)
        return np.array(position), Rotation.from_euler("xz", [self.plan.pitch - 90, -yaw], degrees=True).as_matrix()

    def true_pose(self, seconds: float) -> DronePose:
        return self._pose(self._at(self.path, seconds), self.plan.pitch, 0.0, seconds)

    def logged_pose(self, seconds: float) -> DronePose:
        plan = self.plan
        renewed = math.floor((seconds - plan.log_delay) * plan.log_rate + 1e-6) / plan.log_rate
        return self._pose(self._at(self._logged, renewed), plan.pitch + plan.pitch_error, plan.datum_error, seconds)

    def _pose(self, state: list[float], pitch: float, datum_error: float, seconds: float) -> DronePose:
        plan, (*position, yaw) = self.plan, state
        latitude, longitude, altitude = self.georeference.geodetic(np.array(position))
        pose = DronePose(latitude, longitude, position[2], altitude + datum_error, math.remainder(yaw, 360), pitch)
        return pose._replace(focal_length=plan.focal_length, clock=plan.started + timedelta(seconds=seconds))

    def _at(self, path: Array, seconds: float) -> list[float]:
        return [float(np.interp(seconds, self._times, row)) for row in path]

    def _waypoints(self) -> list[tuple[float, float, float, float]]:
        """Seconds, metres along and across the first leg, and the yaw from it."""
        plan, points, now = self.plan, [], 0.0
        for leg in range(plan.legs):
            start, end = (plan.leg_length, 0.0) if leg % 2 else (0.0, plan.leg_length)
            across, yaw = leg * plan.leg_spacing, 180.0 * (leg % 2) * plan.turns
            arrival = now + plan.leg_length / plan.speed
            points += [(now, start, across, yaw), (arrival, end, across, yaw)]
            self.legs.append((now, arrival))
            if leg == 0 and plan.hover > 0:
                pans = (0.25, plan.pan), (0.75, -plan.pan), (1.0, 0.0)
                points += [(arrival + share * plan.hover, end, across, pan) for share, pan in pans]
            now = points[-1][0] + max(plan.leg_spacing / plan.speed, 180 / _TURN_RATE * plan.turns)
        return points

    def _wander(self, count: int, periods: tuple[float, float], rng: np.random.Generator) -> Array:
        """Smooth random curves whose standard deviation is 1 in the long run."""
        shape = 4, count, 1
        phases = 2 * np.pi * (self._times / rng.uniform(*periods, shape) + rng.random(shape))
        return np.sin(phases).sum(axis=0) / math.sqrt(2)


def direction(degrees: float) -> Array:
    return np.array([math.sin(math.radians(degrees)), math.cos(math.radians(degrees)), 0.0])
