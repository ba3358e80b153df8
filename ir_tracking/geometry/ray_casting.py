"""Where rays first meet a surface that has one height at each place."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ir_tracking.core import Array

HeightAt = Callable[[Array], Array]  # from x and y, as (n, 2), to heights; NaN where unknown

_RAYS_AT_ONCE = 8192
_SAMPLES_AT_ONCE = 1 << 15
_FIRST_STRIDE = 8  # samples of each ray; most rays are steep, and need no more
_TOLERANCE = 1e-4  # metres of height
_MAX_REFINEMENTS = 30
# Unknown ground may rise above its rim by so much for each metre from the rim, and by so many metres at most.
_HIDDEN_SLOPE, _HIDDEN_RISE = 0.5, 20.0


def first_hits(height_at: HeightAt, origins: Array, rays: Array, step: float, max_range: float) -> Array:
    """Each ray's distance to its first crossing of the surface. Origins and unit rays are (n, 3), with z up.

    The surface is sampled every `step` metres along the ground, so a ridge that is narrower may be missed. The distance
    is NaN if the ray starts under the surface, meets none within `max_range`, or passes so low over unknown ground that
    it may have ended there.
    """
    if not (step > 0 and 0 < max_range < math.inf):
        raise ValueError(f"step and max_range must be above zero and finite, not {step} and {max_range}")
    origins, rays = np.broadcast_arrays(np.asarray(origins, float), np.asarray(rays, float))
    distances = np.full(len(rays), np.nan)
    usable = np.flatnonzero(np.isfinite(origins).all(axis=1) & np.isfinite(rays).all(axis=1))
    for start in range(0, len(usable), _RAYS_AT_ONCE):
        chosen = usable[start : start + _RAYS_AT_ONCE]
        distances[chosen] = _Rays(height_at, origins[chosen], rays[chosen], step, max_range).cast()
    return distances


class _Rays:
    """Methods take the indices of some rays, and arrays with a row for each of those."""

    def __init__(self, height_at: HeightAt, origins: Array, rays: Array, step: float, max_range: float) -> None:
        self._height_at, self._origins, self._rays = height_at, origins, rays
        self._step, self._max_range = step, max_range
        self._spacing = step / np.maximum(np.hypot(rays[:, 0], rays[:, 1]), step / max_range)

    def cast(self) -> Array:
        first_under, has_passed_unknown = self._march()
        doubtful = np.flatnonzero(has_passed_unknown & (first_under > 0))
        at_once = max(_SAMPLES_AT_ONCE // (first_under[doubtful].max(initial=0) + 1), 1)
        for start in range(0, len(doubtful), at_once):
            chosen = doubtful[start : start + at_once]
            first_under[chosen[self._may_end_in_unknown(chosen, first_under[chosen])]] = 0
        hits = np.flatnonzero(first_under > 0)
        distances = np.full(len(self._rays), np.nan)
        if len(hits):
            distances[hits] = self._refine(hits, self._distances(hits, first_under[hits, None] + np.array([-1, 0])))
        return distances

    def _distances(self, chosen: Array, samples: Array) -> Array:
        return np.minimum(samples * self._spacing[chosen, None], self._max_range)

    def _sample(self, chosen: Array, distances: Array) -> tuple[Array, Array]:
        """The height of the rays, and of the ground under them."""
        x, y, z = (self._origins[chosen, axis, None] + distances * self._rays[chosen, axis, None] for axis in range(3))
        return z, np.reshape(self._height_at(np.column_stack([x.ravel(), y.ravel()])), z.shape)

    def _march(self) -> tuple[Array, Array]:
        """Each ray's first sample under the ground, or 0 for none, and whether any ground before it is unknown."""
        count = len(self._rays)
        first_under, has_passed_unknown = np.zeros(count, int), np.zeros(count, bool)
        active, last_known, done = np.arange(count), np.full(count, np.nan), 0
        while len(active):
            stride = min(max(_FIRST_STRIDE, done // 2, 128 // len(active)), _SAMPLES_AT_ONCE // len(active))
            distances = self._distances(active, done + np.arange(stride))
            z, ground = self._sample(active, distances)
            is_unknown, rows = np.isnan(ground), np.arange(len(active))
            rim = _carry_forward(np.column_stack([last_known, ground]))[:, 1:] if is_unknown.any() else ground
            is_low = z <= rim
            has_ended, end = is_low.any(axis=1), is_low.argmax(axis=1)
            first_under[active] = np.where(has_ended & ~is_unknown[rows, end], done + end, 0)
            has_passed_unknown[active] |= is_unknown.any(axis=1)
            goes_on = ~has_ended & (distances[:, -1] < self._max_range)
            active, last_known, done = active[goes_on], rim[goes_on, -1], done + stride
        return first_under, has_passed_unknown

    def _may_end_in_unknown(self, chosen: Array, first_under: Array) -> Array:
        samples = np.minimum(np.arange(first_under.max() + 1), first_under[:, None])
        z, ground = self._sample(chosen, self._distances(chosen, samples))
        is_unknown = np.isnan(ground)
        known_samples = np.where(is_unknown, np.nan, samples)
        rim = np.fmax(_carry_forward(ground), _carry_backward(ground))
        from_rim = np.fmin(samples - _carry_forward(known_samples), _carry_backward(known_samples) - samples)
        return (is_unknown & (z <= rim + np.minimum(_HIDDEN_SLOPE * self._step * from_rim, _HIDDEN_RISE))).any(axis=1)

    def _refine(self, chosen: Array, bracket: Array) -> Array:
        """Between a distance above the ground and one under it, by the Illinois variant of regula falsi."""
        older, newer = bracket.T.copy()
        older_gap, newer_gap = np.subtract(*self._sample(chosen, bracket)).T.copy()
        newer[np.isnan(older_gap)] = np.nan
        for _ in range(_MAX_REFINEMENTS):
            if not len(rough := np.flatnonzero((np.abs(newer_gap) > _TOLERANCE) & ~np.isnan(newer))):
                break
            a, b, gap_a, gap_b = older[rough], newer[rough], older_gap[rough], newer_gap[rough]
            between = b - gap_b * (b - a) / (gap_b - gap_a)
            gap = np.subtract(*self._sample(chosen[rough], between[:, None]))[:, 0]
            has_crossed = gap * gap_b < 0
            older[rough], older_gap[rough] = np.where(has_crossed, b, a), np.where(has_crossed, gap_b, gap_a / 2)
            newer[rough], newer_gap[rough] = np.where(np.isnan(gap), np.nan, between), gap
        return newer


def _carry_forward(values: Array) -> Array:
    """Each NaN becomes the last number before it in its row."""
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, latest, axis=1)


def _carry_backward(values: Array) -> Array:
    return _carry_forward(values[:, ::-1])[:, ::-1]
