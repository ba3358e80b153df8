"""Where a flight saw the same ground twice, from two sides, and how far apart the two pictures put it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.surface import Surface
from ir_tracking.geometry.flight.view import View
from ir_tracking.imaging.map_shift import shift_between
from ir_tracking.imaging.ties import Tie, details_of

_MAX_VIEWS, _MAX_TRIED, _ENOUGH = 300, 20, 10  # that are paired, pairs that are compared, and crossings
_MAX_RANGE = 400.0  # metres
_MAX_APART = 0.8  # of a picture's width on the ground, between two pictures' centres
_MIN_TURN, _MIN_CHANGE = math.radians(60), 4.0  # between the two views, or else metres a second of their velocities
_MAX_TURN_RATE = math.radians(10)  # a second
_CELLS, _NODES, _REACH = 160, 20, 56  # along a map's side: its cells, those that are projected, and the largest shift


class Crossing(NamedTuple):
    views: tuple[int, int]
    pixels: Array  # a row for each, of one point on the ground


def find_crossings(views: Sequence[View], ties: Sequence[Tie], surface: Surface) -> list[Crossing]:
    steady = [tie for tie in ties if abs(views[tie.first].turn_rate) < _MAX_TURN_RATE]
    steady = steady[:: len(steady) // _MAX_VIEWS + 1]
    crossings = []
    for one, other, centre, width in _pairs([views[tie.first] for tie in steady], surface):
        pair = steady[one], steady[other]
        steps = ((np.arange(_NODES) + 0.5) / _NODES - 0.5) * width
        nodes = centre + np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)
        heights = surface.at(nodes).z
        if np.isnan(heights).any():
            continue
        # A plane, since the noise of measured heights would bend the two maps in opposite ways.
        terms = np.column_stack([nodes - centre, np.ones(len(nodes))])
        points = np.column_stack([nodes, terms @ np.linalg.lstsq(terms, heights, rcond=None)[0]])
        pixels = [_pixels_of_cells(views[tie.first], points) for tie in pair]
        maps = [_map(tie, views[tie.first], each) for tie, each in zip(pair, pixels, strict=True)]
        if (shift := shift_between(maps[0], maps[1], _REACH)) is not None:
            crossings.append(Crossing((pair[0].first, pair[1].first), _middle_of_overlap(pixels, shift)))
        if len(crossings) == _ENOUGH:
            break
    return crossings


def _middle_of_overlap(pixels: Sequence[Array], shift: Array) -> Array:
    right, down = shift + _REACH
    padded = np.pad(pixels[1], ((_REACH, _REACH), (_REACH, _REACH), (0, 0)), constant_values=np.nan)
    both = np.stack([pixels[0], padded[down : down + _CELLS, right : right + _CELLS]], axis=2)
    cells = np.argwhere(np.isfinite(both).all(axis=(2, 3)))
    row, column = cells[np.linalg.norm(cells - cells.mean(axis=0), axis=1).argmin()]
    return both[row, column].astype(float)


def _pairs(views: Sequence[View], surface: Surface) -> Iterator[tuple[int, int, Array, float]]:
    """Those that overlap most first, with the middle and the width of their ground. A view is in two at the most."""
    if not views:
        return
    origins, axes = np.array([view.position for view in views]), np.array([view.rotation[:, 2] for view in views])
    distances = surface.ranges(origins, axes, _MAX_RANGE)
    centres = (origins + axes * distances[:, None])[:, :2]
    widths = distances * [view.lens.size[0] / view.lens.matrix[0] for view in views]
    rights, velocities = np.array([view.rotation[:, 0] for view in views]), np.array([view.velocity for view in views])
    differs = (rights @ rights.T < math.cos(_MIN_TURN)) | (_apart(velocities) > _MIN_CHANGE)
    apart = _apart(centres) / np.minimum(widths, widths[:, None])
    ones, others = np.nonzero(np.triu(differs & (apart < _MAX_APART)))
    uses = np.zeros(len(views), int)
    for at in np.argsort(apart[ones, others], kind="stable"):
        pair = [ones[at], others[at]]
        if uses[pair].max() < 2 and uses.sum() < 2 * _MAX_TRIED:
            uses[pair] += 1
            yield pair[0], pair[1], centres[pair].mean(axis=0), float(widths[pair].mean())


def _apart(points: Array) -> Array:
    return np.linalg.norm(points[:, None] - points, axis=2)


def _pixels_of_cells(view: View, points: Array) -> Array:
    """NaN for a cell that the picture does not show."""
    pixels = cv2.resize(view.pixels(points).reshape(_NODES, _NODES, 2).astype(np.float32), (_CELLS, _CELLS))
    border = _CELLS // _NODES // 2  # which has no node beyond it
    is_inside = ((pixels > 2) & (pixels < np.subtract(view.lens.size, 2))).all(axis=2)
    is_shown = np.pad(is_inside[border:-border, border:-border], border)
    return np.where(is_shown[..., None], pixels, np.float32("nan"))


def _map(tie: Tie, view: View, pixels: Array) -> Array:
    picture = cv2.GaussianBlur(details_of(tie), (0, 0), 1)
    places = np.nan_to_num(pixels * np.float32(picture.shape[1] / view.lens.size[0]) - 0.5)
    cells = cv2.remap(picture, places[..., 0], places[..., 1], cv2.INTER_LINEAR)
    return np.where(np.isnan(pixels[..., 0]), np.nan, cells)
