import numpy as np
import pytest

from ir_tracking.imaging.features import gradient_histograms, level_histograms, pattern_histograms

ROWS, COLUMNS = np.mgrid[:11, :11].astype(np.float32)


def test_a_level_is_shared_between_its_two_bins():
    histograms = level_histograms(np.array([-1, 2.25 / 31, 2], np.float32).reshape(3, 1, 1))
    expected = np.zeros((3, 32))
    expected[0, 0], expected[1, 2:4], expected[2, 31] = 1, (0.75, 0.25), 1
    np.testing.assert_allclose(histograms, expected, atol=2e-3)


@pytest.mark.parametrize(("degrees", "shares"), [(0, {0: 1}), (40, {2: 1}), (220, {2: 1}), (170, {8: 0.5, 0: 0.5})])
def test_a_ramp_fills_its_orientation_in_every_cell(degrees, shares):
    ramp = np.cos(np.radians(degrees)) * COLUMNS + np.sin(np.radians(degrees)) * ROWS
    cell = [18 * shares.get(orientation, 0) for orientation in range(9)]
    np.testing.assert_allclose(gradient_histograms(ramp[None].astype(np.float32)).reshape(9, 9), [cell] * 9, atol=0.3)


def test_patterns_ignore_gain_and_tell_directions_apart():
    histograms = pattern_histograms(np.array([COLUMNS, 3 * COLUMNS + 9, ROWS, -COLUMNS, COLUMNS % 2]))
    assert histograms.max(axis=1)[:4].tolist() == [81] * 4
    first, scaled, down, reverse, _ = histograms.argmax(axis=1)
    assert first == scaled
    assert len({0, first, down, reverse}) == 4
    assert histograms[4, 0] == 36  # a valley between two ridges is not uniform
