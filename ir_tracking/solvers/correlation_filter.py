"""A multi-channel correlation filter with a spatial penalty, fitted to all its past samples."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.solvers.fourier import fft2, ifft2


def spectra_of(sample: Array) -> Array:
    """An even number of real channels, as the filter takes them: each two as one complex, for half the transforms."""
    pairs = np.empty(sample[::2].shape, np.complex64)
    pairs.real, pairs.imag = sample[::2], sample[1::2]
    return fft2(pairs)


class CorrelationFilter:
    """Minimises sum over k of a_k |Re sum over c of x_kc * h_c - y_k|^2 + sum over c of |penalty . h_c|^2.

    Here * is circular convolution, x_k is a complex (channels, rows, columns) sample with the label y_k, and
    the weights a_k sum to 1 and fade with age. At each frequency the samples enter only through one
    small matrix, so time and memory do not grow with their number.
    """

    def __init__(self, channels: int, penalty: Array) -> None:
        self._penalty = np.square(penalty).astype(np.complex64)  # NumPy is slow to multiply complex by real
        self._least_power = 0.3 * float(np.square(penalty).mean())
        self._covariance = np.zeros((2 * channels, channels, *penalty.shape), np.complex64)
        self._correlation = np.zeros((channels, *penalty.shape), np.complex64)
        self._filter = np.zeros_like(self._correlation)
        # The filter's two terms in the normal equations. Keeping them up to date saves a product and two transforms.
        self._fitted, self._penalised = np.zeros_like(self._filter), np.zeros_like(self._filter)
        self._scratch = np.zeros_like(self._covariance)
        rows, columns = (-np.arange(side) % side for side in penalty.shape)
        self._opposites = rows[:, None] * len(columns) + columns  # of each frequency, as a flat index

    def respond(self, spectra: Array) -> Array:
        return ifft2((spectra * self._filter).sum(axis=0)).real

    def add(self, spectra: Array, label: Array, weight: float) -> None:
        """Give a sample this weight, and scale the earlier ones to fit. The first has weight 1."""
        weighted = weight * spectra.conj()
        np.multiply(self._with_conjugates(spectra)[:, None], 0.5 * weighted, out=self._scratch)
        total, new = (matrix.view(np.float32).reshape(len(spectra), -1) for matrix in (self._covariance, self._scratch))
        cv2.scaleAdd(total, 1 - weight, new, dst=total)
        response = self._with_conjugates((spectra * self._filter).sum(axis=0, keepdims=True)).sum(axis=0)
        self._fitted = (1 - weight) * self._fitted + 0.5 * weighted * response
        self._correlation = (1 - weight) * self._correlation + weighted * fft2(label)

    def improve(self, steps: int) -> None:
        """Take so many steps of preconditioned conjugate gradients from the present filter."""
        power = np.einsum("ccij->cij", self._covariance[: len(self._filter)]).real.copy()
        scaling = (1 / (0.7 * power + (0.3 / len(power) * power.sum(axis=0) + self._least_power))).astype(np.complex64)
        residual = self._correlation - self._fitted - self._penalised
        direction, previous = np.zeros_like(residual), 1.0
        for _ in range(steps):
            scaled = scaling * residual
            size = float(np.vdot(residual, scaled).real)
            if size < 1e-20:
                return
            direction, previous = scaled + size / previous * direction, size
            penalised = fft2(self._penalty * ifft2(direction))
            fitted = self._fit(direction)
            image = fitted + penalised
            length = size / float(np.vdot(direction, image).real)
            self._filter += length * direction
            self._fitted += length * fitted
            self._penalised += length * penalised
            residual -= length * image

    def _fit(self, filters: Array) -> Array:
        np.multiply(self._covariance, self._with_conjugates(filters)[:, None], out=self._scratch)
        return self._scratch.sum(axis=0)

    def _with_conjugates(self, spectra: Array) -> Array:
        """The spectra of some channels, and then those of their conjugates. A real part is the mean of the two."""
        return np.concatenate([spectra, spectra.reshape(len(spectra), -1).take(self._opposites, axis=1).conj()])
