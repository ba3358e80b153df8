"""scipy.fft's rfft2 and irfft2 in single precision, by OpenCV: on small arrays SciPy's wrappers cost the most."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array


def rfft2(pictures: Array) -> Array:
    """Of one picture, or of each in a stack."""
    rows, columns = pictures.shape[-2:]
    stack = pictures.astype(np.float32, copy=False).reshape(-1, rows, columns)
    spectra = np.empty((*stack.shape, 2), np.float32)
    for picture, spectrum in zip(stack, spectra, strict=True):
        cv2.dft(picture, spectrum, cv2.DFT_COMPLEX_OUTPUT)
    return spectra.view(np.complex64).reshape(pictures.shape)[..., : columns // 2 + 1].copy()


def irfft2(spectra: Array, shape: tuple[int, ...]) -> Array:
    whole = np.zeros((*spectra.shape[:-2], *shape), np.complex64)
    whole[..., : spectra.shape[-1]] = spectra  # for a real result OpenCV reads no more
    pictures = np.empty(whole.shape, np.float32)
    for spectrum, picture in zip(
        whole.view(np.float32).reshape(-1, *shape, 2), pictures.reshape(-1, *shape), strict=True
    ):
        cv2.idft(spectrum, picture, cv2.DFT_REAL_OUTPUT | cv2.DFT_SCALE)
    return pictures
