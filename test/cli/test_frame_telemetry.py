import re

import pytest

from commands import call_command
from drone_files import as_srt, cues, write_clip


@pytest.fixture
def frame(tmp_path):
    def frame(subtitles, *words):
        write_clip(tmp_path / "a.mp4").with_suffix(".srt").write_text(subtitles)
        return call_command("frame", "a.mp4", *words, cwd=tmp_path)

    return frame


def test_the_latitude_comes_first_and_is_that_frames(frame):
    printed = frame(as_srt(cues()), "--start", "1s").stdout
    assert re.findall(r"-?\d+\.\d{6}\b", printed) == ["47.500100", "-8.250000"]
    assert ("yaw 76.8, pitch -49.1" in printed, "no place" in printed) == (True, False)


def test_what_is_missing_is_named_until_its_flag_supplies_it(frame):
    subtitles = as_srt(cues("GPS({latitude:.4f},-8.2500,0.0M) BAROMETER:45.5M"))
    assert re.search(r"steps of 11 m.*no place.*--pitch.*--yaw.*--focal-length", frame(subtitles).stdout, re.DOTALL)
    printed = frame(subtitles, "--pitch", "-49,5", "--yaw", "-10", "--fov", "60", "--distortion", "-0.3,0.1").stdout
    assert ("yaw -10.0, pitch -49.5" in printed, "k1 -0.3" in printed, "no place" in printed) == (True, True, False)


def test_unusable_subtitles_cost_the_picture_only_if_they_were_asked_for(frame):
    own, given = frame(""), frame("", "--telemetry", "a.srt")
    assert (own.returncode, "Wrote" in own.stdout, given.returncode != 0) == (0, True, True)
    assert all("a.srt has no position" in each.stderr for each in (own, given))
