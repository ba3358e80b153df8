import numpy as np
import pytest

from ir_tracking import Box, Result, Status, Tracker

IMAGE = np.zeros((40, 60), np.uint8)


class Recorder(Tracker):
    def _start(self, frame, box):
        self.box, self.intervals = box, []

    def _update(self, frame, interval):
        self.intervals.append(interval)
        return Result(self.box, 1.0, Status.TRACKING)


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ((1, 2, 3), "four numbers"),
        ("1234", "four numbers"),
        (None, "four numbers"),
        ((1, 2, "wide", 4), "four numbers"),
        ((1, np.nan, 3, 4), "not finite"),
        ((1, 2, 0, 4), "too small"),
        ((9, 9, -3, 4), "too small"),
        ((60, 2, 5, 5), "outside the 60 x 40 frame"),
        ((-9, 2, 5, 5), "outside"),
        ((0, 0, 1e9, 5), "too large"),
    ],
)
def test_an_unusable_box_is_refused(box, cause):
    with pytest.raises(ValueError, match=cause):
        Recorder().start(IMAGE, box)


def test_a_box_becomes_plain_floats():
    box = Recorder().start(IMAGE, np.array([-2, 3, 8, 9], np.int16)).box
    assert box == Box(-2, 3, 8, 9)
    assert {type(value) for value in box} == {float}


def test_bad_stamps_repeat_the_last_good_interval():
    tracker = Recorder()
    tracker.start(IMAGE, (1, 1, 5, 5), stamp=10)
    for stamp in (10, 10.5, 10.5, 3, 3.25, None, 4, np.inf):
        tracker.update(IMAGE, stamp)
    assert tracker.intervals == [1 / 30, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25]


def test_a_frame_of_another_size_is_refused_and_does_no_harm():
    tracker = Recorder()
    tracker.start(IMAGE, (1, 1, 5, 5), stamp=0)
    with pytest.raises(ValueError, match="40 x 60, but tracking began on 60 x 40"):
        tracker.update(IMAGE.T, stamp=1)
    tracker.update(IMAGE, stamp=2)
    assert tracker.intervals == [2]


def test_update_needs_a_start():
    with pytest.raises(RuntimeError, match="start"):
        Recorder().update(IMAGE)


def test_a_status_is_its_text():
    assert Status.COASTING == "coasting" == str(Status.COASTING) == f"{Status.COASTING}"
