"""Videos whose stored frames are not what a player shows."""

import csv
import struct
import sys
from fractions import Fraction

import numpy as np
import pytest

from commands import call_command
from ir_tracking.sources import open_source
from recordings import numbered, pyav, write_video

av = pyav()

SHOWN = {  # a, b, c and d of the display matrix
    (-1, 0, 0, 1): np.fliplr,
    (1, 0, 0, -1): np.flipud,
    (-1, 0, 0, -1): lambda image: np.rot90(image, 2),
    (0, 1, -1, 0): lambda image: np.rot90(image, -1),
    (0, -1, 1, 0): np.rot90,
    (0, 1, 1, 0): np.transpose,
    (0, -1, -1, 0): lambda image: np.rot90(image, 2).T,
}


def matrix(a, b, c, d):
    return struct.pack(">9i", a << 16, b << 16, 0, c << 16, d << 16, 0, 0, 0, 1 << 30)


def displayed(file, *numbers):
    """The track's matrix comes after the movie's."""
    before, _, after = file.read_bytes().rpartition(matrix(1, 0, 0, 1))
    file.write_bytes(before + matrix(*numbers) + after)
    return file


@pytest.fixture(params=["PyAV", "OpenCV"])
def reader(request, monkeypatch):
    """Call it once the files are written."""
    return lambda: request.param == "OpenCV" and monkeypatch.setitem(sys.modules, "av", None)


def test_frames_are_turned_and_mirrored_as_a_player_shows_them(tmp_path, reader):
    stored = numbered(5)
    stored[:8, :8] = 220
    frames = [av.VideoFrame.from_ndarray(stored, "gray")] * 2
    files = [displayed(write_video(tmp_path / f"{each}.mp4", "libx264", [0, 40], frames), *each) for each in SHOWN]
    reader()
    for file, show in zip(files, SHOWN.values(), strict=True):
        np.testing.assert_array_equal(
            [each.image[..., 1] > 140 for each in open_source(file)], [show(stored) > 140] * 2
        )


@pytest.mark.parametrize(("turn", "shape"), [((1, 0, 0, 1), Fraction(8, 3)), ((0, 1, -1, 0), Fraction(3, 8))])
def test_the_video_of_anamorphic_footage_has_its_shape(tmp_path, reader, turn, shape):
    file = displayed(write_video(tmp_path / "a.mp4", times_ms=[0, 40], **{"x264-params": "sar=4/3"}), *turn)
    reader()
    assert call_command("track", file, "--box", "4,4,12,12", "--video", "out.mp4", cwd=tmp_path).returncode == 0
    with av.open(str(tmp_path / "out.mp4")) as video:
        stream = video.streams.video[0]
        assert Fraction(stream.width, stream.height) * (stream.sample_aspect_ratio or 1) == shape


@pytest.mark.parametrize(("name", "codec", "layout"), [("a.mkv", "ffv1", "yuv422p"), ("a.avi", "rawvideo", "yuyv422")])
def test_double_frames_in_a_video_give_their_temperatures(tmp_path, monkeypatch, name, codec, layout):
    counts = np.random.default_rng(0).integers(64 * 290, 64 * 295, (192, 256))
    counts[20:32, 20:32] = round(64 * 310.15)
    words = np.vstack([0x8000 + (counts - 64 * 290) // 8, counts]).astype("<u2")
    frame = av.VideoFrame.from_ndarray(words.view(np.uint8).reshape(384, 256, 2), "yuyv422")
    file = write_video(tmp_path / name, codec, [0], [frame], layout)
    np.testing.assert_array_equal([sample.image for sample in open_source(file)], [counts])

    call_command("track", file, "--box", "20,20,12,12", "--params", "p2pro", cwd=tmp_path)
    rows = csv.DictReader((tmp_path / "tracks.csv").read_text().splitlines())
    assert [float(row["peak_temperature"]) for row in rows] == pytest.approx([37], abs=0.05)
    monkeypatch.setitem(sys.modules, "av", None)
    assert "counts" in open_source(file).warnings[0]
