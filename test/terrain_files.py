"""Terrain models for tests, written by GDAL."""

import numpy as np
import pytest

from benchmarks.flight import METRES_A_DEGREE, ORIGIN

rasterio = pytest.importorskip("rasterio", reason="rosdep has no key for rasterio")


def write_raster(path, values, crs, transform, *, tags=None, band=None, driver="GTiff", **options):
    """`band` has attributes of the file, such as its units."""
    values = np.reshape(values, (-1, *np.shape(values)[-2:]))
    count, height, width = values.shape
    affine = rasterio.Affine(*transform)
    with rasterio.open(path, "w", driver, width, height, count, crs, affine, values.dtype.name, **options) as file:
        file.update_tags(**tags or {})
        for name, value in (band or {}).items():
            setattr(file, name, value)
        file.write(values)
    return path


def write_around_origin(path, height_at, reach=200, cell=1.0, centre=(0, 0)):
    """`height_at` takes x and y in the world of benchmarks/flight.py. The datum is 455 m below its origin."""
    steps = np.arange(-reach, reach, cell) + cell / 2
    heights = 455 + height_at(*np.meshgrid(centre[0] + steps, centre[1] - steps))
    north, east = np.divide(1, METRES_A_DEGREE)
    left, top = ORIGIN[1] + (centre[0] - reach) * east, ORIGIN[0] + (centre[1] + reach) * north
    return str(
        write_raster(path, heights.astype(np.float32), "EPSG:4326", (cell * east, 0, left, 0, -cell * north, top))
    )
