import numpy as np
import pytest

from ir_tracking.solvers.proximal_gradient import shrink

GRID = np.linspace(-4, 4, 160001)
INPUTS = np.linspace(-3, 3, 121)


def brute_force(penalty):
    """The y that minimises (y - x)^2 / 2 + penalty(y), for each input x."""
    return np.array([GRID[np.argmin((GRID - x) ** 2 / 2 + penalty)] for x in INPUTS])


def test_with_p_1_it_is_the_true_minimiser():
    np.testing.assert_allclose(shrink(INPUTS, 0.4), brute_force(0.4 * np.abs(GRID)), atol=1e-4)


@pytest.mark.parametrize("p", [0.0, 0.5, 0.8])
def test_it_is_the_printed_formula(p):
    x = INPUTS[np.abs(INPUTS) > 1e-9]
    printed = np.sign(x) * np.maximum(np.abs(x) - (1 / 0.4) ** (p - 2) * np.abs(x) ** (p - 1), 0)
    np.testing.assert_allclose(shrink(x, 0.4, p), printed, atol=1e-12)
    assert shrink(np.zeros(1), 0.4, p) == 0


def test_with_p_one_half_it_differs_from_the_true_minimiser_as_the_manual_says():
    weight = 0.4
    true, ours = brute_force(weight * np.sqrt(np.abs(GRID))), shrink(INPUTS, weight, 0.5)
    jump, size = 1.5 * weight ** (2 / 3), np.abs(INPUTS)
    assert not true[size < jump].any()
    assert np.abs(true[size > jump]).min() >= weight ** (2 / 3)
    assert not ours[size <= weight].any()
    assert ours[size > weight + 1e-9].all()
    # Far out, ours takes off weight^1.5 / sqrt(x), and the true minimiser weight / (2 sqrt(x)).
    assert (3 - ours[-1]) / (3 - true[-1]) == pytest.approx(2 * np.sqrt(weight), rel=0.03)
