"""Sparse codes with no negative coefficient."""

from __future__ import annotations

import numpy as np
from scipy.optimize import nnls

from ir_tracking.core import Array

_ATOMS_PER_ROUND = 8
_TOLERANCE = 1e-7


def nonnegative_lasso(atoms: Array, targets: Array, sparsity: float) -> tuple[Array, Array]:
    """For each row t of `targets`, minimise |a @ atoms - t|^2 + sparsity * sum(a) over a >= 0.

    `atoms` is (N, d) and `targets` is (n, d). Returns the codes (n, N) and the squared errors (n,).

    A code uses few atoms, so each is solved on a working set, which grows by the atoms that break
    the optimality conditions until none does. The result is the minimum over all atoms.
    """
    atoms, targets = np.asarray(atoms, float), np.asarray(targets, float)
    gains = targets @ atoms.T - sparsity / 2
    codes = np.zeros_like(gains)
    working = np.zeros(gains.shape, bool)
    fits, descents = np.zeros_like(targets), gains.copy()
    while (unfinished := np.flatnonzero(descents.max(axis=1) > _TOLERANCE)).size:
        for row in unfinished:
            violators = np.flatnonzero(descents[row] > _TOLERANCE)
            working[row, violators[np.argsort(-descents[row, violators])[:_ATOMS_PER_ROUND]]] = True
            chosen = np.flatnonzero(working[row])
            codes[row, chosen] = code = _solve(atoms[chosen], gains[row, chosen])
            fits[row] = code @ atoms[chosen]
        descents[unfinished] = np.where(working[unfinished], 0, gains[unfinished] - fits[unfinished] @ atoms.T)
    return codes, np.square(fits - targets).sum(axis=1)


def _solve(atoms: Array, gains: Array) -> Array:
    """Minimise |a @ atoms|^2 - 2 a @ gains over a >= 0.

    With u the non-negative least-squares solution of [atoms.T; gains] u = (0, ..., 0, 1),
    a = u / (1 - gains @ u) meets the same optimality conditions, so no approximation is needed.
    """
    system = np.vstack([atoms.T, gains])
    last_axis = np.zeros(len(system))
    last_axis[-1] = 1
    solution, _ = nnls(system, last_axis, maxiter=30 * len(gains))
    return solution / (1 - gains @ solution)
