"""Where the target is expected, from its own velocity and the camera's motion."""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.patches import CENTRE, SIZE

_VELOCITY_MEMORY = 0.1  # seconds
_COASTING_MEMORY = 1.0  # seconds in which the velocity of an unseen target dies away
_SPREAD_IN_SIZES, _SPREAD_IN_PIXELS = 1.5, 20.0  # how far an unseen target strays from its path in a second
_SPREAD_POWER = 0.75  # of the time: between a random walk and a steady drift
_MOST_ZOOM = 5.0  # in a frame; more comes of a place near the homography's horizon


class Path:
    """`state` is the last result, or the prediction while the target is unseen, which may be out of view."""

    def __init__(self, state: Array, frame_size: tuple[int, int], momentum: float) -> None:
        self.state, self.unseen_time = state, 0.0
        self._velocity = np.zeros(2)  # px a second, over the scenery
        self._momentum, self._frame_size = momentum, np.array(frame_size)

    def carry(self, offset: Array, pose: complex) -> None:
        """Move with the scenery, as `local_motion` describes it."""
        before, self.state = self.state, carried(self.state[None], self.state[CENTRE], offset, pose)[0]
        self.state[CENTRE] = np.clip(self.state[CENTRE], -self._frame_size, 2 * self._frame_size)
        least, most = np.minimum(before[SIZE], 1), np.maximum(before[SIZE], self._frame_size)
        self.state[SIZE] = np.clip(self.state[SIZE], least, most)
        self._velocity = _turned(self._velocity, pose)

    def stride(self, interval: float) -> Array:
        return self._momentum * self._velocity * _COASTING_MEMORY * share_of(interval, _COASTING_MEMORY)

    def uncertainty(self, interval: float) -> float:
        """The standard deviation, in px, of an unseen target's place after a further `interval`."""
        in_a_second = _SPREAD_IN_SIZES * math.sqrt(self.state[SIZE].prod()) + _SPREAD_IN_PIXELS
        return float(min(in_a_second * (self.unseen_time + interval) ** _SPREAD_POWER, self._frame_size.max() / 3))

    def step_to(self, state: Array, interval: float) -> None:
        if not self.unseen_time:
            velocity = (state[CENTRE] - self.state[CENTRE]) / interval
            self._velocity += share_of(interval, _VELOCITY_MEMORY) * (velocity - self._velocity)
        self.state, self.unseen_time = state, 0.0

    def coast(self, interval: float) -> None:
        self.state = self.state.copy()
        self.state[CENTRE] += self.stride(interval)
        self._velocity *= 1 - share_of(interval, _COASTING_MEMORY)
        self.unseen_time += interval


def share_of(interval: float, memory: float) -> float:
    """The weight that a new value gets after `interval`, in a running mean that remembers for `memory` seconds."""
    return -math.expm1(-interval / memory)


def local_motion(change: CameraChange, place: Array) -> tuple[Array, complex]:
    """How far the scenery at a place moved, and its zoom and rotation there as one complex factor."""
    with np.errstate(all="ignore"):
        middle, right, below = change.moved(place + np.array([[0, 0], [1, 0], [0, 1]])) @ np.array([1, 1j])
        pose = complex((right - middle) - 1j * (below - middle)) / 2
    if not 1 / _MOST_ZOOM < abs(pose) < _MOST_ZOOM:
        return change.shift, 1
    return np.array([middle.real, middle.imag]) - place, pose


def carried(states: Array, pivot: Array, offset: Array, pose: complex) -> Array:
    """(N, 6) states, zoomed and rotated about `pivot`, and then shifted."""
    states = states.copy()
    states[:, CENTRE] = pivot + offset + _turned(states[:, CENTRE] - pivot, pose)
    states[:, SIZE] *= abs(pose)
    return states


def _turned(vectors: Array, pose: complex) -> Array:
    return vectors @ np.array([[pose.real, pose.imag], [-pose.imag, pose.real]])
