import os
import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import tifffile

from ir_tracking.core.optional import MissingLibraryError
from ir_tracking.geometry.terrain import TerrainError, open_terrain
from terrain_files import rasterio, write_raster

UTM = "EPSG:32633", (2, 0, 466000, 0, -2, 5166000)
DEGREES = "EPSG:4326", (1 / 3600, 0, 172.47, 0, -1 / 3600, -41.68)
FEET = "EPSG:2232", (6, 0, 3.1e6, 0, -6, 1.7e6)
US_FOOT = 1200 / 3937


def slope(rows, columns):
    """Whole numbers at the cells' centres, and bilinear between them."""
    return 400.0 + 2 * rows + columns


SLOPE = slope(*np.indices((270, 300)))


def heights_at(path, rows, columns):
    """At those places among the cells' centres, where GDAL puts them on Earth."""
    from rasterio import warp

    with rasterio.open(path) as file:
        a, b, c, d, e, f = tuple(file.transform)[:6]
        right, down = np.ravel(columns) + 0.5, np.ravel(rows) + 0.5
        longitudes, latitudes = warp.transform(
            file.crs, "EPSG:4326", a * right + b * down + c, d * right + e * down + f
        )
    return open_terrain(path).heights(latitudes, longitudes)


def assert_slope(path, tolerance=0.01):
    rows, columns = np.random.default_rng(0).uniform(0, (269, 299), (200, 2)).T
    rows[:3] = columns[:3] = 255.5, 256, 256.5  # between two blocks
    assert heights_at(path, rows, columns) == pytest.approx(slope(rows, columns), abs=tolerance)


@pytest.mark.parametrize(
    ("grid", "cell_size"),
    [
        (UTM, 2),
        (DEGREES, 23.1),
        (("EPSG:4326", (0.001, 0, 179.9, 0, -0.001, -16.7)), 106.5),
        (("EPSG:4269", (0.001, 0, 250, 0, 0.001, 40)), 85.2),
        (("EPSG:32633", (1.6, 1.2, 466000, 1.2, -1.6, 5166000)), 2),
        (("EPSG:2056", (0.5, 0, 2.6e6, 0, -0.5, 1.2e6)), 0.5),
        (("EPSG:31287", (10, 0, 4e5, 0, -10, 4e5)), 10),
        (("EPSG:3857", (10, 0, 1e6, 0, -10, 8.4e6)), 5),
        (("EPSG:3413", (32, 0, -2e5, 0, -32, -2e6)), 32.2),
        (("EPSG:25832+7837", (1, 0, 5e5, 0, -1, 5.5e6)), 1),
    ],
)
def test_any_grid_gives_gdals_heights(tmp_path, grid, cell_size):
    path = write_raster(tmp_path / "a.tif", SLOPE.astype(np.float32), *grid)
    assert_slope(path)
    assert (open_terrain(path).cell_size, open_terrain(path).warnings) == (pytest.approx(cell_size, rel=0.01), [])


@pytest.mark.parametrize(
    ("values", "grid", "options"),
    [
        (SLOPE.astype(np.float32), DEGREES, {"tiled": True, "compress": "deflate", "predictor": 3}),
        (SLOPE, UTM, {"compress": "lzw", "predictor": 3, "bigtiff": "yes"}),
        (SLOPE.astype(np.float32), UTM, {"driver": "COG", "blocksize": 128}),
        (SLOPE.astype(np.int16), DEGREES, {"endianness": "big", "tags": {"AREA_OR_POINT": "Point"}}),
        ((10 * SLOPE - 3000).astype(np.uint16), UTM, {"band": {"scales": [0.1], "offsets": [300]}}),
        (SLOPE / 0.3048, UTM, {"band": {"units": ["ft"]}}),
        (SLOPE * 100, UTM, {"band": {"units": ["cm"]}}),
        (SLOPE / US_FOOT, ("EPSG:26913+6360", UTM[1]), {}),
        (SLOPE, ("EPSG:2232+5703", FEET[1]), {}),
        (SLOPE, FEET, {"band": {"units": ["Meters"]}}),
        (SLOPE.astype(np.float32), UTM, {"driver": "HFA"}),
        (SLOPE.astype(np.int16), UTM, {"driver": "AAIGrid"}),
    ],
)
def test_heights_are_metres_however_they_are_stored(tmp_path, values, grid, options):
    assert_slope(path := write_raster(tmp_path / "Gelände #1!.tif", values, *grid, **options))
    assert not open_terrain(path).warnings


