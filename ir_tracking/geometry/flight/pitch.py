"""A camera's pitch that is plainly wrong, from the motion of its pictures.

The ground streams away from the point that the drone flies towards. Where that point lies above the picture shows the
pitch, unless the drone flies sideways. A wrong focal length moves it too.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ir_tracking.geometry.flight.tie_fit import misfit
from ir_tracking.geometry.flight.view import View
from ir_tracking.imaging.ties import Tie

_MAX_TIES, _MIN_TIES = 16, 3
_GOOD_FIT = 0.0015  # radians by which the points miss their lines, up to which nothing is tried
_MIN_GAIN = 2.5  # the factor by which another pitch must fit better
_MIN_ERROR, _MAX_ERROR, _STEP = 4, 72, 6  # degrees


def pitch_correction(views: Sequence[View], ties: Sequence[Tie]) -> float:
    """The radians by which the camera looks higher than the views say, or 0 unless that is plain."""
    pairs = [(views[tie.first], views[tie.second], tie.pixels) for tie in ties]
    steady = [pair for pair in pairs if abs(pair[0].turn_to(pair[1])) < math.radians(3)]
    steady = [pair for pair in steady[:: len(steady) // (2 * _MAX_TIES) + 1] if math.isfinite(misfit(*pair)[0])]

    def misfit_at(degrees: int) -> tuple[float, float]:
        angle = math.radians(degrees)
        each = [misfit(one.raised(angle), other.raised(angle), pixels) for one, other, pixels in steady[:_MAX_TIES]]
        return tuple(np.median(each, axis=0))

    if len(steady) < _MIN_TIES or (as_logged := misfit_at(0))[0] < _GOOD_FIT:
        return 0.0
    rough = min(range(-_MAX_ERROR, _MAX_ERROR + 1, _STEP), key=misfit_at)
    best = min(range(rough - _STEP + 1, rough + _STEP), key=misfit_at)
    miss, unevenness = misfit_at(best)
    # A pattern that is fixed to the sensor bends the points' motion too, but undoing that makes no ground more level.
    is_plain = abs(best) >= _MIN_ERROR and _MIN_GAIN * miss < as_logged[0] and unevenness < as_logged[1]
    return math.radians(best) * is_plain
