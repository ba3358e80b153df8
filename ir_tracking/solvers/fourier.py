"""Fourier transforms in single precision, by OpenCV: on small arrays SciPy's wrappers cost the most."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array


def fft2(pictures: Array) -> Array:
    """Of one complex picture, or of each in a stack."""
    return _transform(pictures, 0)


def ifft2(spectra: Array) -> Array:
    return _transform(spectra, cv2.DFT_INVERSE | cv2.DFT_SCALE)


def rfft2(picture: Array) -> Array:
    """Of one real picture."""
    spectrum = cv2.dft(picture.astype(np.float32, copy=False), flags=cv2.DFT_COMPLEX_OUTPUT)
    return spectrum.view(np.complex64)[:, : picture.shape[1] // 2 + 1, 0]


def irfft2(spectrum: Array, shape: tuple[int, int]) -> Array:
    whole = np.zeros((*shape, 1), np.complex64)
    whole[:, : spectrum.shape[1], 0] = spectrum  # for a real result OpenCV reads no more
    return cv2.idft(whole.view(np.float32), flags=cv2.DFT_REAL_OUTPUT | cv2.DFT_SCALE)


def _transform(values: Array, flags: int) -> Array:
    stack = np.ascontiguousarray(values, np.complex64).view(np.float32).reshape(-1, *values.shape[-2:], 2)
    results = np.empty_like(stack)
    for index in range(len(stack)):
        cv2.dft(stack[index], results[index], flags)
    return results.view(np.complex64).reshape(values.shape)
