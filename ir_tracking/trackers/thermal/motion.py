"""Where the target is, and where to expect it."""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.core.fading import share_for

_SMALLEST_SCALE = 12.0  # px; a speck may move as far as something this large
_LEAST_SIDE = 2.0
_LEAP = 0.3  # scales beyond its usual miss, over which a sighting ceases to continue the track
_DRIFT = 0.03  # the error of the camera's measured motion, as a share of it

# How fast an unseen target strays from its course: in scales a second, and as shares of two speeds.
_WANDER, _BY_UNSTEADINESS, _BY_SPEED = 0.4, 0.6, 0.4

# Seconds.
_VELOCITY_MEMORY, _COURSE_MEMORY = 0.15, 0.6
_COURSE_TRUST = 2.0  # for which a course is expected to last
_SHORTEST_INTERVAL = 1e-3  # no camera is faster, and a false interval must not make a huge velocity


class Motion:
    """The target's path over the scene, apart from the camera's own motion. Intervals are from the last frame.

    Its velocity predicts the next frame. Its course is the mean over a longer time, and predicts an occlusion.
    """

    def __init__(self, box: Box, frame_size: tuple[int, int]) -> None:
        self.centre, self.size = np.array(box.centre), np.array([box.w, box.h])
        self.unseen_time = 0.0
        self._smallest, self._largest = np.minimum(self.size, _LEAST_SIDE), np.maximum(self.size, frame_size)
        self._last_seen = self.centre
        self._velocity = self.course = np.zeros(2)
        self._usual_miss = self.scale / 4  # of the prediction
        self.unsteadiness = self.scale  # px a second between the velocity and the course
        self._drift = 0.0
        self._steps = 0

    @property
    def scale(self) -> float:
        """The length in which distances are judged."""
        return max(math.sqrt(math.prod(self.size.tolist())), _SMALLEST_SCALE)

    def predict(self, interval: float) -> Array:
        """The course dies away, so a lost target's box comes to rest."""
        if not self.unseen_time and interval < _VELOCITY_MEMORY:
            return self.centre + interval * self._velocity
        return self._last_seen + _COURSE_TRUST * share_for(self.unseen_time + interval, _COURSE_TRUST) * self.course

    def spread(self, interval: float) -> float:
        """How far from the prediction the target is likely to be: little if it has moved smoothly and was just seen."""
        wander = (
            _WANDER * self.scale + _BY_UNSTEADINESS * self.unsteadiness + _BY_SPEED * math.hypot(*self.course.tolist())
        )
        return self.scale / 4 + 2 * self._usual_miss + wander * (self.unseen_time + interval) + self._drift

    def reach(self, interval: float) -> float:
        return self.spread(interval) + self.scale / 2

    def surprise(self, places: Array, interval: float) -> Array:
        """How far each place is from the stretch between having stopped and having gone on, in reaches."""
        path = self.course * min(self.unseen_time + interval, _COURSE_TRUST)
        offsets = places - self._last_seen
        along = (offsets @ path / (path @ path + 1e-9)).clip(0, 1)
        return np.hypot(*(offsets - along[:, None] * path).T) / self.reach(interval)

    def continuity(self, place: Array, interval: float) -> float:
        """1 for the place of what was followed in the last frame, down to 0 for a leap or after a gap."""
        leap = max(math.dist(place, self.predict(interval)) - 2 * self._usual_miss, 0) / (_LEAP * self.scale)
        return 0.0 if self.unseen_time else math.exp(-leap)

    def coast(self, interval: float, sweep: float) -> None:
        """`sweep` is how far the camera moved the scene."""
        self.centre = self.predict(interval)
        self.unseen_time += interval
        self._drift += _DRIFT * sweep

    def step_to(self, centre: Array, interval: float) -> None:
        """The target is seen here. If it was seen in the last frame too, the step tells its velocity."""
        if not self.unseen_time:
            self._steps += 1
            self._usual_miss += 0.15 * (math.dist(centre, self.predict(interval)) - self._usual_miss)
            step = (centre - self.centre) / max(interval, _SHORTEST_INTERVAL)
            quick, slow = (
                max(share_for(interval, memory), 1 / (self._steps + 1)) for memory in (_VELOCITY_MEMORY, _COURSE_MEMORY)
            )
            self._velocity = self._velocity + quick * (step - self._velocity)
            self.course = self.course + slow * (step - self.course)
            self.unsteadiness += slow * (math.dist(self._velocity, self.course) - self.unsteadiness)
        self.jump_to(centre)

    def jump_to(self, centre: Array) -> None:
        if self.unseen_time:
            self._velocity = self.course
        self.centre = self._last_seen = centre
        self.unseen_time = self._drift = 0.0

    def shift(self, offset: Array) -> None:
        self.centre, self._last_seen = self.centre + offset, self._last_seen + offset

    def keep_course(self) -> None:
        self._velocity = self.course

    def set_off(self, centre: Array, velocity: Array) -> None:
        self._velocity = self.course = velocity
        self.jump_to(centre)

    def grow(self, factors: Array) -> None:
        self.size = np.minimum(np.maximum(self.size * factors, self._smallest), self._largest)
