import math
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

pytest.importorskip("rosbags", reason="rosbags comes from pip only")

from benchmarks.flight import ORIGIN, on_earth
from benchmarks.flight_bag import fix_message
from ir_tracking.core import Box, Status
from ir_tracking.geometry.earth import Geodetic, Georeference
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.pipeline import Track
from placing import DOWN, LEVEL, hovering, place
from terrain_files import write_around_origin

EAST = math.pi / 4, 0  # 45 degrees below the horizon, for a camera that looks down


def hillside(x, y):
    return x / 4


def ridge(x, y):
    return np.maximum(20 - 2 * np.abs(x - 30), 0)


@pytest.fixture
def over(tmp_path):
    """Makes a locator whose camera is at x = 10, y = 20 and z = 40, unless that is given."""

    def make(height_at, model=None, **settings):
        terrain = write_around_origin(tmp_path / "model.tif", height_at, **model or {})
        return hovering(**{"terrain": terrain, "world_origin": ORIGIN} | settings)

    return make


@pytest.mark.parametrize(
    ("height_at", "settings", "expected"),
    [
        (hillside, {}, (40, 20, 10)),
        (hillside, {"ground_height": -5}, (44, 20, 6)),
        (hillside, {"target_height": 2.5}, (39, 20, 9.75)),
        (hillside, {"terrain_reference": "datum", "ground_height": -450}, (36, 20, 14)),
        (hillside, {"rotation": LEVEL, "position": (10, 20, 20), "mount_angles": (0, 0, 45)}, (80, 20, 20)),
        (ridge, {"position": (0, 20, 35)}, (25, 20, 10)),
    ],
)
def test_places_that_can_be_worked_out_by_hand(over, height_at, settings, expected):
    found = place(over(height_at, **settings), EAST)
    assert found.position == pytest.approx(expected, abs=0.02)
    assert found.geodetic[:2] == pytest.approx(on_earth(np.array(expected))[:2], abs=3e-7)


def test_there_is_no_place_until_a_fix_comes_and_its_altitude_does_not_matter(over):
    locator = over(hillside, world_origin=())
    assert (place(locator).cause, "needs fixes" in str(place(locator))) == (Cause.NO_TERRAIN, True)
    locator.add_fix(fix_message(10**8, (*on_earth(np.array([10, 20, 40]))[:2], 123.0)))
    assert place(locator, EAST).position == pytest.approx([40, 20, 10], abs=0.02)


@pytest.mark.parametrize(
    ("height_at", "settings", "words"),
    [
        (hillside, {"model": {"reach": 30}}, "beyond the edge of model.tif"),
        (lambda x, y: np.where(np.abs(x - 50) < 9, np.nan, 0), {}, "over a hole"),
        (hillside, {"model": {"centre": (900, 0)}}, "no height at the world's origin, 47.0000, 8.0000.*datum"),
        (hillside, {"max_range": 30}, "none within 30 m"),
        (hillside, {"position": (100, 20, 20)}, "not above the targets"),
        (hillside, {"rotation": LEVEL}, "above the horizon"),
        (lambda x, y: -0.95 * x, {"position": (0, 0, 5)}, "only grazes"),
    ],
)
def test_what_cannot_be_known_is_unknown_with_its_cause(over, height_at, settings, words):
    with pytest.raises(Unknown, match=words):
        raise place(over(height_at, **settings), EAST)


def test_neither_the_origin_nor_the_camera_need_be_over_a_model_that_is_tied_by_its_datum(over):
    locator = over(hillside, {"centre": (60, 20), "reach": 30}, terrain_reference="datum", ground_height=-455)
    assert place(locator, EAST).position == pytest.approx([40, 20, 10], abs=0.02)


def test_a_file_that_goes_away_is_a_cause_too(over):
    locator = over(hillside)
    Path(locator.terrain.path).unlink()
    assert "there is no terrain model at" in str(place(locator))


@pytest.mark.parametrize("slope", [0.5, -0.4])
def test_the_covariance_is_the_scatter_on_a_slope(over, slope):
    found, rng = place(over(lambda x, y: slope * x + 0.3 * y), EAST), np.random.default_rng(0)
    turns = Rotation.from_rotvec(np.radians(rng.normal(0, (1, 1, 2), (20000, 3))))
    rays, cameras = turns.apply([1, 0, -1]), rng.normal((10, 20, 40), 0.5, (20000, 3))
    normal, rises = np.array([-slope, -0.3, 1]), rng.normal(0, 0.5, 20000)
    places = cameras + rays * ((rises - cameras @ normal) / (rays @ normal))[:, None]
    assert found.covariance == pytest.approx(np.cov(places.T), rel=0.15, abs=0.1)


def test_a_coarse_model_and_a_ridges_edge_widen_the_error(over):
    fine, coarse = (place(over(hillside, {"cell": cell}), EAST).ellipse()[0] for cell in (1, 25))
    assert coarse > 1.7 * fine
    crest = place(over(ridge, position=(10, 20, 39)), EAST)
    assert crest.position[0] == pytest.approx(30, abs=0.05)  # the cells on both sides of the crest are 19 m high
    assert crest.ellipse()[0] > 49 - crest.position[0]  # the ground behind it


def test_a_place_at_the_models_edge_is_in_doubt(over):
    (doubt,) = place(over(hillside, {"reach": 41}), EAST).doubts
    assert doubt.kind == "a target may be further away"


def test_a_camera_near_the_ground_is_so_on_a_hill_too(over):
    locator = over(hillside, rotation=LEVEL, position=(100, 0, 25.6), mount_angles=(0, 0, 0), target_height=1.7)
    locator.lenses = [lens := Lens((640, 512), (400, 0, 319.5, 0, 400, 255.5, 0, 0, 1))]
    box = Box(310, 256 - 40 * (1.9 + 1.7), 20, 40 * 1.7)  # 10 m ahead, where the ground is 1.9 m above the camera
    track = Track(1, "", box, 1.0, Status.TRACKING, bearing=lens.bearing(*box.centre))
    (found,) = locator.locate(10**8, locator.view(10**8, "lens"), [track])
    assert (found.position, found.doubts) == (pytest.approx([110, 0, 27.5], abs=0.05), ())


def test_level_terrain_is_level_ground(over):
    on_terrain, on_plane = (place(each, EAST) for each in (over(lambda x, y: 0 * x), hovering(DOWN)))
    assert on_terrain.position == pytest.approx(on_plane.position, abs=1e-3)
    assert on_terrain.covariance == pytest.approx(on_plane.covariance, rel=0.05, abs=0.02)


@pytest.mark.parametrize("origin", [(47, 8, 4000), (-78, 179.99, math.nan), (0, -60, 0)])
def test_many_coordinates_at_once_are_those_of_each(origin):
    georeference, points = Georeference(Geodetic(*origin), np.ones(3), 1.0), np.diag([5000.0, -5000, 500])
    one_by_one = np.array([georeference.geodetic(point)[:2] for point in points])
    assert np.transpose(georeference.coordinates(points)) == pytest.approx(one_by_one, abs=1e-9)
