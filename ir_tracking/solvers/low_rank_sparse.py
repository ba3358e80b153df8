"""Split matrices into a low-rank part and a smooth, sparse part (Wan et al. 2018, section 3.3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.solvers.proximal_gradient import accelerate, shrink


@dataclass(frozen=True)
class SplitProblem:
    """Minimise |Y - T - S|^2 / 2 + alpha |T|_* + beta |S|_1 + gamma TV(S), which is eq. 14.

    TV is the sum of the squared differences between neighbours along both axes of S (eq. 12).
    """

    alpha: float
    beta: float
    gamma: float


class Split(NamedTuple):
    """Each field has a first axis of N. A patch is a row here, where the paper makes it a column."""

    low_rank: Array
    sparse: Array
    residual: Array  # eq. 15
    objective: Array  # eq. 14


def split_low_rank_sparse(
    observations: Array, problem: SplitProblem, rounds: int, iterations: int, tolerance: float = 0.0
) -> Split:
    """Solve for each matrix in (N, k, m) `observations`, by turns for T and for S (Algorithm 3, lines 6 to 10).

    A matrix is done once a round moves no entry of its S by more than `tolerance`. Each round's
    Algorithm 1 starts from the last round's S, not from 0; the problem is convex, so the end is the same.
    """
    sparse = np.zeros_like(observations)
    active = np.arange(len(observations))
    for _ in range(rounds):
        pending, before = observations[active], sparse[active]
        low_rank, _ = shrink_singular_values(pending - before, problem.alpha)
        sparse[active] = after = smooth_sparse_fit(pending - low_rank, before, problem, iterations, tolerance)
        active = active[np.abs(after - before).max(axis=(1, 2)) > tolerance]
        if not active.size:
            break
    low_rank, nuclear_norms = shrink_singular_values(observations - sparse, problem.alpha)
    residual = observations - low_rank - sparse
    variation = _energy(np.diff(sparse, axis=1)) + _energy(np.diff(sparse, axis=2))
    penalties = (
        problem.alpha * nuclear_norms + problem.beta * np.abs(sparse).sum(axis=(1, 2)) + problem.gamma * variation
    )
    return Split(low_rank, sparse, residual, _energy(residual) / 2 + penalties)


def shrink_singular_values(matrices: Array, threshold: float) -> tuple[Array, Array]:
    """Eq. 17, and each result's nuclear norm. With k far below m, the k x k Gram matrix gives the SVD cheaply."""
    squares, vectors = np.linalg.eigh((matrices @ matrices.transpose(0, 2, 1)).astype(float))
    values = np.sqrt(np.maximum(squares, threshold**2))
    projections = (vectors * (1 - threshold / values)[:, None, :]) @ vectors.transpose(0, 2, 1)
    return projections.astype(matrices.dtype) @ matrices, (values - threshold).sum(axis=1)


def smooth_sparse_fit(targets: Array, start: Array, problem: SplitProblem, iterations: int, tolerance: float) -> Array:
    """Minimise |targets - S|^2 / 2 + beta |S|_1 + gamma TV(S), which is eq. 18, by Algorithm 1."""
    lipschitz = 1 + 16 * problem.gamma
    between_rows, within_rows = _gradient_step(targets.shape[1], problem.gamma, lipschitz)
    between_rows, offset = between_rows.astype(targets.dtype), targets / lipschitz

    def step(sparse: Array) -> Array:
        moved: Array = between_rows @ sparse
        moved += offset
        moved += cv2.filter2D(
            sparse.reshape(-1, sparse.shape[2]), -1, within_rows, borderType=cv2.BORDER_REPLICATE
        ).reshape(sparse.shape)
        return shrink(moved, problem.beta / lipschitz)

    return accelerate(step, start, iterations, tolerance)


@lru_cache(maxsize=8)
def _gradient_step(rows: int, gamma: float, lipschitz: float) -> tuple[Array, Array]:
    """Its linear part is one small matrix, and a kernel for the neighbours within a row."""
    pull = 2 * gamma / lipschitz
    differences = np.diff(np.eye(rows), axis=0)
    between_rows = (1 - 1 / lipschitz - 2 * pull) * np.eye(rows) - pull * differences.T @ differences
    return between_rows, np.array([[pull, 0, pull]])


def _energy(matrices: Array) -> Array:
    return np.einsum("ijk,ijk->i", matrices, matrices)
