"""Heights at any latitude and longitude, from the few blocks of a file that they need."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ir_tracking.core import Array
from ir_tracking.geometry.terrain.projection import Projection, by_square
from ir_tracking.geometry.terrain.raster import Raster

_BLOCK = 256  # cells along each side
_KEPT_BLOCKS = 256  # which is 68 MB
_FINEST_CELL = 0.24  # metres; finer cells are thinned out, since no drone knows its place so well
_BRIDGED_METRES, _BRIDGED_CELLS = 5.0, 2  # a hole that is no wider than either is filled from its rim


class Terrain:
    """It can be pickled, and is then opened again by its path."""

    def __init__(self, path: Path) -> None:
        self._raster = Raster(path)
        self._projection = Projection(self._raster)
        self._thinning = 2 ** max(math.ceil(math.log2(_FINEST_CELL / self._projection.cell_size)), 0)
        self._thinning = min(self._thinning, *self._raster.shape)
        self._shape = np.array(self._raster.shape)[:, None] // self._thinning
        self._block = lru_cache(maxsize=_KEPT_BLOCKS)(self._read_block)
        self.name: str = self._raster.name
        self.path: Path = self._raster.path
        self.cell_size: float = self._projection.cell_size * self._thinning  # metres, along a cell's shorter side
        self.middle: tuple[float, float] = self._projection.middle  # latitude and longitude
        self.warnings: Sequence[str] = self._raster.warnings

    def __reduce__(self) -> tuple[Callable[[Path], Terrain], tuple[Path]]:
        return open_terrain, (self.path,)

    def heights(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Array:
        """Metres above the file's own datum, bilinear between the cells' centres. NaN in holes and beyond the edges.

        Raises TerrainError if the part of the file that is needed is damaged.
        """
        north, east = np.broadcast_arrays(np.asarray(latitudes, float), np.asarray(longitudes, float))
        heights = np.full(north.shape, np.nan)
        is_place = (np.abs(north) <= 90) & (np.abs(east) <= 720)
        cells = self._projection.cells(north[is_place], east[is_place]) / self._thinning
        is_inside = ((cells >= 0) & (cells <= self._shape)).all(axis=0)
        from_first_centre = np.clip(np.compress(is_inside, cells, axis=1) - 0.5, 0, self._shape - 1)
        heights.flat[np.flatnonzero(is_place)[is_inside]] = self._interpolate(*from_first_centre)
        return heights

    def _interpolate(self, rows: Array, columns: Array) -> Array:
        heights = np.empty(len(rows))
        for (row, column), chosen in by_square(rows / _BLOCK, columns / _BLOCK):
            within = rows[chosen] - row * _BLOCK, columns[chosen] - column * _BLOCK
            heights[chosen] = ndimage.map_coordinates(self._block(row, column), within, float, order=1, mode="nearest")
        return heights

    def _read_block(self, row: int, column: int) -> Array:
        """With the first row and column of the next blocks, to interpolate up to them."""
        widest_hole = max(round(min(_BRIDGED_METRES / self.cell_size, _BLOCK)), _BRIDGED_CELLS)
        corner, margin = np.array([row, column]) * _BLOCK, 2 * widest_hole
        starts, stops = np.maximum(corner - margin, 0), np.minimum(corner + _BLOCK + 1 + margin, self._shape[:, 0])
        step = self._thinning
        heights = self._raster.read(*(range(a * step, b * step, step) for a, b in zip(starts, stops, strict=True)))
        _bridge_holes(heights, widest_hole)
        top, left = corner - starts
        return heights[top : top + _BLOCK + 1, left : left + _BLOCK + 1].copy()


def open_terrain(path: Path | str) -> Terrain:
    """Reads only the file's header. Raises TerrainError, or MissingLibraryError without rasterio."""
    return Terrain(Path(path).expanduser())


def _bridge_holes(heights: Array, widest: int) -> None:
    """Each small hole that has ground all around it gets the plane that fits its rim."""
    holes, _ = ndimage.label(np.isnan(heights), np.ones((3, 3)))
    for number, spans in enumerate(ndimage.find_objects(holes), 1):
        sides = zip(spans, heights.shape, strict=True)
        if all(span.start > 0 and span.stop < side and span.stop - span.start <= widest for span, side in sides):
            around = tuple(slice(span.start - 1, span.stop + 1) for span in spans)
            patch, is_hole, is_rim = heights[around], holes[around] == number, holes[around] == 0
            terms = np.dstack([np.ones(patch.shape), *np.indices(patch.shape)])
            patch[is_hole] = terms[is_hole] @ np.linalg.lstsq(terms[is_rim], patch[is_rim], rcond=None)[0]
