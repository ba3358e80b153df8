import csv

import cv2
import numpy as np
import pytest

from commands import call_command
from ir_tracking.core import Box, Detection, Frame
from ir_tracking.detectors.network.detector import NetworkDetector
from ir_tracking.pipeline import PipelineSettings
from ir_tracking.runner.stills import StillSearch
from ir_tracking.sources import open_source
from photo_files import ground, write_photo

SPOTS = [(40, 50)], [], [(110, 30), (60, 90)]


@pytest.fixture
def track(tmp_path):
    def run(*words):
        done = call_command("track", *words, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done, list(csv.DictReader((tmp_path / "tracks.csv").read_text().splitlines()))

    return run


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "photos").mkdir()
    return tmp_path / "photos"


def centres(rows):
    places = ([float(row[name]) for name in ("frame", "x", "y", "width", "height")] for row in rows)
    return np.array(sorted((frame, x + w / 2, y + h / 2) for frame, x, y, w, h in places))


@pytest.mark.parametrize("paint", [np.copy, np.invert, lambda grey: cv2.applyColorMap(grey, cv2.COLORMAP_JET)])
def test_each_photograph_is_searched_alone(folder, track, paint):
    for number, spots in enumerate(SPOTS):
        write_photo(folder / f"{number}.jpg", paint(ground(number, spots=spots)))
    done, rows = track(folder, "--set", "use_network=false")
    np.testing.assert_allclose(centres(rows), [(0, 40, 50), (2, 60, 90), (2, 110, 30)], atol=1.5)
    assert [row["id"] for row in rows] == ["1", "2", "3"]
    assert "3 detections in 2 of 3 photographs" in done.stdout


def test_a_spot_that_the_network_misses_is_reported_without_a_label(monkeypatch):
    monkeypatch.setattr(NetworkDetector, "_detect", lambda *_: [])
    picture = Frame((ground(spots=[(40, 50)]) * 0.5 + ground() * 0.5).astype(np.uint8))
    [(box, label, _)] = StillSearch(PipelineSettings()).find(picture)
    assert (box.contains(40, 50), label) == (True, "")
    assert StillSearch(PipelineSettings(classes="person")).find(picture) == []


def test_the_network_searches_a_doubled_picture_at_the_sensors_size(monkeypatch):
    def detect(_, frame):
        return [Detection(Box(*cv2.minMaxLoc(frame.pixels)[3], 8, 8), "person", 0.9)]

    monkeypatch.setattr(NetworkDetector, "_detect", detect)
    counts, search = ground(size=(640, 512)).astype(np.uint16) * 16, StillSearch(PipelineSettings(acquire="network"))
    counts[300, 200] = 3000
    assert search.find(Frame(cv2.resize(counts, None, fx=2, fy=2)))[0].box == (400, 600, 16, 16)
    assert search.find(Frame(np.tile(counts, (2, 2))))[0].box == (200, 300, 8, 8)


def test_detections_give_rows_at_once_and_a_damaged_photograph_is_named(tmp_path, folder, track):
    files = [write_photo(folder / f"{number}.jpg", ground(number), exposure={0xA405: 40}) for number in range(3)]
    files[1].write_bytes(files[1].read_bytes()[:-900])
    (tmp_path / "det.txt").write_text("1,-1,76,60,8,8,0.4\n3,-1,100,90,6,6,0.9\n")
    done, rows = track(folder, "--detections", "det.txt")
    np.testing.assert_array_equal(centres(rows), [(0, 80, 64), (2, 103, 93)])
    assert (float(rows[0]["latitude"]), float(rows[0]["longitude"])) == pytest.approx((47.5, -12.25), abs=5e-6)
    assert "1.jpg is damaged" in done.stderr


def test_one_photograph_is_a_source(folder, track):
    done, rows = track(write_photo(folder / "a.jpg", ground(spots=[(40, 50)])))
    np.testing.assert_allclose(centres(rows), [(0, 40, 50)], atol=2)
    assert "Searched 1 photograph" in done.stdout


def test_plain_pictures_stay_a_sequence_and_a_warning_names_the_flag(tmp_path, folder, track):
    for number in range(3):
        cv2.imwrite(str(folder / f"{number}.png"), ground(number, spots=[(30 + 45 * number, 50)]))
    quick = "--set", "use_network=false"
    done, _ = track(folder, *quick, "--survey", "survey.html")
    assert "Tracked 3 frames" in done.stdout
    assert "--stills" in done.stderr
    assert "--stills" in (tmp_path / "survey.html").read_text()
    assert [track(folder, *quick, flag)[0].stderr for flag in ("--sequence", "--box=24,44,12,12")] == ["", ""]
    done, rows = track(folder, *quick, "--stills")
    assert (done.stderr, len(rows)) == ("", 3)


def test_a_box_is_followed_through_photographs(folder, track):
    for number in range(3):
        write_photo(folder / f"{number}.jpg", ground(spots=[(40 + number, 50)]))
    assert [row["id"] for row in track(folder, "--box", "34,44,12,12")[1]] == ["1"] * 3
    assert "leave one out" in call_command("track", folder, "--box=34,44,12,12", "--stills", cwd=folder).stderr


@pytest.mark.parametrize("camera", ["m3t", "m2ea"])
def test_a_real_photograph_of_empty_ground_gives_its_counts_and_few_finds(data, camera):
    counts = next(iter(open_source(data / "drones/photos" / camera))).image
    assert 18_000 < counts.min() < counts.max() < 21_000
    assert len(StillSearch(PipelineSettings()).find(Frame(counts))) <= 1
