"""One logged quantity as a function of time."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_right

import numpy as np

from ir_tracking.core import Array

_SLOWEST_RENEWAL = 1.25  # s; a value that stands for longer is truly still
_RENEWAL_JITTER = 1.75  # times the usual interval between two renewals
_LONGEST_DROPOUT = 2.0  # s that are bridged, however often the log has a row
_DROPOUT_ROWS = 3.5  # the same in rows, for a sparse log
_LONGEST_HOLD = 1.0  # s before the first row and after the last, where rows are that far apart
_OVERHANG = 0.2  # s that a video may run on after its log
_ROUNDING = 0.002  # s; a log's times are whole milliseconds


class Channel:
    """Straight lines between the moments at which a value was renewed. It is NaN outside the log and in its gaps.

    A drone writes a row for each frame, but measures less often and repeats itself in between.
    """

    def __init__(self, times: Array, values: Array, partner: Array | None = None, is_angle: bool = False) -> None:
        """`times` rise. A `partner` is the other coordinate of a position, which is renewed at the same moments."""
        self._times, self._values, self._is_angle = array("d"), array("d"), is_angle
        rows = np.flatnonzero(np.isfinite(values))
        if not len(rows):
            return
        known, at = values[rows], times[rows]
        is_new = np.diff(known, prepend=math.nan) != 0
        if partner is not None:
            is_new |= np.diff(partner[rows], prepend=math.nan) != 0
        known = np.unwrap(known, period=360) if is_angle else known
        spacing = _median(np.diff(at), _median(np.diff(times), _LONGEST_HOLD))
        renewal = _median(np.diff(at[is_new]), spacing)
        renewal = renewal if spacing < renewal <= _SLOWEST_RENEWAL else spacing
        hold = min(spacing, _LONGEST_HOLD)
        gaps = np.flatnonzero(np.diff(at) > max(_LONGEST_DROPOUT, _DROPOUT_ROWS * spacing)) + 1
        for first, end in zip([0, *gaps], [*gaps, len(at)], strict=True):
            is_new[first] = True
            knots, levels = _knots(at[first:end], known[first:end], is_new[first:end], renewal)
            before = knots[0] - _ROUNDING - hold * (rows[first] == 0)
            after = at[end - 1] + hold + _OVERHANG
            if partner is not None and len(knots) > 1 and after - knots[-1] < renewal + hold + 2 * _OVERHANG:
                # A drone that was moving at its last fix has not stopped dead.
                reach = min(renewal, after - knots[-1] - _ROUNDING)
                onward = levels[-1] + (levels[-1] - levels[-2]) * reach / max(knots[-1] - knots[-2], reach)
                knots, levels = np.append(knots, knots[-1] + reach), np.append(levels, onward)
            self._times.frombytes(np.concatenate([[before], knots, [after, after]]).tobytes())
            self._values.frombytes(np.concatenate([levels[:1], levels, [levels[-1], math.nan]]).tobytes())

    def at(self, time: float) -> float | None:
        later = bisect_right(self._times, time)
        if not 0 < later < len(self._times):
            return None
        start, value = self._times[later - 1], self._values[later - 1]
        value += (self._values[later] - value) * (time - start) / (self._times[later] - start)
        if math.isnan(value):
            return None
        return math.remainder(value, 360) if self._is_angle else value


class Steps:
    """A setting, such as the zoom, which keeps its value until another is logged."""

    def __init__(self, times: Array, values: Array) -> None:
        is_known = np.isfinite(values)
        times, values = times[is_known], values[is_known]
        is_new = np.diff(values, prepend=math.nan) != 0
        self._times, self._values = array("d", times[is_new] - _ROUNDING), array("d", values[is_new])

    def at(self, time: float) -> float | None:
        return self._values[max(bisect_right(self._times, time) - 1, 0)] if self._values else None


def _knots(times: Array, values: Array, is_new: Array, renewal: float) -> tuple[Array, Array]:
    """Each renewal, and the last moment of each standstill."""
    renewed = np.flatnonzero(is_new)
    knots, levels = times[renewed], values[renewed]
    stills = np.flatnonzero((np.diff(knots) > _RENEWAL_JITTER * renewal) & (np.diff(renewed) > 1))
    ends = np.minimum(knots[stills + 1] - renewal, times[renewed[stills + 1] - 1])
    return np.insert(knots, stills + 1, ends), np.insert(levels, stills + 1, levels[stills])


def _median(values: Array, default: float) -> float:
    return float(np.median(values)) if len(values) else default
