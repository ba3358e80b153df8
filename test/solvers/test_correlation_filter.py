import numpy as np
from scipy.linalg import lstsq

from ir_tracking.solvers.correlation_filter import CorrelationFilter, spectra_of


def convolution_matrix(sample):
    """Times a flat filter, it gives the flat response."""
    shifts = [(row, column) for row in range(sample.shape[1]) for column in range(sample.shape[2])]
    return np.array([np.roll(channel, shift, (0, 1)).ravel() for channel in sample for shift in shifts]).T


def test_agrees_with_plain_least_squares():
    rng = np.random.default_rng(0)
    samples, labels, penalty = rng.normal(size=(4, 4, 6, 8)), rng.normal(size=(3, 6, 8)), rng.uniform(0.5, 4, (6, 8))
    spectra = [spectra_of(sample) for sample in samples]
    solver = CorrelationFilter(2, penalty)
    for index, share in enumerate([1, 0.5, 0.2]):
        solver.add(spectra[index], labels[index], share)
    solver.improve(150)

    roots = np.sqrt([0.4, 0.4, 0.2])
    system = np.vstack(
        [
            *(root * convolution_matrix(x) for root, x in zip(roots, samples, strict=False)),
            np.diag(np.tile(penalty.ravel(), 4)),
        ]
    )
    best = lstsq(system, np.concatenate([(roots[:, None, None] * labels).ravel(), np.zeros(192)]))[0]
    np.testing.assert_allclose(solver.respond(spectra[3]).ravel(), convolution_matrix(samples[3]) @ best, atol=1e-3)
