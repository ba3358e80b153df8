"""Where something is on the scene, and where it is heading."""

from __future__ import annotations

import math
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Array, Box

LEAST_SIZE = 10.0  # px; a speck is placed no better, and moves no slower, than something this large

# Standard deviations, in sizes of the target.
_PLACE_ERROR = 0.12
_SPEED = 4.0  # a second
_SWERVE = 3.0  # of the speed, in a second

_LEAST_GAIN = 0.25  # of a new box in the width and the height
_MOMENTUM = 2.0  # seconds for which a velocity is expected to last


def size_of(box: Box) -> float:
    return max(math.sqrt(box.w * box.h), LEAST_SIZE)


def warped(box: Box, warp: Array) -> Box:
    """The box after the camera's motion. It stays upright and keeps its shape."""
    (a, b, c), (d, e, f), (g, h, i) = warp.tolist()
    x, y = box.centre
    depth = g * x + h * y + i
    if not depth > 0.1:  # it has been carried far behind the camera
        return box
    zoom = min(max(math.sqrt(abs(a * e - b * d)) / depth, 0.25), 4)
    return Box.around((a * x + b * y + c) / depth, (d * x + e * y + f) / depth, zoom * box.w, zoom * box.h)


class Path(NamedTuple):
    """A constant-velocity Kalman filter, in the newest frame's pixels. Its variances are in squared sizes."""

    box: Box
    time_ns: int
    velocity: tuple[float, float] = (0.0, 0.0)  # px a second over the scene
    place_variance: float = _PLACE_ERROR**2
    covariance: float = 0.0
    speed_variance: float = _SPEED**2

    def carried(self, warp: Array) -> Path:
        return self._replace(box=warped(self.box, warp))

    def box_at(self, time_ns: int) -> Box:
        travel = min((time_ns - self.time_ns) / NANOSECONDS, _MOMENTUM)
        x, y, w, h = self.box
        return Box(x + travel * self.velocity[0], y + travel * self.velocity[1], w, h)

    def spread_at(self, time_ns: int) -> float:
        """The standard deviation, in px, of where a box of it will be."""
        return size_of(self.box) * math.sqrt(self._variances(time_ns)[0] + _PLACE_ERROR**2)

    def through(self, box: Box, time_ns: int) -> Path:
        place, both, speed = self._variances(time_ns)
        gain, speed_gain = place / (place + _PLACE_ERROR**2), both / (place + _PLACE_ERROR**2)
        (x, y), (seen_x, seen_y), (across, down) = self.box_at(time_ns).centre, box.centre, self.velocity
        sides = (old + max(gain / 2, _LEAST_GAIN) * (new - old) for old, new in zip(self.box[2:], box[2:], strict=True))
        return Path(
            Box.around(x + gain * (seen_x - x), y + gain * (seen_y - y), *sides),
            max(time_ns, self.time_ns),
            (across + speed_gain * (seen_x - x), down + speed_gain * (seen_y - y)),
            (1 - gain) * place,
            (1 - gain) * both,
            speed - speed_gain * both,
        )

    def _variances(self, time_ns: int) -> tuple[float, float, float]:
        time, swerve = min(max((time_ns - self.time_ns) / NANOSECONDS, 0), _MOMENTUM), _SWERVE**2
        return (
            self.place_variance + 2 * time * self.covariance + time**2 * self.speed_variance + swerve * time**3 / 3,
            self.covariance + time * self.speed_variance + swerve * time**2 / 2,
            self.speed_variance + swerve * time,
        )
