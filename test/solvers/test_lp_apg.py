import numpy as np
import pytest
from scipy.optimize import minimize

from ir_tracking.solvers.lp_apg import LpProblem, lipschitz_constant, lp_apg
from ir_tracking.solvers.proximal_gradient import shrink

RNG = np.random.default_rng(0)
TEMPLATES, CANDIDATES = np.split((RNG.normal(size=20) + 0.5 * RNG.normal(size=(7, 20))) / 5, [4])


@pytest.mark.parametrize("energy", [0.0, 10.0])
def test_l1_agrees_with_a_general_optimiser(energy):
    codes, trivial = lp_apg(TEMPLATES, CANDIDATES, LpProblem(0.1, 0.02, energy), iterations=5000)
    atoms = np.vstack([TEMPLATES, np.eye(20), -np.eye(20)])
    prices = np.repeat([0.1, 0.02], [4, 40])
    for candidate, code, pixels in zip(CANDIDATES, codes, trivial, strict=True):

        def cost(a, candidate=candidate):
            return np.square(candidate - a @ atoms).sum() / 2 + prices @ a + energy * np.square(a[4:]).sum() / 2

        best = minimize(
            cost, np.zeros(44), method="SLSQP", bounds=[(0, None)] * 44, options={"ftol": 1e-14, "maxiter": 999}
        ).x
        np.testing.assert_allclose(code, best[:4], atol=1e-4)
        np.testing.assert_allclose(pixels, best[4:24] - best[24:], atol=1e-4)


def test_lp_follows_algorithm_1_line_by_line():
    problem, lipschitz = LpProblem(0.1, 0.3, 2.0, p=0.5), 9.0
    dictionary, y = np.vstack([TEMPLATES, np.eye(20)]).T, CANDIDATES[0]
    alpha = before = np.zeros(24)
    t = t_before = 1
    for _ in range(6):
        beta = alpha + (t_before - 1) / t * (alpha - before)
        g = beta - dictionary.T @ (dictionary @ beta - y) / lipschitz
        on_templates = np.maximum(0, g[:4] - 0.1 / lipschitz)
        on_pixels = shrink(g[4:] - 2.0 * beta[4:] / lipschitz, 0.3 / lipschitz, 0.5)
        before, alpha = alpha, np.concatenate([on_templates, on_pixels])
        t_before, t = t, (1 + np.sqrt(1 + 4 * t**2)) / 2
    codes, trivial = lp_apg(TEMPLATES, CANDIDATES, problem, iterations=6, lipschitz=lipschitz)
    assert trivial[0].any()
    np.testing.assert_allclose(np.concatenate([codes[0], trivial[0]]), alpha, atol=1e-12)


def test_the_lipschitz_constant_is_the_hessians_largest_eigenvalue():
    atoms = np.vstack([TEMPLATES, np.eye(20)])
    hessian = atoms @ atoms.T + np.diag(np.repeat([0, 10], [4, 20]))
    assert lipschitz_constant(TEMPLATES, 10) == pytest.approx(np.linalg.eigvalsh(hessian)[-1])
