"""How far candidates are from what templates can make."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Array


def least_squares_errors(templates: Array, candidates: Array, ridge: float = 0.0) -> Array:
    """For each row y of (N, d) `candidates`, the least |y - c @ templates|^2 + ridge * |c|^2 over all c."""
    _, values, basis = np.linalg.svd(templates, full_matrices=False)
    explained = np.square(candidates @ basis.T)
    if ridge:
        explained *= values**2 / (values**2 + ridge)
    return np.einsum("ij,ij->i", candidates, candidates) - explained.sum(axis=1)
