import numpy as np

from ir_tracking.core import Box, Frame, Status
from ir_tracking.imaging.contrast import to_display
from ir_tracking.imaging.drawing import annotate
from ir_tracking.pipeline import Track


def test_a_narrow_band_stays_readable_beside_stuck_pixels_and_something_hot():
    counts = np.tile(np.arange(7800, 8000, dtype=np.uint16), (100, 1))
    counts[0, :2], counts[90:, :20] = (0, 16383), 12000
    row = to_display(counts)[50].astype(int)
    assert row[-1] - row[0] > 90
    assert np.diff(row).min() >= 0


def test_a_flat_frame_is_grey():
    assert (to_display(np.full((4, 4), 7.5, np.float32)) == 128).all()


def test_each_status_has_its_own_colour_and_the_target_stays_uncovered():
    frame, edges = Frame(np.zeros((80, 120), np.uint8)), set()
    for status in Status:
        picture = annotate(frame, [Track(1, "ünï", Box(40, 30, 10, 20), 1.0, status)])
        assert not picture[30:50, 40:50].any()
        edges.add(tuple(picture[40, 39]))
    assert len(edges - {(0, 0, 0)}) == 3
