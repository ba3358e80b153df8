import cv2
import numpy as np
import pytest

from ir_tracking.core import Frame
from ir_tracking.imaging.stillness import StillPicture
from ir_tracking.imaging.ties import Moment, VideoTies

RNG = np.random.default_rng(0)
GROUND = cv2.resize(RNG.normal(100, 2, (40, 60)).astype(np.float32), (480, 320), interpolation=cv2.INTER_CUBIC)
STRIPES = RNG.normal(0, 2, 320).astype(np.float32)


def picture(shift):
    return GROUND[:256, shift : shift + 320] + STRIPES


def test_ties_follow_faint_ground_behind_a_sensors_stripes():
    ties = VideoTies()
    for number in range(4):
        ties.add(Moment(number, number * 10**8, (320, 256)), Frame(picture(3 * number)))
    (tie,) = ties.finish()
    assert np.median(tie.pixels[:, 2:] - tie.pixels[:, :2], axis=0) == pytest.approx((-9, 0), abs=0.2)


def test_a_still_picture_bears_coding_noise_but_no_target():
    still, with_target = StillPicture(Frame(picture(0))), picture(0)
    with_target[100:104, 100:104] += 15
    assert still.is_repeated_in(Frame(picture(0) + np.random.default_rng(1).normal(0, 1, (256, 320))))
    assert not still.is_repeated_in(Frame(with_target))
