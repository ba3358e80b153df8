"""The ground under a flight: from a terrain model where there is one, else as its pictures show it, else level."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ir_tracking.core import Array
from ir_tracking.geometry.ray_casting import first_hits

TERRAIN, MEASURED, LEVEL = "terrain", "measured ground", "level ground"

LEVEL_SIGMA = 10.0  # metres, by which ground that nothing has measured may differ from the take-off point

_NEIGHBOURS = 20  # measured points that give the height at a place
_PLACES_AT_ONCE = 2000
_USUAL_SLOPE = 0.15  # by which the ground may rise between those and the place
_STEP = 5.0  # metres along a ray


class TiedTerrain(NamedTuple):
    """A terrain model in a flight's own metres."""

    heights: Callable[[Array], Array]
    sigma: float


class Heights(NamedTuple):
    z: Array  # NaN where nothing says
    sigma: Array
    method: Array


class Surface:
    def __init__(self, measured: Array, terrain: TiedTerrain | None = None, level: float = 0.0) -> None:
        """`measured` has rows of x, y, z and the standard deviation of z. `level` is NaN if it is unknown."""
        self._measured, self._terrain, self._level = measured, terrain, level
        self._tree = cKDTree(measured[:, :2]) if len(measured) else None

    @property
    def method(self) -> str:
        """What gives most of it."""
        return TERRAIN if self._terrain else MEASURED if self._tree else LEVEL

    def at(self, places: Array) -> Heights:
        count = len(places)
        heights = Heights(np.full(count, self._level), np.full(count, LEVEL_SIGMA), np.full(count, LEVEL, object))
        is_open = np.ones(count, bool)
        if self._terrain:
            z = self._terrain.heights(places)
            is_open = np.isnan(z)
            heights.z[~is_open], heights.sigma[~is_open] = z[~is_open], self._terrain.sigma
            heights.method[~is_open] = TERRAIN
        if self._tree and is_open.any():
            for some in np.array_split(np.flatnonzero(is_open), is_open.sum() // _PLACES_AT_ONCE + 1):
                heights.z[some], heights.sigma[some] = self._near_measured(places[some])
            heights.method[is_open] = MEASURED
        return heights

    def ranges(self, origins: Array, rays: Array, max_range: float) -> Array:
        """How far each ray goes before it meets the ground, or NaN."""
        return first_hits(lambda places: self.at(places).z, origins, rays, _STEP, max_range)

    def _near_measured(self, places: Array) -> tuple[Array, Array]:
        """A weighted median of the nearest points, which a walker or a tree among them does not move."""
        assert self._tree
        distances, nearest = self._tree.query(places, range(1, min(_NEIGHBOURS, len(self._measured)) + 1))
        zs, sigmas = self._measured[nearest, 2], self._measured[nearest, 3]
        variances = (sigmas / 2) ** 2 + (_USUAL_SLOPE * distances) ** 2  # a few ties share each place
        z = _weighted_medians(zs, 1 / variances)
        scatter = 1.5 * _weighted_medians(np.abs(zs - z[:, None]), 1 / variances)
        return z, np.sqrt(scatter**2 + 1 / (1 / variances).mean(axis=1))


def _weighted_medians(values: Array, weights: Array) -> Array:
    """Of each row."""
    order = values.argsort(axis=1)
    sums = np.take_along_axis(weights, order, axis=1).cumsum(axis=1)
    rows = np.arange(len(values))
    return values[rows, order[rows, (sums >= sums[:, -1:] / 2).argmax(axis=1)]]
