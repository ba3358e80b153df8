"""Principal components that follow a stream (Ross et al. 2008)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array

_NEGLIGIBLE = 1e-6  # a direction with less than this share of the energy is rounding


class Subspace(NamedTuple):
    mean: Array  # (d,)
    basis: Array  # (k, d), orthonormal rows
    values: Array  # (k,) singular values
    seen: float  # samples seen, less those forgotten

    @classmethod
    def of(cls, sample: Array) -> Subspace:
        return cls(sample, np.zeros((0, len(sample)), sample.dtype), np.zeros(0, sample.dtype), 1.0)

    def errors(self, samples: Array) -> Array:
        """The squared distance of each row of (N, d) `samples` from the subspace."""
        centred = samples - self.mean
        return np.einsum("ij,ij->i", centred, centred) - np.square(centred @ self.basis.T).sum(axis=1)


def extend_subspace(old: Subspace, batch: Array, forgetting: float, rank: int) -> Subspace:
    """Add the rows of `batch`. With no forgetting and enough rank, it equals the PCA of all rows so far."""
    added, kept = len(batch), forgetting * old.seen
    batch_mean = batch.mean(axis=0)
    # The scatter between the two means, which centring each part on its own leaves out.
    shift = np.sqrt(old.seen * added / (old.seen + added)) * (batch_mean - old.mean)
    rows = np.vstack([forgetting * old.values[:, None] * old.basis, batch - batch_mean, shift]).astype(batch.dtype)
    _, values, basis = np.linalg.svd(rows, full_matrices=False)
    rank = min(rank, int((values**2 > _NEGLIGIBLE * np.square(values).sum()).sum()))
    return Subspace((kept * old.mean + added * batch_mean) / (kept + added), basis[:rank], values[:rank], kept + added)
