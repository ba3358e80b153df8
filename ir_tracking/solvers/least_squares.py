"""How far candidates are from what templates can make."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Array


def least_squares_errors(templates: Array, candidates: Array, ridge: float = 0.0) -> Array:
    """For each row y of (N, d) `candidates`, the least |y - c @ templates|^2 + ridge * |c|^2 over all c."""
    if ridge:
        gram = (templates @ templates.T).astype(float) + ridge * np.eye(len(templates))
        overlaps = candidates @ templates.T
        explained = overlaps * (overlaps @ np.linalg.inv(gram))
    else:  # templates that are nearly alike leave the Gram matrix singular
        explained = np.square(candidates @ np.linalg.qr(templates.T)[0])
    return np.einsum("ij,ij->i", candidates, candidates) - explained.sum(axis=1)
