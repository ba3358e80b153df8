"""The error of a gimbal's yaw, which drifts slowly, from the ties of a whole flight."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.tie_fit import TieFit

UNCHECKED_SIGMA = math.radians(15)  # most gimbals are within 5 degrees, and some are 40 off

_DRIFT = math.radians(0.1)  # a second, at its fastest
_MIN_SIGMA = math.radians(0.7)
_NEIGHBOURS = 30  # fits on each side of a moment
_MAX_SIGMAS = 3.0  # from the median, beyond which a fit was misled


class YawCorrection:
    def __init__(self, fits: Sequence[TieFit]) -> None:
        times, turns, sigmas = np.array(sorted(fit[:3] for fit in fits)).reshape(-1, 3).T
        smoothed = []
        for index, time in enumerate(times):
            near = slice(max(index - _NEIGHBOURS, 0), index + _NEIGHBOURS + 1)
            smoothed.append(_consensus(turns[near], np.hypot(sigmas[near], _DRIFT * (times[near] - time))))
        turns, self._sigmas = np.array(smoothed).reshape(-1, 2).T
        self._times, self._turns = times, np.unwrap(turns)

    @property
    def errors(self) -> Array:
        """Degrees by which the logged yaw was too large, at each moment that was checked."""
        if not len(self._turns):
            return self._turns
        degrees = np.degrees(self._turns)
        return degrees - 360 * round(float(np.median(degrees)) / 360)

    def at(self, time: float) -> tuple[float, float]:
        """The turn that corrects a view, and the standard deviation of the yaw after it."""
        if not len(self._times):
            return 0.0, UNCHECKED_SIGMA
        gap = np.abs(self._times - time).min()
        sigma = math.hypot(np.interp(time, self._times, self._sigmas), _DRIFT * gap)
        return float(np.interp(time, self._times, self._turns)), min(sigma, UNCHECKED_SIGMA)


def _consensus(turns: Array, sigmas: Array) -> tuple[float, float]:
    """The weighted mean of those near the weighted median. Its error grows with their scatter."""
    weights, apart = sigmas**-2, np.angle(np.exp(1j * (turns[:, None] - turns)))
    middle = int((weights @ np.abs(apart)).argmin())
    offsets = apart[:, middle]
    scatter = weights @ np.abs(offsets) / weights.sum()
    weights = weights * (np.abs(offsets) <= _MAX_SIGMAS * np.maximum(sigmas, scatter))
    return turns[middle] + weights @ offsets / weights.sum(), math.hypot(_MIN_SIGMA, weights.sum() ** -0.5, scatter / 2)
