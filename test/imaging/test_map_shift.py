import cv2
import numpy as np

from ir_tracking.imaging.map_shift import shift_between


def ground(seed):
    return cv2.GaussianBlur(np.random.default_rng(seed).normal(0, 100, (100, 100)), (0, 0), 1.5)


def test_two_maps_that_share_a_strip():
    first, second = ground(0), np.roll(ground(0), (-4, 7), (0, 1))
    first[:, 60:] = second[:, :40] = np.nan
    assert shift_between(first, second, 20).tolist() == [7, -4]


def test_other_ground_and_an_orchard_give_no_shift():
    orchard = np.tile(ground(0)[:10, :10] - ground(0)[:10, :10].mean(), (10, 10))
    assert shift_between(ground(0), ground(1), 20) is None
    assert shift_between(orchard, orchard, 20) is None
    assert shift_between(np.zeros((100, 100)), ground(0), 20) is None
