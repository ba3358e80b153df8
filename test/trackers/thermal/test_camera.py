"""The thermal tracker under a camera that rolls, zooms, looks away and switches its palette."""

import cv2
import numpy as np
import pytest

from ir_tracking import Box
from ir_tracking.sources.scene import Scene, Walker
from support import follow, score_of, with_images


@pytest.fixture(scope="module")
def stroll():
    return list(Scene(frames=60, walkers=(Walker((0.42, 0.6), (0.56, 0.62)),), tree_width=0).source())


def warped(sample, degrees=0.0, zoom=1.0):
    matrix = cv2.getRotationMatrix2D((170, 140), degrees, zoom)
    image = cv2.warpAffine(sample.image, matrix, sample.image.shape[::-1], borderMode=cv2.BORDER_REFLECT)
    size = np.hypot(*(matrix[:, :2] * sample.truth[2:]).T)
    return sample._replace(image=image, truth=Box.around(*matrix @ [*sample.truth.centre, 1], *size))


def test_the_upright_box_bounds_a_walker_whom_the_camera_turns_on_their_side(stroll):
    samples = [warped(sample, degrees=min(2 * index, 90)) for index, sample in enumerate(stroll)]
    results = follow("thermal", samples)
    assert {result.status for result in results} == {"tracking"}
    assert results[-1].box == pytest.approx(samples[-1].truth, abs=4)
    assert results[-1].box.w > 1.5 * results[-1].box.h


@pytest.mark.parametrize("zoom", [1.4, 2])
def test_a_zoom_that_switches_in_one_frame_and_back(stroll, zoom):
    samples = [warped(sample, zoom=zoom if 20 <= index < 40 else 1) for index, sample in enumerate(stroll)]
    results = follow("thermal", samples)
    assert {result.status for result in results} == {"tracking"}
    assert min(result.box.overlap(sample.truth) for result, sample in zip(results, samples, strict=True)) > 0.65


def test_white_hot_turns_black_hot_and_back(stroll):
    samples = stroll[:20] + with_images(stroll[20:40], lambda image: 16383 - image) + stroll[40:]
    assert {result.status for result in follow("thermal", samples)} == {"tracking"}
    assert score_of("thermal", samples).auc > 0.8
