import numpy as np
import pytest
from scipy.optimize import minimize

from ir_tracking.solvers.low_rank_sparse import SplitProblem, shrink_singular_values, split_low_rank_sparse

RNG = np.random.default_rng(0)
STACKS = RNG.uniform(0.8, 1.2, (2, 4, 1)) * RNG.normal(size=(2, 1, 12)) + 0.05 * RNG.normal(size=(2, 4, 12))
STACKS[:, -1, 3:7] += 2


def test_the_gram_matrix_gives_what_the_svd_gives():
    left, values, right = np.linalg.svd(STACKS, full_matrices=False)
    kept = np.maximum(values - 0.5, 0)
    shrunk, norms = shrink_singular_values(STACKS, 0.5)
    np.testing.assert_allclose(shrunk, left * kept[:, None] @ right, atol=1e-10)
    np.testing.assert_allclose(norms, kept.sum(axis=1))


@pytest.mark.parametrize("gamma", [0.0, 0.05, 1.0])
def test_agrees_with_a_general_optimiser(gamma):
    alpha, beta = 0.6, 0.1
    split = split_low_rank_sparse(STACKS, SplitProblem(alpha, beta, gamma), rounds=500, iterations=30, tolerance=1e-9)
    p, q = np.diff(np.eye(4)), np.diff(np.eye(12), axis=0)  # eq. 13, with patches as columns
    for index, stack in enumerate(STACKS):

        def cost(parts, stack=stack):
            # The best T for this S leaves the Huber function of the singular values.
            s = (parts[:48] - parts[48:]).reshape(12, 4)
            values = np.linalg.svd(stack.T - s, compute_uv=False)
            fit = np.where(values < alpha, values**2 / 2, alpha * values - alpha**2 / 2).sum()
            return fit + beta * parts.sum() + gamma * (np.square(s @ p).sum() + np.square(q @ s).sum())

        best = minimize(
            cost, np.zeros(96), method="SLSQP", bounds=[(0, None)] * 96, options={"ftol": 1e-13, "maxiter": 999}
        )
        assert split.sparse[index].any()
        assert split.objective[index] == pytest.approx(best.fun, abs=1e-6)
        np.testing.assert_allclose(split.sparse[index].T.ravel(), best.x[:48] - best.x[48:], atol=5e-3)
    np.testing.assert_allclose(split.low_rank + split.sparse + split.residual, STACKS)
