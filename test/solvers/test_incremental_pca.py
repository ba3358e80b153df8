import numpy as np
import pytest

from ir_tracking.solvers.incremental_pca import Subspace, extend_subspace

SAMPLES = np.random.default_rng(0).normal(size=(16, 30)) + np.linspace(0, 3, 16)[:, None]


def learn(samples, forgetting, rank):
    subspace = Subspace.of(samples[0])
    for batch in samples[1:].reshape(-1, 5, samples.shape[1]):
        subspace = extend_subspace(subspace, batch, forgetting, rank)
    return subspace


def test_it_equals_the_pca_of_all_the_samples():
    subspace, (_, values, basis) = learn(SAMPLES, 1, 30), np.linalg.svd(SAMPLES - SAMPLES.mean(axis=0))
    np.testing.assert_allclose(subspace.mean, SAMPLES.mean(axis=0))
    np.testing.assert_allclose(subspace.values, values[:15])
    np.testing.assert_allclose(np.abs(subspace.basis @ basis[:15].T), np.eye(15), atol=1e-8)
    assert subspace.errors(SAMPLES) == pytest.approx(np.zeros(16), abs=1e-9)
    assert subspace.errors(subspace.mean + 2 * basis[20:21]) == pytest.approx([4])


def test_forgetting_lets_the_mean_follow_a_change():
    samples = np.repeat([[0.0, 0], [1, 1]], [51, 50], axis=0)
    assert learn(samples, 1, 2).mean == pytest.approx([50 / 101] * 2)
    assert learn(samples, 0.5, 2).mean == pytest.approx([1, 1], abs=0.01)
