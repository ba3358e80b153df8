"""Finding where the target is, and starting there."""

import sys

import cv2
import numpy as np
import pytest

from benchmarks.camera_files import flir_frame
from ir_tracking import create_tracker
from ir_tracking.cli.main import main
from ir_tracking.outputs import read_tracks
from ir_tracking.pipeline import Pipeline
from ir_tracking.sources import open_source
from recordings import numbered, pyav, write_video
from support import read_rows, read_video


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Gives all that it printed."""
    monkeypatch.chdir(tmp_path)

    def command(*words, status=0):
        returned, printed = main(lambda: False, [str(word) for word in words]), capsys.readouterr()
        assert returned == status, printed.err
        return printed.out + printed.err

    return command


def test_the_picture_shows_that_frame_in_place_under_its_rulers(command, tmp_path):
    np.save("a.npy", [7000 + numbered(number).astype(np.uint16) // 20 for number in range(60)])
    printed = command("frame", "a.npy", "--start", "1s")
    assert all(
        fact in printed for fact in ("96 x 48 px", "16-bit grey", "30 Hz", "60 frames, 0:02.0", "frame 30 at 1.000 s")
    )
    picture, zoom = cv2.imread("frame.png", cv2.IMREAD_GRAYSCALE), 1280 // 96
    left, top = int((picture[-45] < 250).argmax()), 34
    warm = np.flatnonzero(picture[top + 22 * zoom + 5, left : left + 96 * zoom] > 220)
    assert (warm[0] / zoom, (warm[-1] + 1) / zoom) == (30, 46)
    assert picture[25, left + 30 * zoom] < 100 < picture[25, left + 31 * zoom]  # a long tick at 30


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--start", 40], "its frames are 0 to 39"), (["--start", "x"], "such as 6.5s"), (["--output", "a.gif"], ".png")],
)
def test_a_mistake_writes_no_picture(command, sequence, tmp_path, flags, message):
    assert message in command("frame", sequence, *flags, status=1)
    assert not list(tmp_path.iterdir())


def test_a_span_keeps_the_sources_numbers_and_starts_from_the_label_there(command, sequence, clip, tmp_path):
    printed = command("track", sequence, "--start", 10, "--end", "0.5s", "--mot", "a.txt", "--survey", "a.html")
    rows = list(read_tracks("tracks.csv"))
    assert [(frame, round(stamp * 30)) for frame, stamp, _ in rows] == [(frame, frame) for frame in range(10, 16)]
    assert rows[0][2].box == pytest.approx(clip[10].truth, abs=1e-3)
    assert ("in 6 of 6" in printed, "Note" in printed, (tmp_path / "a.txt").read_text()[:3]) == (True, False, "11,")
    page = (tmp_path / "a.html").read_text()
    for words in ("10 to 15", "--from:0.333;", "before 0:00.3 was not searched", "after 0:00.5 was not searched"):
        assert words in page


def test_a_click_starts_what_the_nodes_click_starts(command, sequence, clip):
    x, y = clip[20].truth.centre
    command("track", sequence, "--start", 20, "--click", f"{x},{y}", "--click", f"{x + 1},{y}")
    pipeline = Pipeline(create_tracker)
    pipeline.process(*clip[20][:2])
    pipeline.start_at(x, y)
    expected = [pipeline.process(*sample[:2]).tracks[0].box for sample in clip[21:]]
    rows = list(read_tracks("tracks.csv"))
    assert [frame for frame, *_ in rows] == list(range(20, 40))
    np.testing.assert_allclose([track.box for *_, track in rows[1:]], expected, atol=1e-3)
    assert "lies outside the 160 x 120 frame" in command("track", sequence, "--click", "-5,5", status=1)


def test_a_radiometric_file_gives_temperatures_with_no_setting_and_through_a_bag(command, tmp_path):
    frames = [flir_frame(17000 + 10 * numbered(number).astype(int), 40 * number) for number in range(8)]
    (tmp_path / "a.seq").write_bytes(b"".join(frames))
    assert "radiometric, from" in command("frame", "a.seq")
    command("track", "a.seq", "--box", "0,16,16,16", "--params", "8bit")
    rows, hottest = read_rows(tmp_path / "tracks.csv"), next(iter(open_source("a.seq"))).image.max() / 100 - 273.15
    assert [float(row["peak_temperature"]) for row in rows] == pytest.approx([hottest] * 8, abs=0.006)
    pytest.importorskip("rosbags", reason="rosbags comes from pip only")
    command("convert", "a.seq", "bag", "--compress")
    command("track", "bag", "--box", "0,16,16,16", "--params", "8bit")
    assert read_rows(tmp_path / "tracks.csv") == rows


def test_the_video_is_h264_for_browsers_with_the_sources_times_and_colours(command, tmp_path):
    av, times = pyav(), [0, 40, 80, 1480, 1520]
    red = av.VideoFrame.from_ndarray(np.dstack([numbered(9)[:47] * share for share in (0, 0, 1)]), "bgr24")
    write_video(tmp_path / "a.mkv", "ffv1", times, [red] * 5, "bgr0")
    for flags, is_red in ([], False), (["--keep-colours"], True):
        command("track", "a.mkv", "--box", "70,5,9,9", "--video", "out.mp4", *flags)
        blue, _, red_level = read_video(tmp_path / "out.mp4")[0][24 * 6, 17 * 6].astype(int)
        assert (red_level - blue > 150) == is_red
    with av.open("out.mp4") as video:
        stream = video.streams.video[0]
        assert (stream.codec_context.name, stream.codec_context.pix_fmt) == ("h264", "yuv420p")
        assert [round(1000 * frame.time) for frame in video.decode()] == times
    content = (tmp_path / "out.mp4").read_bytes()
    assert content.index(b"moov") < content.index(b"mdat")


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".mov", ".avi"])
@pytest.mark.parametrize("has_pyav", [True, False])
def test_every_kind_of_video_has_every_frame(command, sequence, tmp_path, monkeypatch, suffix, has_pyav):
    if not has_pyav:
        monkeypatch.setitem(sys.modules, "av", None)
    command("track", sequence, "--end", 4, "--rate", 0.25, "--video", f"a{suffix}")
    assert len(read_video(tmp_path / f"a{suffix}")) == 5


def test_the_summary_and_the_page_go_by_the_stamps_when_the_rate_drops(command, tmp_path):
    times = [round(100 * index / 3) for index in range(15)] + list(range(500, 2000, 100))
    frames = [pyav().VideoFrame.from_ndarray(numbered(number), "gray") for number in range(30)]
    write_video(tmp_path / "a.mkv", "ffv1", times, frames, "gray")
    assert "0:00 to 0:02, seen for 2.0 s" in command("track", "a.mkv", "--box", "0,16,16,16", "--survey", "a.html")
    assert "<dt>Seen for</dt><dd>2.0 s</dd>" in (tmp_path / "a.html").read_text("utf-8")
