import re
from dataclasses import replace
from datetime import datetime

import cv2
import numpy as np
import pytest

pytest.importorskip("av", reason="PyAV comes from pip only")
pytest.importorskip("rasterio", reason="rosdep has no key for rasterio")

import av

from ir_tracking.core import InputError
from ir_tracking.geometry.terrain import open_terrain
from ir_tracking.sources.generated.card import TINY_PLAN, write_card

PLAN = replace(TINY_PLAN, take_off=(-33.5, -70.25, 900), rate=2, relief=8, legs=2, hover=2, photographs=1, terrain=True)
NO_FILES = replace(PLAN, videos=0, photographs=0, terrain=False)
METRES_A_DEGREE = np.array([110930, 92935])  # there


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    return write_card(tmp_path_factory.mktemp("generated") / "card", replace(PLAN, receiver_drift=0))


def logged(text, name):
    return [float(value) for value in re.findall(rf"{name}(?:: |=\")([-+.0-9]+)", text)]


def assert_people_are_where_the_file_puts_them(truth, picture, seconds, latitude, longitude, height, yaw, pitch):
    """By OpenCV's camera model, and the terrain model's file. Returns who is in the picture."""
    terrain, places = open_terrain(truth.terrain), truth.places(seconds)
    down = height - 0.9 - (terrain.heights(*places.T) - terrain.heights(*PLAN.take_off[:2]))
    points = np.column_stack([(places - (latitude, longitude)) * METRES_A_DEGREE, down])
    yaw, pitch = np.radians([yaw, pitch])
    forward = np.array([np.cos(yaw) * np.cos(pitch), np.sin(yaw) * np.cos(pitch), -np.sin(pitch)])
    right = np.array([-np.sin(yaw), np.cos(yaw), 0])
    seen = points @ np.column_stack([right, np.cross(forward, right), forward])
    lens = np.array([[379.0, 0, 160], [0, 379, 128], [0, 0, 1]]), np.array([-0.35, 0.19, 0, 0])
    pixels = cv2.projectPoints(seen, np.zeros(3), np.zeros(3), *lens)[0].reshape(-1, 2)
    for index, box in truth.boxes(seconds).items():
        assert pixels[index] == pytest.approx(box.centre, abs=2.5)
        x, y = np.clip(pixels[index], 2, None).astype(int)
        assert picture[y - 2 : y + 3, x - 2 : x + 3].max() > 165
    return set(truth.boxes(seconds))


def test_the_videos_subtitles_and_terrain_agree_with_the_truth(truth):
    seen, frames = set(), 0
    for video in truth.videos:
        with av.open(str(video)) as file:
            pictures = [frame.to_ndarray(format="gray") for frame in file.decode(video=0)]
        cues = video.with_suffix(".SRT").read_text()
        clocks = map(datetime.fromisoformat, re.findall(r"^\d{4}-.*", cues, re.MULTILINE))
        poses = (logged(cues, name) for name in ("latitude", "longitude", "rel_alt", "gb_yaw", "gb_pitch"))
        for picture, clock, *pose in zip(pictures, clocks, *poses, strict=True):
            assert (clock - PLAN.started).total_seconds() == frames / PLAN.rate
            seen |= assert_people_are_where_the_file_puts_them(truth, picture, frames / PLAN.rate, *pose)
            frames += 1
    assert (len(truth.videos), frames, seen) == (2, round(truth.duration * PLAN.rate), {0, 1, 2, 3})
    assert [path.name for path in truth.visible if path.is_file()] == ["DJI_20251018214000_0001_V.MP4"]


def test_a_photograph_has_its_pose_in_xmp_and_exif(truth):
    image = pytest.importorskip("PIL.Image").open(truth.photographs[0])
    xmp, exif = truth.photographs[0].read_bytes().decode("latin-1"), image.getexif()
    names = "GpsLatitude", "GpsLongitude", "RelativeAltitude", "GimbalYawDegree", "GimbalPitchDegree"
    pose = [logged(xmp, name)[0] for name in names]
    assert pose == pytest.approx(np.array(truth.pose(truth.duration / 2))[[0, 1, 2, 4, 5]].tolist(), abs=0.01)
    position = exif.get_ifd(0x8825)
    assert (exif[0x110], exif.get_ifd(0x8769)[0xA405], position[1], position[3]) == ("M3T", 40, "S", "W")
    degrees = [-np.dot(np.array(position[tag], float), (1, 1 / 60, 1 / 3600)) for tag in (2, 4)]
    assert degrees == pytest.approx(pose[:2], abs=1e-7)


def test_the_pair_stands_and_the_walker_walks(truth):
    start, later = truth.places(0), truth.places(10)
    assert truth.distances(*start[0], 0)[:2] == pytest.approx([0, 3], abs=0.01)
    assert (later - start) * METRES_A_DEGREE == pytest.approx(np.array([(0, 0)] * 3 + [(-10.83, 1.91)]), abs=0.02)
    assert (truth.distances(*later[3])[3], truth.distances(*later[3], 0)[3]) == pytest.approx((0, 11), abs=0.05)


def test_the_log_has_the_errors_of_the_plan(tmp_path):
    errors = {"yaw_error": 25, "yaw_drift": 0.5, "pitch_error": -2, "receiver_bias": (3, 0, 1), "receiver_drift": 0}
    flight = write_card(tmp_path, replace(NO_FILES, log_delay=0.3, log_rate=1, **errors)).flight
    log, true = flight.logged_pose(5.2), flight.true_pose(4)
    assert np.subtract(log[:2], true[:2]) * METRES_A_DEGREE == pytest.approx([0, 3], abs=0.01)
    assert np.subtract(log[2:6], true[2:6]) == pytest.approx([1, 18, 27, -2], abs=0.01)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"legs": 0}, "legs"),
        ({"size": (321, 256)}, "even"),
        ({"pitch": 0}, "pitch"),
        ({"relief": 20}, "clear the hills"),
    ],
)
def test_a_plan_that_cannot_be_flown_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        replace(PLAN, **change)


def test_a_folder_that_cannot_be_written_is_a_clear_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write a generated card"):
        write_card(tmp_path / "file", NO_FILES)
