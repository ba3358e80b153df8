"""Homographies: apply one, and fit one to matches of which many are wrong."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_SIMILARITY = 4  # the first unknowns: two of shift, scale and rotation. Two of shear and two of perspective follow.
_ROUNDS = 3
_OUTLIER = 3.5  # median misses
_CLEAR_NEED = 30.0  # chi-squared of the four further unknowns


def move(warp: Array, points: Array) -> Array:
    """Where a 3 x 3 homography takes points of shape (..., 2)."""
    mapped = np.asarray(points) @ warp[:, :2].T + warp[:, 2]
    return mapped[..., :2] / mapped[..., 2:]


def fit_warp(starts: Array, ends: Array, sharpness: Array, tolerance: float) -> tuple[Array, Array]:
    """The warp that most matches agree on to within `tolerance`, and which those are.

    It is a similarity, unless a homography fits clearly better. `starts` and `ends` are (N, 2), of the order of 1
    and around 0. `sharpness` is (N, 2, 2): the inverse of each match's covariance, up to one factor for all.
    """
    rough, chosen = cv2.estimateAffinePartial2D(
        starts, ends, ransacReprojThreshold=tolerance / 2, maxIters=100, confidence=0.999, refineIters=0
    )
    if rough is None:
        return np.eye(3), np.zeros(len(starts), bool)
    design, steps = _design(starts, ends), (ends - starts)[..., None]
    equations = np.concatenate([design, steps], axis=2)
    products = (equations.transpose(0, 2, 1) @ sharpness @ equations).reshape(len(starts), -1)
    sizes = sharpness[:, 0, 0] + sharpness[:, 1, 1]
    agree = chosen.ravel().astype(bool)
    weights = agree.astype(float)
    for count in (_SIMILARITY, *[8] * _ROUNDS):
        normal = (weights @ products).reshape(9, 9)
        unknowns = _solve(normal, count)
        last = np.append(unknowns, -1)
        misses = products @ np.outer(last, last).ravel()
        usual = max(np.sort(misses[agree])[agree.sum() // 2], 1e-4 * tolerance**2 * sizes.min())
        weights = np.square(np.maximum(1 - misses / (_OUTLIER**2 * usual), 0))
    simple = _solve(normal, _SIMILARITY)
    if (unknowns - simple) @ normal[:8, :8] @ (unknowns - simple) < _CLEAR_NEED * usual:
        unknowns = simple
    x, y, zoom, turn, stretch, skew, tilt_x, tilt_y = unknowns.tolist()
    warp = np.array([[1 + zoom + stretch, skew - turn, x], [skew + turn, 1 + zoom - stretch, y], [tilt_x, tilt_y, 1]])
    return warp, misses < tolerance**2 * sizes / 2


def _design(starts: Array, ends: Array) -> Array:
    """(N, 2, 8): how each unknown moves each match."""
    (x, y), one, zero = starts.T, np.ones(len(starts)), np.zeros(len(starts))
    across = [one, zero, x, -y, x, y, -x * ends[:, 0], -y * ends[:, 0]]
    down = [zero, one, y, x, -y, x, -x * ends[:, 1], -y * ends[:, 1]]
    return np.array([across, down]).transpose(2, 0, 1)


def _solve(normal: Array, count: int) -> Array:
    """The first `count` unknowns, and zero for the others. What the matches leave open stays near zero."""
    unknowns = np.zeros(8)
    unknowns[:count] = np.linalg.solve(
        normal[:count, :count] + 1e-5 * (normal[0, 0] + normal[1, 1]) * np.eye(count), normal[:count, 8]
    )
    return unknowns
