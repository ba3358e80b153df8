"""A terrain model's file, as GDAL reads it: whether it holds heights, in which unit, and windows of them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ir_tracking.core import Array, InputError
from ir_tracking.core.optional import MissingLibraryError, needing

_DRIVERS = ["GTiff", "SRTMHGT", "HFA", "AAIGrid"]  # not VRT and its like, which may fetch from the network
_GDAL_OPTIONS = {"GDAL_CACHEMAX": 32 << 20, "GTIFF_REPORT_COMPD_CS": True}
_HEIGHTS_ON_LAND = (-500.0, 9000.0)  # metres
_USUAL_NO_DATA = (-9999, -32767, -32768, 32767, 65535)  # which a large offset or a small scale could make a height
_HIGHEST_SHORE = 50.0  # metres; beside ground that is all higher, zeros are padding and not the sea
_UNITS = {r"m|met(er|re)s?": 1.0, r"cm|centimet.*": 0.01, r"mm|millimet.*": 0.001, r"dm|decimet.*": 0.1}
_UNITS |= {r".*(us.*(ft|foot|feet)|(ft|foot|feet).*us).*": 1200 / 3937, r".*(ft|foot|feet).*": 0.3048}
_ADVICE = "give the elevation model itself (a DEM, DTM or DSM), which has one band of heights"


class TerrainError(InputError):
    """A terrain model cannot be read or used."""


def import_rasterio() -> Any:
    try:
        with needing("rasterio", "a terrain model"):
            import rasterio
    except MissingLibraryError as error:  # pip may replace the NumPy that ROS was built for
        raise MissingLibraryError(f"{error}, or beside ROS with: sudo apt install python3-rasterio") from None
    return rasterio


class Raster:
    """The file is open only while it is read, so threads and forked processes share nothing."""

    def __init__(self, path: Path) -> None:
        self.name, self.path = path.name, path.absolute()
        self.warnings: list[str] = []
        with self._opened() as file:
            self._require_heights(file)
            self._require_whole(file)
            self.crs, self.transform, self.shape = file.crs, file.transform, file.shape
            unit = self._metres_in_unit(file)
            self._scale, self._offset = file.scales[0] * unit, file.offsets[0] * unit

    def read(self, rows: range, columns: range) -> Array:
        """Metres, and NaN in holes. The ranges' step thins the cells out, by the file's overviews if it has some."""
        window, shape = ((rows.start, rows.stop), (columns.start, columns.stop)), (len(rows), len(columns))
        with self._opened() as file:
            stored = file.read(1, window=window, out_shape=shape, masked=True)
        with np.errstate(over="ignore", invalid="ignore"):
            heights = stored.data.astype(float) * self._scale + self._offset
        is_known = (heights >= _HEIGHTS_ON_LAND[0]) & (heights <= _HEIGHTS_ON_LAND[1])
        is_known &= ~np.asarray(stored.mask) & ~np.isin(stored.data, _USUAL_NO_DATA)
        is_land = is_known & (stored.data != 0)
        if is_land.any() and heights[is_land].min() > _HIGHEST_SHORE:
            is_known = is_land
        return np.where(is_known, heights, np.nan).astype(np.float32)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        rasterio = import_rasterio()
        self._require_file()
        with rasterio.Env(**_GDAL_OPTIONS):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                    file = rasterio.io.DatasetReader(self.path.as_posix(), driver=_DRIVERS)
            except (rasterio.errors.RasterioError, OSError, ValueError):
                raise TerrainError(f"{self.name} {self._explain_unopened()}") from None
            with file:
                try:
                    yield file
                except (rasterio.errors.RasterioError, OSError) as error:
                    cause = " ".join(str(error.__cause__ or error).split())
                    raise TerrainError(f"{self.name} is damaged ({cause}); download it again") from None

    def _require_file(self) -> None:
        try:
            if self.path.is_dir():
                raise TerrainError(f"the terrain model {self.path} is a folder; give one GeoTIFF")
            if not self.path.is_file():
                raise TerrainError(f"there is no terrain model at {self.path}")
            self.path.open("rb").close()
        except OSError as error:
            raise TerrainError(f"the terrain model {self.path} cannot be read: {error.strerror}") from None

    def _explain_unopened(self) -> str:
        with self.path.open("rb") as file:
            start = file.read(4)
        if start[:2] in (b"II", b"MM") or not start:
            return "is damaged or cut short; download it again"
        if start[:2] in (b"PK", b"\x1f\x8b"):
            return "is an archive; unpack it, and give the GeoTIFF in it"
        if start == b"LASF":
            return f"is a point cloud; {_ADVICE}"
        return "is not a GeoTIFF; give a terrain model as one, which gdal_translate makes of other formats"

    def _require_heights(self, file: Any) -> None:
        bands = [each for each in file.colorinterp if each.name != "alpha"]
        if len(bands) != 1 or bands[0].name == "palette":
            kind = "a picture in colour" if len(bands) in (1, 3, 4) else f"an image of {len(bands)} bands"
            raise TerrainError(f"{self.name} is {kind}, and holds no heights; {_ADVICE}")
        if file.dtypes[0] == "uint8" and file.scales[0] == 1:
            raise TerrainError(f"{self.name} has 8-bit shades, as a hillshade does, and no heights; {_ADVICE}")
        if "complex" in file.dtypes[0]:
            raise TerrainError(f"{self.name} holds complex numbers, and no heights; {_ADVICE}")
        if re.search("hill.?shade|shaded", f"{self.name} {file.descriptions[0]}".lower()):
            self.warnings.append(f"{self.name} is called a hillshade, and its values are taken as heights; {_ADVICE}")
        if file.transform.is_identity or file.transform.is_degenerate:
            raise TerrainError(f"{self.name} does not say where on Earth it lies; export it as a GeoTIFF")
        if not (file.crs and (file.crs.is_geographic or file.crs.is_projected)):
            raise TerrainError(
                f"{self.name} names no coordinate system that is tied to the Earth; "
                "add its EPSG code with: gdal_translate -a_srs EPSG:CODE OLD.tif NEW.tif"
            )

    def _require_whole(self, file: Any) -> None:
        """A download that broke off lacks the last block."""
        if file.driver == "GTiff":
            row, column = (np.subtract(file.shape, 1) // file.block_shapes[0]).tolist()
            items = (file.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", bidx=1) for item in ("OFFSET", "SIZE"))
            if sum(int(item or 0) for item in items) > self.path.stat().st_size:
                raise TerrainError(f"{self.name} is cut short; download it again")

    def _metres_in_unit(self, file: Any) -> float:
        vertical = re.search(r'VERT_CS\[.*?UNIT\["[^"]*",([0-9.]+)', file.crs.to_wkt())
        if stated := (file.units[0] or "").strip().lower():
            for pattern, metres in _UNITS.items():
                if re.fullmatch(pattern, stated):
                    return metres
        if vertical:
            return float(vertical[1])
        if stated not in ("", "unknown", "unspecified", "none"):
            raise TerrainError(f"the values in {self.name} are in {stated[:40]!r}, and not metres or feet; {_ADVICE}")
        name, metres = file.crs.linear_units_factor if file.crs.is_projected else ("metre", 1.0)
        if metres != 1:
            self.warnings.append(
                f"{self.name} states no unit for its heights, so they are taken to be in that of its grid, the {name}; "
                "if they are metres, say so with: gdal_edit -units m FILE"
            )
        return float(metres)
