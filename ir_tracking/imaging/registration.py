"""The warp of the scene between two pictures, apart from what moves in it and what is burnt in."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.imaging.texture import CENTRES, MIDDLE, Texture, area_of
from ir_tracking.imaging.warps import fit_warp, move

_TOLERANCE = 0.4  # samples by which a cell may miss a warp and still agree with it
_UNEVENNESS = 0.1  # the share of a shift that is added to that, for the lens's distortion and a rolling shutter
_REACH = 1.5  # samples from its guess within which a cell is surely found
_MOST_LAYERS = _MOST_PASSES = 3
_FEWEST_PIXELS = 9 * len(CENTRES)  # cells of less than 3 x 3 pixels match by chance
_CLEARLY_LESS = 0.7  # a ratio of mismatches

# Numbers of cells.
_LONE_TARGET = 6
_AMPLE = len(CENTRES) // 2  # for full trust
_BESIDE_A_MOVER = 0.3 * len(CENTRES)  # that one of a third of the picture leaves untouched


class Registration(NamedTuple):
    warp: Array  # in samples
    trust: float
    rough_shift: Array | None  # of whatever shows best, be it the scene or not


def register(before: Texture, after: Texture, size: tuple[int, int]) -> Registration:
    """Peel off layers of cells that move as one, and take the largest. `size` is the frame's."""
    warp, support, left = np.eye(3), _LONE_TARGET, np.ones(len(CENTRES), bool)
    if math.prod(size) < _FEWEST_PIXELS:
        return Registration(warp, 0.0, None)
    rough_shift = before.shift_to(after, left)
    shift = np.zeros(2) if rough_shift is None else rough_shift
    for _ in range(_MOST_LAYERS):
        layer, cells = _follow_layer(before, after, np.flatnonzero(left), shift, size)
        left[cells] = False
        if len(cells) > _LONE_TARGET and (support == _LONE_TARGET or _is_larger(before, after, layer, warp, ~left)):
            warp, support = layer, len(cells)
        if not len(cells) or np.count_nonzero(left & before.is_scenery) < _BESIDE_A_MOVER:
            break
        if (following := before.shift_to(after, left)) is None:
            break
        shift = following
    return Registration(warp, min((support - _LONE_TARGET) / (_AMPLE - _LONE_TARGET), 1.0), rough_shift)


def _follow_layer(
    before: Texture, after: Texture, cells: Array, shift: Array, size: tuple[int, int]
) -> tuple[Array, Array]:
    """The warp that is found from a rough shift, and those of the cells that agree with it."""
    steps, to_fit, from_fit = _fit_coordinates(size)
    tolerance = (_TOLERANCE + _UNEVENNESS * math.hypot(*shift)) * max(steps)
    guesses = CENTRES[cells] + shift
    for _ in range(_MOST_PASSES):
        found, ends, sharpness = before.find_in(after, cells, guesses)
        if len(found) <= _LONE_TARGET:
            return np.eye(3), found
        sharpness = sharpness / (steps * steps[:, None])
        starts, ends = (CENTRES[found] - MIDDLE) * steps, (ends - MIDDLE) * steps
        fitted, agree = fit_warp(starts, ends, sharpness, tolerance)
        warp = from_fit @ fitted @ to_fit
        if len(cells) - agree.sum() < _BESIDE_A_MOVER:
            break
        tried, guesses = guesses, move(warp, CENTRES[cells])
        if np.abs(guesses - tried).max() < _REACH:
            break
    return warp / warp[2, 2], found[agree]


@lru_cache(maxsize=8)
def _fit_coordinates(size: tuple[int, int]) -> tuple[Array, Array, Array]:
    """A sample's sides, and the warps there and back. Both axes have one unit, so that a rotation is one."""
    steps = np.divide(size, max(size)) / MIDDLE
    to_fit = np.diag([*steps, 1])
    to_fit[:2, 2] = -MIDDLE * steps
    return steps, to_fit, np.linalg.inv(to_fit)


def _is_larger(before: Texture, after: Texture, layer: Array, rival: Array, matched: Array) -> bool:
    """Counted in samples, because a mover of strong contrast wins every cell that it touches."""
    counted = area_of(matched | before.is_scenery)
    ours, theirs = (before.mismatch(after, warp)[counted] for warp in (layer, rival))
    return np.count_nonzero(ours < _CLEARLY_LESS * theirs) > np.count_nonzero(theirs < _CLEARLY_LESS * ours)
