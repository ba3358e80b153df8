"""Find what is warmer or colder than its surroundings, by far more than the scene's clutter is."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.finders.outlines import enclosed, is_strokes, shared
from ir_tracking.finders.sighting import Sighting

_SALIENT = 7.2  # times the clutter
_RADIUS = 4  # samples, of the ring that stands for the surroundings
_LONG_RADIUS = 9  # the same, along a tall or a wide object
_ANGLES = np.arange(32) * np.pi / 16
_RADII = np.array([(_RADIUS, _LONG_RADIUS, _RADIUS), (_RADIUS, _RADIUS, _LONG_RADIUS)])
_RINGS = np.round(_RADII[..., None] * np.stack([np.sin(_ANGLES), np.cos(_ANGLES)])[:, None]).astype(int)
_GRID = np.mgrid[-20:21:3, -20:21:3].reshape(2, -1)
_NEARBY = _GRID[:, np.hypot(*_GRID) > 1.5 * _RADIUS]
_NEIGHBOURS = np.ones((5, 5), np.uint8)
_FEWEST_SAMPLES = 4000  # in which one object cannot pass for the scene's clutter
_GROWTH = 1.4  # of clutter from one scale to the next
_CUTS = (0.35, 0.6)  # shares of the contrast; the higher parts a target from its neighbours
_CROWDED = 0.35  # the share of its neighbourhood at its own level, beyond which a spot is only a gap
_EDGE = 3  # px along the frame's edge, where cameras put telemetry
_MOST_TOPS, _MOST = 600, 300


class _Peak(NamedTuple):
    salience: float
    x: int
    y: int
    step: int  # px between the samples of its scale
    sign: float  # -1 if it is cold
    ground: float  # the level of its surroundings, times the sign


class _Clutter:
    """How much the scenery varies at one scale."""

    def __init__(self, relief: Array, step: int) -> None:
        self._relief, self._step = relief, step
        stride = max(round(math.sqrt(relief.size / _FEWEST_SAMPLES)), 1)
        samples = relief[::stride, ::stride].ravel()
        self.common, self._rare = (float(_quantile(samples, share)) for share in (0.9, 0.99))

    def at(self, rows: Array, columns: Array, step: int) -> Array:
        """The geometric mean of what is usual nearby, and what is common and rare in the whole picture.

        So a target need not outdo a distant town, but one of a field of warm rocks is nothing special.
        """
        ratio, (height, width) = step // self._step, self._relief.shape
        y, x = (
            np.abs(ratio * (centres[:, None] + offsets))
            for centres, offsets in zip((rows, columns), _NEARBY, strict=True)
        )
        nearby = self._relief[np.minimum(y, 2 * height - 2 - y).clip(0), np.minimum(x, 2 * width - 2 - x).clip(0)]
        return _GROWTH ** math.log2(ratio) * np.sqrt(
            np.sqrt(_quantile(nearby, 0.8).astype(float) * self.common) * self._rare
        )


def find_standouts(picture: Array, least_noise: float, least: float, largest: float) -> list[Sighting]:
    """Those with at least this evidence, the most salient first."""
    smooth = cv2.GaussianBlur(picture, (3, 3), 0)
    found: list[Sighting] = []
    for peak in sorted(_peaks(smooth, least_noise, least * _SALIENT, largest), reverse=True)[:_MOST]:
        box = _outline(peak, smooth, picture)
        if box and not any(shared(box, other.box) > 0.5 for other in found):
            found.append(Sighting(box, peak.salience / _SALIENT))
    return found


def _peaks(level: Array, least_noise: float, least: float, largest: float) -> Iterator[_Peak]:
    """At each scale, what rises above all of a ring around it. An edge or a line does not, as it crosses the ring."""
    step, clutter, samples = 1, None, level[::8, ::8].ravel()
    usual, spread = _quantile(samples, 0.5), samples.std(dtype=float) + least_noise
    while min(level.shape) > _RADIUS and step <= largest:
        detail = level - cv2.blur(level, (2 * _RADIUS + 1,) * 2)
        relief = np.abs(detail)
        if clutter is None or level.size >= _FEWEST_SAMPLES:
            clutter = _Clutter(relief, step)
        floor = max(clutter.common, least * least_noise)
        tops = np.flatnonzero((relief > floor) & (relief >= cv2.dilate(relief, _NEIGHBOURS)))
        rows, columns = np.divmod(tops[np.argsort(-relief.ravel()[tops])[:_MOST_TOPS]], level.shape[1])
        signs = np.sign(detail[rows, columns])
        y, x = rows[:, None, None] + _RINGS[0], columns[:, None, None] + _RINGS[1]
        rings = signs[:, None, None] * level[y.clip(0, level.shape[0] - 1), x.clip(0, level.shape[1] - 1)]
        rises = signs * level[rows, columns] - rings.max(axis=2).min(axis=1)
        high = np.flatnonzero(rises > floor)
        saliences = rises[high] / (clutter.at(rows[high], columns[high], step) + least_noise)
        saliences *= np.cbrt((signs[high] * (level[rows[high], columns[high]] - usual) / (3 * spread)).clip(0.3, 2))
        for index, salience in zip(high[saliences > least], saliences[saliences > least].tolist(), strict=True):
            place = int(columns[index]) * step, int(rows[index]) * step
            yield _Peak(salience, *place, step, float(signs[index]), float(_quantile(rings[index].ravel(), 0.5)))
        step, level = 2 * step, cv2.pyrDown(level)


def _quantile(values: Array, share: float) -> Array:
    rank = int(share * (values.shape[-1] - 1))
    return np.partition(values, rank, axis=-1)[..., rank]


def _outline(peak: _Peak, smooth: Array, sharp: Array) -> Box | None:
    """None if the peak is part of something larger, of lettering, or the blur of something smaller."""
    reach, stride = 3 * _RADIUS * peak.step, max(peak.step // 4, 1)
    left, top = max(peak.x - reach, 0), max(peak.y - reach, 0)
    part = np.s_[top : peak.y + reach + 1 : stride, left : peak.x + reach + 1 : stride]
    window = peak.sign * smooth[part] - peak.ground
    x, y, near = (peak.x - left) // stride, (peak.y - top) // stride, peak.step // stride
    core = np.zeros(window.shape, bool)
    core[max(y - near, 0) : y + near + 1, max(x - near, 0) : x + near + 1] = True
    contrast = window[core].max()
    ink = (peak.sign * sharp[part] - peak.ground > 0.6 * contrast) & (window > 0.3 * contrast)
    if ink.mean() > _CROWDED or is_strokes(ink):
        return None
    for cut in _CUTS:
        if bounds := enclosed(window > cut * contrast, core & (window == contrast)):
            x, y, w, h = (stride * value for value in bounds)
            box = Box(left + x, top + y, w, h)
            is_inside = box.padded(_EDGE).within(sharp.shape[1], sharp.shape[0]) == box.padded(_EDGE)
            return box if is_inside and max(w, h) >= 1.5 * peak.step else None
    return None