def test_a_grid_in_feet_is_taken_to_have_heights_in_feet_with_a_warning(tmp_path):
    assert_slope(path := write_raster(tmp_path / "a.tif", SLOPE / US_FOOT, *FEET))
    assert "states no unit for its heights" in open_terrain(path).warnings[0]


def test_an_srtm_tile_has_its_samples_on_the_whole_degrees(tmp_path):
    (np.add(*np.indices((1201, 1201))) + 100).astype(">i2").tofile(tmp_path / "S42E172.hgt")
    found = open_terrain(tmp_path / "S42E172.hgt").heights([-41, -41.5, -42], [172, 172.25, 173])
    assert found == pytest.approx([100, 1000, 2500], abs=0.01)


@pytest.mark.parametrize(
    ("kind", "filler", "options"),
    [
        (np.float32, 777.5, {"nodata": 777.5}),
        *((np.float32, filler, {}) for filler in (np.nan, np.inf, -9999, -3.4e38, 0)),
        (np.int16, -32768, {}),
        (np.int16, -9999, {"band": {"scales": [0.01]}}),
    ],
)
def test_a_hole_is_unknown_however_it_is_marked_and_a_small_one_is_bridged(tmp_path, kind, filler, options):
    values = SLOPE.astype(kind)
    values[20:40, 20:40] = values[255:257, 255:257] = values[0, 100] = filler
    path = write_raster(tmp_path / "a.tif", values, *UTM, **options)
    found = heights_at(path, [30, 19.5, 0, 18.9, 255.3, 256.2], [30, 30, 100, 30, 255.3, 256.2])
    expected = [np.nan] * 3 + [slope(18.9, 30), slope(255.3, 255.3), slope(256.2, 256.2)]
    assert found == pytest.approx(np.multiply(expected, 0.01 if "band" in options else 1), abs=0.01, nan_ok=True)


def test_the_sea_beside_a_shore_is_no_hole(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.maximum(SLOPE - 500, 0), *UTM)
    assert heights_at(path, [5], [5]) == [0]


def test_the_edge_and_what_is_no_place(tmp_path):
    path = write_raster(tmp_path / "a.tif", SLOPE, *UTM)
    found = heights_at(path, [-0.45, 269.45, -0.55, 269.55, 9], [0, 299.45, 0, 0, 299.55])
    assert found == pytest.approx([SLOPE[0, 0], SLOPE[-1, -1], np.nan, np.nan, np.nan], abs=0.01, nan_ok=True)
    terrain = pickle.loads(pickle.dumps(open_terrain(path)))
    assert np.isnan(terrain.heights([[np.nan, 91, 0], [-90, 90, 46]], [[0, 0, 105], [0, 180, np.inf]])).all()
    assert (terrain.heights([], []).shape, terrain.heights(*terrain.middle)) == ((0,), pytest.approx(818.5, abs=0.01))


@pytest.mark.parametrize("driver", ["GTiff", "COG"])
def test_cells_of_centimetres_are_thinned_out(tmp_path, driver):
    grid, rows, columns = (UTM[0], (0.03, 0, 466000, 0, -0.03, 5166000)), np.arange(8, 260), np.arange(8, 260)
    path = write_raster(
        tmp_path / "a.tif", 400 + SLOPE / 100, *grid, driver=driver, **{"blocksize": 128} if driver == "COG" else {}
    )
    assert open_terrain(path).cell_size == pytest.approx(0.24, rel=0.01)
    assert heights_at(path, rows, columns) == pytest.approx(400 + slope(rows, columns) / 100, abs=0.05)


