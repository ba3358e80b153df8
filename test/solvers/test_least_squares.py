import numpy as np
import pytest

from ir_tracking.solvers.least_squares import least_squares_errors


@pytest.mark.parametrize("ridge", [0.0, 3.0])
def test_agrees_with_lstsq(ridge):
    templates, candidates = np.split(np.random.default_rng(0).normal(size=(7, 20)), [4])
    system = np.vstack([templates.T, np.sqrt(ridge) * np.eye(4)])
    residuals = np.linalg.lstsq(system, np.vstack([candidates.T, np.zeros((4, 3))]), rcond=None)[1]
    np.testing.assert_allclose(least_squares_errors(templates, candidates, ridge), residuals)
