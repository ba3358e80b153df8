"""Sparse codes with no negative coefficient."""

from __future__ import annotations

import numpy as np
from scipy.optimize import nnls

from ir_tracking.core import Array

_ATOMS_PER_ROUND = 24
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
    while True:
        fits = codes @ atoms
        descent = np.where(working, 0, gains - fits @ atoms.T)
        unfinished = np.flatnonzero(descent.max(axis=1) > _TOLERANCE)
        if not unfinished.size:
            return codes, np.square(fits - targets).sum(axis=1)
        for row in unfinished:
            steepest = np.argsort(-descent[row])[:_ATOMS_PER_ROUND]
            working[row, steepest[descent[row, steepest] > _TOLERANCE]] = True
            codes[row, working[row]] = _solve(atoms[working[row]], gains[row, working[row]])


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
