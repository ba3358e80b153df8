"""From latitude and longitude to a raster's rows and columns."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.earth import Geodetic
from ir_tracking.geometry.terrain.raster import Raster, TerrainError

_WGS_84 = "EPSG:4326"
_PATCH = 0.1  # degrees, within which a quadratic follows a projection to a millimetre
_NODES = np.array([0.07, 0.5, 0.93])  # inside the patch, so that none is across the 180th meridian
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True))


class Projection:
    """PROJ is asked for nine points of each patch of the Earth, since it is too slow for every step of every ray."""

    def __init__(self, raster: Raster) -> None:
        self._crs, self._transform = raster.crs, raster.transform
        self._patch = lru_cache(maxsize=1024)(self._fit_patch)
        row, column = np.divide(raster.shape, 2)
        xs, ys = _apply(self._transform, column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        self._middle_x = xs[0]
        longitudes, latitudes = _project(self._crs, _WGS_84, xs, ys)
        if not (np.abs(latitudes) <= 90).all():
            raise TerrainError(f"the coordinates in {raster.name} do not fit the coordinate system that it names")
        middle, *neighbours = (Geodetic(*each, 0).centred() for each in zip(latitudes, longitudes, strict=True))
        self.middle = float(latitudes[0]), math.remainder(longitudes[0], 360)
        self.cell_size = min(math.dist(middle, each) for each in neighbours)
        if not self.cell_size > 0:
            raise TerrainError(f"the cells of {raster.name} have no size")

    def cells(self, latitudes: Array, longitudes: Array) -> Array:
        """Rows and columns from the raster's corner, as (2, n). They are NaN where the projection does not reach."""
        north, east = latitudes / _PATCH, longitudes / _PATCH
        found = np.empty((2, len(north)))
        for (row, column), chosen in by_square(north, east):
            up, right = north[chosen] - row, east[chosen] - column
            for axis, terms in enumerate(self._patch(row, column)):
                constant, linear, square = (a + right * (b + right * c) for a, b, c in terms)
                found[axis, chosen] = constant + up * (linear + up * square)
        return found

    def _fit_patch(self, row: int, column: int) -> Array:
        longitudes, latitudes = np.meshgrid((column + _NODES) * _PATCH, (row + _NODES) * _PATCH)
        xs, ys = _project(_WGS_84, self._crs, (longitudes.ravel() + 180) % 360 - 180, latitudes.ravel())
        if self._crs.is_geographic:  # some count east from 0 to 360
            xs -= 360 * np.round((xs[4] - self._middle_x) / 360)
        columns, rows = _apply(~self._transform, xs, ys)
        return _FIT @ np.reshape([rows, columns], (2, 3, 3)) @ _FIT.T


def by_square(rows: Array, columns: Array) -> Iterator[tuple[tuple[int, int], Array | slice]]:
    """Each square of a unit grid that has points in it, and which points those are."""
    if not len(rows):
        return
    top, left = math.floor(rows.min()), math.floor(columns.min())
    height, width = math.floor(rows.max()) - top + 1, math.floor(columns.max()) - left + 1
    if height == width == 1:
        yield (top, left), slice(None)
        return
    keys = (np.floor(rows) - top) * width + (np.floor(columns) - left)
    keys = keys.astype(np.min_scalar_type(height * width))  # short integers are sorted in linear time
    order = np.argsort(keys, kind="stable")
    for chosen in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        row, column = divmod(int(keys[chosen[0]]), width)
        yield (top + row, left + column), chosen


def _apply(transform: Any, xs: Array, ys: Array) -> tuple[Array, Array]:
    return transform.a * xs + transform.b * ys + transform.c, transform.d * xs + transform.e * ys + transform.f


def _project(source: Any, target: Any, xs: Array, ys: Array) -> Array:
    from rasterio import Env, warp

    try:
        with Env():
            projected = np.array(warp.transform(source, target, xs, ys))
    except Exception:  # GDAL's errors have no public base class
        return np.full((2, len(xs)), np.nan)
    return np.where(np.isfinite(projected), projected, np.nan)
