import cv2
import numpy as np
import pytest

from ir_tracking.core import Frame
from ir_tracking.imaging.camera_motion import CameraWatch
from ir_tracking.imaging.windows import cut_window
from support import burn_text

RNG = np.random.default_rng(0)
WORLD = cv2.GaussianBlur(RNG.normal(0, 600, (712, 840)), (0, 0), 4)
STRIPES = RNG.normal(0, 15, 640)


def shot(x=0, y=0, gain=1.0, fire=False):
    counts = 8000 + gain * WORLD[100 - y : 612 - y, 100 - x : 740 - x] + STRIPES + RNG.normal(0, 3, (512, 640))
    counts[:80, :80] += 5000 * fire
    burn_text(counts, "2026-01-01 10:22:47", (300, 40), 9000)
    return Frame(counts.astype(np.uint16))


@pytest.mark.parametrize(
    ("x", "y", "gain", "fire"), [(0, 0, 1, True), (3, -2, 1, False), (-71, 44, 0.5, False), (12, 9, 2, True)]
)
def test_shift_and_gain_despite_stripes_text_and_fire(x, y, gain, fire):
    change = CameraWatch(shot()).observe(shot(x, y, gain, fire), 0.1)
    assert change.shift == pytest.approx([x, y], abs=1)
    assert change.gain == pytest.approx(gain, rel=0.1)


def test_frozen_and_blank_pictures_are_passed_over():
    first = shot()
    watch = CameraWatch(first)
    assert [watch.observe(frame, 0.25) for frame in (first, Frame(np.zeros((512, 640))))] == [None, None]
    change = watch.observe(shot(20, 0), 0.25)
    assert (change.interval, round(change.shift[0])) == (0.75, 20)


@pytest.mark.parametrize("side", [5, 32, 100, 400])
def test_a_window_lies_where_it_is_asked_for_at_any_scale(side):
    rows, columns = np.mgrid[:512, :640] + 0.5
    window = cut_window(Frame(columns + 2 * rows), np.array([300.25, 250.5]), np.array([side, side / 2]), (8, 16))
    places = [(np.arange(count) + 0.5) / count - 0.5 for count in (16, 8)]
    np.testing.assert_allclose(
        window, 300.25 + side * places[0] + 2 * (250.5 + side / 2 * places[1][:, None]), atol=0.7
    )
