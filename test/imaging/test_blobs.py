import numpy as np
import pytest

from ir_tracking.core import Box, Frame
from ir_tracking.imaging.blobs import blob_in


def picture(*patches):
    pixels = np.random.default_rng(0).normal(7000, 3, (300, 400))
    for (x, y, w, h), warmth in patches:
        pixels[y : y + h, x : x + w] += warmth
    return Frame(pixels.astype(np.uint16))


@pytest.mark.parametrize("warmth", [80, -80])
@pytest.mark.parametrize("box", [(200, 150, 3, 2), (100, 80, 20, 45), (120, 60, 150, 130), (0, 270, 25, 30)])
def test_the_bounds_of_any_size_of_blob(box, warmth):
    place = Box.around(*Box(*box).centre, 4, 4)
    assert blob_in(picture((box, warmth)), place) == pytest.approx(box, abs=0.04 * max(box[2:]) + 0.5)


def test_a_blob_is_parted_from_the_warm_wall_that_it_touches():
    frame = picture(((0, 0, 400, 140), 50), ((190, 140, 12, 20), 120))
    assert blob_in(frame, Box(194, 150, 4, 4)) == (190, 140, 12, 20)


def test_noise_and_flat_pictures_have_no_blob():
    assert blob_in(picture(), Box(50, 50, 4, 4)) is None
    assert blob_in(Frame(np.zeros((1, 1))), Box(0, 0, 4, 4)) is None
