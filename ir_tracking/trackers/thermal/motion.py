"""Where the target is, and where to expect it."""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array, Box

_SMALLEST_SCALE = 12.0  # px; a speck may move as far as something this large
_LEAST_SIDE = 2.0
_VELOCITY_MEMORY = 0.15  # seconds
_VELOCITY_TRUST = 1.0  # seconds for which a velocity is expected to last
_SHORTEST_INTERVAL = 1e-3  # seconds; no camera is faster, and a false interval must not make a huge velocity


def share_for(interval: float, time_constant: float) -> float:
    """How far a running mean with this time constant moves in this interval."""
    return -math.expm1(-interval / time_constant)


class Motion:
    """A constant velocity over the scene, apart from the camera's own motion. Intervals are from the last frame."""

    def __init__(self, box: Box, frame_size: tuple[int, int]) -> None:
        self.centre, self.size = np.array(box.centre), np.array([box.w, box.h])
        self.unseen_time = 0.0
        self._smallest, self._largest = np.minimum(self.size, _LEAST_SIDE), np.maximum(self.size, frame_size)
        self._last_seen = self.centre
        self._velocity = np.zeros(2)
        self._usual_miss = self.scale / 4  # of the prediction
        self._steps = 0

    @property
    def scale(self) -> float:
        """The length in which distances are judged."""
        return max(math.sqrt(math.prod(self.size.tolist())), _SMALLEST_SCALE)

    def predict(self, interval: float) -> Array:
        """The velocity dies away, so a lost target's box comes to rest."""
        travel = _VELOCITY_TRUST * math.exp(-self.unseen_time / _VELOCITY_TRUST) * share_for(interval, _VELOCITY_TRUST)
        return self.centre + travel * self._velocity

    def spread(self, interval: float) -> float:
        """How far from the prediction the target is likely to be: little if it has moved smoothly and was just seen."""
        wander = 1.5 * self.scale + 0.5 * math.hypot(*self._velocity.tolist())  # px a second
        return self.scale / 4 + 2 * self._usual_miss + wander * (self.unseen_time + interval)

    def surprise(self, places: Array, interval: float) -> Array:
        """How far each place is from the stretch between having stopped and having gone on. Near 1 is plausible."""
        path = self._velocity * min(self.unseen_time + interval, 2 * _VELOCITY_TRUST)
        offsets = places - self._last_seen
        along = (offsets @ path / (path @ path + 1e-9)).clip(0, 1)
        return np.hypot(*(offsets - along[:, None] * path).T) / (self.spread(interval) + self.scale / 2)

    def swerve(self, place: Array, expected: Array) -> float:
        """0 for a miss of the prediction that is like the usual ones, up to 1 for one far beyond them."""
        return min(max(math.dist(place, expected) - 2 * self._usual_miss, 0) / (self.scale / 4), 1)

    def coast(self, interval: float) -> None:
        self.centre = self.predict(interval)
        self.unseen_time += interval

    def step_to(self, centre: Array, interval: float) -> None:
        """The target is seen here. If it was seen in the last frame too, the step tells its velocity."""
        if not self.unseen_time:
            self._steps += 1
            self._usual_miss += 0.15 * (math.dist(centre, self.predict(interval)) - self._usual_miss)
            share = max(share_for(interval, _VELOCITY_MEMORY), 1 / (self._steps + 1))
            self._velocity += share * ((centre - self.centre) / max(interval, _SHORTEST_INTERVAL) - self._velocity)
        self.jump_to(centre)

    def jump_to(self, centre: Array) -> None:
        self.centre = self._last_seen = centre
        self.unseen_time = 0.0

    def grow(self, factors: Array) -> None:
        self.size = np.minimum(np.maximum(self.size * factors, self._smallest), self._largest)
