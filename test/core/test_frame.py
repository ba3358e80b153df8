import numpy as np
import pytest

from ir_tracking.core import Frame, FrameError


@pytest.mark.parametrize("dtype", ["u1", "<u2", ">u2", "i2", "i4", "f2", "f4", "f8"])
@pytest.mark.parametrize("channels", [None, 1, 3, 4])
def test_values_are_kept(dtype, channels):
    grey = np.arange(12).reshape(3, 4) * 20
    image = grey if channels is None else np.dstack([grey] * channels)
    np.testing.assert_allclose(Frame(image.astype(dtype)).pixels, grey, atol=1e-3)


def test_colour_is_in_opencvs_order():
    assert Frame(np.array([[[255, 0, 0], [0, 0, 255]]], np.uint8)).pixels.tolist() == [[29, 76]]


def test_holes_take_the_scenes_level_and_the_image_is_untouched():
    image = np.array([[20, 21, np.nan], [np.inf, 22, -np.inf]], np.float32)
    assert Frame(image).pixels.tolist() == [[20, 21, 21], [21, 22, 21]]
    assert np.isnan(image[0, 2])


def test_pixels_are_read_only_but_the_image_stays_writable():
    image = np.zeros((2, 2), np.uint8)
    assert not Frame(image).pixels.flags.writeable
    assert image.flags.writeable


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (None, "NumPy array"),
        (np.zeros(5), "shape"),
        (np.zeros((4, 4, 2)), "shape"),
        (np.zeros((0, 4)), "4 x 0"),
        (np.zeros((1, 9000)), "8192"),
        (np.zeros((4, 4), complex), "complex"),
    ],
)
def test_what_is_no_frame_is_refused(image, cause):
    with pytest.raises(FrameError, match=cause):
        Frame(image)
