import numpy as np
import pytest
from scipy.optimize import minimize

from ir_tracking.solvers.nonnegative_lasso import nonnegative_lasso


def unit_rows(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


@pytest.mark.parametrize("sparsity", [0.01, 0.3, 1.0])
@pytest.mark.parametrize("spread", [0.1, 2.0])
def test_agrees_with_a_general_optimiser(sparsity, spread):
    rng = np.random.default_rng(1)
    look = rng.normal(size=40)
    atoms, targets = (unit_rows(look + spread * rng.normal(size=(count, 40))) for count in (120, 3))
    codes, errors = nonnegative_lasso(atoms, targets, sparsity)
    for target, code, error in zip(targets, codes, errors, strict=True):

        def cost(code, target=target):
            residual = code @ atoms - target
            return residual @ residual + sparsity * code.sum(), 2 * atoms @ residual + sparsity

        options = {"ftol": 1e-15, "maxiter": 2000}
        best = minimize(cost, np.zeros(120), method="SLSQP", jac=True, bounds=[(0, None)] * 120, options=options)
        assert code.min() >= 0
        assert error + sparsity * code.sum() == pytest.approx(best.fun, abs=1e-7)
        np.testing.assert_allclose(code, best.x, atol=2e-3)


def test_a_reversed_or_flat_atom_is_never_chosen():
    target = unit_rows(np.array([[1.0, -2, 1]]))
    codes, errors = nonnegative_lasso(np.vstack([-target, np.zeros(3)]), target, 0.1)
    assert not codes.any()
    assert errors == pytest.approx([1])


def test_identical_atoms_share_one_coefficient():
    target = unit_rows(np.array([[1.0, -2, 1]]))
    codes, _ = nonnegative_lasso(np.repeat(target, 60, axis=0), target, 0.5)
    assert codes.sum() == pytest.approx(0.75)
