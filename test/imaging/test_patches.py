import numpy as np
import pytest

from ir_tracking.core import Frame
from ir_tracking.imaging.patches import centre_weights, normalise, sample_patches

# Pixels come in equal pairs, so that none looks stuck.
IMAGE = np.random.default_rng(0).integers(7000, 9000, (60, 40)).astype(np.uint16).repeat(2, axis=1)


def patch(region, shape, image=IMAGE, **options):
    return sample_patches(Frame(image), np.array([region], float), shape, **options).reshape(shape)


def test_a_box_on_whole_pixels_gives_those_pixels():
    np.testing.assert_allclose(patch((14, 23, 8, 6, 0, 0), (6, 8)), IMAGE[20:26, 10:18])


def test_smoothing_gives_the_mean_under_each_sample():
    means = IMAGE[20:32, 10:22].reshape(4, 3, 4, 3).mean(axis=(1, 3))
    np.testing.assert_allclose(patch((16, 26, 12, 12, 0, 0), (4, 4)), means, atol=0.01)
    np.testing.assert_allclose(patch((16, 26, 12, 12, 0, 0), (4, 4), smooth=False), IMAGE[21:32:3, 11:22:3])


def test_smoothing_mends_a_stuck_pixel_and_keeps_a_tiny_target():
    image = np.full((60, 80), 8000, np.uint16)
    image[22, 12], image[23, 16], image[24, 12:14] = 16383, 0, 8100
    assert np.argwhere(patch((14, 23, 8, 6, 0, 0), (6, 8), image) != 8000).tolist() == [[4, 2], [4, 3]]


def test_skew_moves_the_lower_rows_sideways():
    columns = np.tile(np.arange(80.0), (60, 1))
    np.testing.assert_allclose(np.diff(patch((40, 30, 4, 4, 0.5, 0), (4, 4), columns), axis=0), 0.5)


def test_the_edge_repeats_beyond_the_frame():
    np.testing.assert_allclose(patch((0, 2, 4, 4, 0, 0), (4, 4)), IMAGE[:4, [0, 0, 0, 1]])
    np.testing.assert_allclose(patch((500, 500, 4, 4, 0, 0), (4, 4)), IMAGE[-1, -1])


@pytest.mark.parametrize("weights", [None, centre_weights((4, 4), 2.0)])
def test_normalising_removes_gain_and_offset(weights):
    rows = np.random.default_rng(0).integers(0, 50, (3, 16)).astype(np.float32)
    np.testing.assert_allclose(normalise(3 * rows + 30000, weights), normalise(rows, weights), atol=1e-6)
    np.testing.assert_allclose(np.linalg.norm(normalise(rows, weights), axis=1), 1, atol=1e-6)


def test_a_flat_patch_becomes_zeros_despite_rounding():
    flat = patch((30.3, 30.7, 37, 23, 0, 0), (10, 10), np.full((60, 80), 7919, np.uint16))
    assert not normalise(flat.reshape(1, -1)).any()