def test_a_model_of_forty_gigabytes_is_read_only_where_it_is_needed(tmp_path):
    shape = 100_000, 100_000, 1, UTM[0], rasterio.Affine(*UTM[1]), "float32"
    sparse = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "bigtiff": "yes"}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", *shape, nodata=-9999, **sparse) as file:
        file.write(SLOPE.astype(np.float32), 1, window=((70_000, 70_270), (80_000, 80_300)))
    found = heights_at(tmp_path / "a.tif", [70_100, 5], [80_100, 5])
    assert found == pytest.approx([SLOPE[100, 100], np.nan], abs=0.01, nan_ok=True)


def cut_short(path, share, **options):
    whole = write_raster(path, SLOPE, *UTM, **options).read_bytes()
    path.write_bytes(whole[: int(share * len(whole))])


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.tif", "")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: None, "there is no terrain model at"),
        (Path.mkdir, "is a folder"),
        (Path.touch, "damaged or cut short"),
        (zipped, "is an archive"),
        (lambda path: path.write_text("<html>Sign in</html>"), "is not a GeoTIFF"),
        (lambda path: cut_short(path, 0.9), "cut short"),
        (lambda path: cut_short(path, 0.9, driver="COG", blocksize=128), "cut short"),
        (lambda path: cut_short(path, 0.0001), "cut short"),
        (lambda path: tifffile.imwrite(path, SLOPE), "does not say where on Earth"),
        (lambda path: write_raster(path, SLOPE, None, UTM[1]), "names no coordinate system"),
        (lambda path: write_raster(path, SLOPE, "EPSG:4326", UTM[1]), "do not fit the coordinate system"),
        (lambda path: write_raster(path, np.ones((9, 9), np.uint8), "EPSG:25832+7837", UTM[1]), "as a hillshade"),
        (lambda path: write_raster(path, np.ones((3, 9, 9), np.uint8), *UTM), "picture in colour"),
        (lambda path: write_raster(path, np.ones((4, 9, 9), np.uint8), *UTM), "picture in colour"),
        (lambda path: write_raster(path, SLOPE, *UTM, band={"units": ["degC"]}), "not metres or feet"),
    ],
)
def test_what_is_no_terrain_model_is_refused_with_the_cause(tmp_path, capfd, make, words):
    make(tmp_path / "a.tif")
    with pytest.raises(TerrainError, match=words) as refusal:
        open_terrain(tmp_path / "a.tif")
    assert ("a.tif" in str(refusal.value), "\n" in str(refusal.value), capfd.readouterr().err) == (True, False, "")


def test_damage_inside_a_file_shows_when_that_part_is_read(tmp_path):
    path = write_raster(tmp_path / "a.tif", SLOPE, *UTM, compress="deflate")
    with path.open("r+b") as file:
        file.seek(path.stat().st_size // 2)
        file.write(bytes(range(256)) * 8)
    with pytest.raises(TerrainError, match=r"a\.tif is damaged"):
        heights_at(path, [100], [100])


def test_a_file_that_is_called_a_hillshade_gets_a_warning(tmp_path):
    assert "is called a hillshade" in open_terrain(write_raster(tmp_path / "HillShade.tif", SLOPE, *UTM)).warnings[0]


def test_without_rasterio_the_commands_that_install_it_are_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(MissingLibraryError, match=r"pip install 'rasterio'.*apt install python3-rasterio"):
        open_terrain("a.tif")


def test_a_real_model():
    if not (path := Path(os.environ.get("IR_TRACKING_DATA", ""), "drones/terrain_utm.tif")).is_file():
        pytest.skip("IR_TRACKING_DATA has no terrain model")
    with rasterio.open(path) as file:
        stored = file.read(1, masked=True).filled(np.nan)
    rows, columns = np.random.default_rng(0).integers(350, size=(2, 500))
    corners = [stored[rows + down, columns + right] for down in (0, 1) for right in (0, 1)]
    assert heights_at(path, rows + 0.5, columns + 0.5) == pytest.approx(np.mean(corners, 0), abs=0.005, nan_ok=True)
