"""The ground that a camera covered."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.surface import Surface
from ir_tracking.geometry.flight.view import View

MIN_PIXELS_A_METRE = 3.0  # beyond that range a person is too small to be found, and the ground counts as unsearched

_ALONG = np.linspace(0.02, 0.98, 4)  # shares of a side; a target must be inside the picture
_HALF_RIM = np.array([*((x, _ALONG[0]) for x in _ALONG[:-1]), *((_ALONG[-1], y) for y in _ALONG[:-1])])
_RIM = np.vstack([_HALF_RIM, 1 - _HALF_RIM])
_WELL_INSIDE = 0.85  # of a picture's sides
_MIN_MOVE, _MIN_TURN = 5.0, math.radians(8)  # metres and radians between two outlines


def distinct_views(views: Iterable[View]) -> Iterator[View]:
    """Those that differ enough from the one before, and the last."""
    kept = view = None
    for view in views:
        if kept is None or _differs(kept, view):
            yield (kept := view)
    if view is not None and view is not kept:
        yield view


def footprints(views: Sequence[View], surface: Surface) -> list[Array]:
    """For each view that shows any ground near enough, rows of x and y round it."""
    if not views:
        return []
    rays = np.array([view.rays(_RIM * view.lens.size) for view in views])
    origins = np.array([view.position for view in views])[:, None].repeat(len(_RIM), axis=1)
    reaches = np.array([[view.lens.matrix[0] / MIN_PIXELS_A_METRE] for view in views])
    distances = surface.ranges(origins.reshape(-1, 3), rays.reshape(-1, 3), reaches.max()).reshape(len(views), -1)
    is_near = distances <= reaches
    heights = np.where(is_near, -rays[..., 2] * distances, 0).max(axis=1, keepdims=True)
    level_reaches = np.sqrt((reaches**2 - heights**2).clip(0)) / np.linalg.norm(rays[..., :2], axis=2).clip(1e-9)
    outlines = (origins + rays * np.where(is_near, distances, level_reaches)[..., None])[..., :2]
    return [each[np.isfinite(each[:, 0])] for each in outlines[is_near.any(axis=1)]]


def times_in_view(views: Sequence[View], points: Array) -> list[int]:
    """For each point, how many of the views have it well inside their pictures."""
    if not views:
        return [0] * len(points)
    origins, rotations = np.array([view.position for view in views]), np.array([view.rotation for view in views])
    halves = np.array([np.divide(view.lens.size, 2 * view.lens.matrix[0]) for view in views]) * _WELL_INSIDE
    seen = (np.einsum("ni,nij->nj", point - origins, rotations) for point in points)
    return [int((np.abs(each[:, :2]) < halves * each[:, 2:]).all(axis=1).sum()) for each in seen]


def _differs(one: View, other: View) -> bool:
    cosine = (float(np.sum(one.rotation * other.rotation)) - 1) / 2
    has_moved = math.dist(one.position, other.position) >= _MIN_MOVE
    return has_moved or cosine <= math.cos(_MIN_TURN) or one.lens != other.lens
