"""A multi-channel correlation filter with a spatial penalty, fitted to all its past samples."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.solvers.fourier import irfft2, rfft2


class CorrelationFilter:
    """Minimises sum over k of a_k |sum over c of x_kc * h_c - y_k|^2 + sum over c of |penalty . h_c|^2.

    Here * is circular convolution, x_k is a (channels, rows, columns) sample with the label y_k, and
    the weights a_k sum to 1 and fade with age. At each frequency the samples enter only through one
    channels x channels matrix, so time and memory do not grow with their number.
    """

    def __init__(self, channels: int, penalty: Array) -> None:
        self._shape = penalty.shape
        self._penalty = np.square(penalty, dtype=np.float32)
        frequencies = (penalty.shape[0], penalty.shape[1] // 2 + 1)
        self._covariance = np.zeros((channels, channels, *frequencies), np.complex64)
        self._correlation = np.zeros((channels, *frequencies), np.complex64)
        self._filter = np.zeros_like(self._correlation)
        self._penalised_filter = np.zeros_like(self._correlation)  # kept up to date, which saves two transforms
        self._scratch = np.zeros_like(self._covariance)
        # The real transform leaves out the mirror image of all columns but the first and the last.
        self._multiplicity = np.array([1, *[2] * (frequencies[1] - 2), 1], np.float32)

    def respond(self, spectra: Array) -> Array:
        """The response to a sample, given as its rfft2."""
        return irfft2((spectra * self._filter).sum(axis=0), self._shape)

    def add(self, spectra: Array, label: Array, weight: float) -> None:
        """Give a sample this weight, and scale the earlier ones to fit. The first has weight 1."""
        weighted = weight * spectra.conj()
        np.multiply(weighted[:, None], spectra, out=self._scratch)
        total, new = (matrix.view(np.float32).reshape(len(spectra), -1) for matrix in (self._covariance, self._scratch))
        cv2.scaleAdd(total, 1 - weight, new, dst=total)
        self._correlation = (1 - weight) * self._correlation + weighted * rfft2(label.astype(np.float32))

    def improve(self, steps: int) -> None:
        """Take so many steps of preconditioned conjugate gradients from the present filter."""
        power = np.einsum("ccij->cij", self._covariance).real
        scaling = 1 / (0.7 * power + 0.3 * power.mean(axis=0) + 0.3 * self._penalty.mean())
        residual = self._correlation - self._fit(self._filter) - self._penalised_filter
        direction, previous = np.zeros_like(residual), 1.0
        for _ in range(steps):
            scaled = scaling * residual
            size = self._dot(residual, scaled)
            if size < 1e-20:
                return
            direction, previous = scaled + size / previous * direction, size
            penalised = rfft2(self._penalty * irfft2(direction, self._shape))
            image = self._fit(direction) + penalised
            length = size / self._dot(direction, image)
            self._filter += length * direction
            self._penalised_filter += length * penalised
            residual -= length * image

    def _fit(self, filters: Array) -> Array:
        np.multiply(self._covariance, filters, out=self._scratch)
        return self._scratch.sum(axis=1)

    def _dot(self, a: Array, b: Array) -> float:
        return float(np.vdot(a * self._multiplicity, b).real)
