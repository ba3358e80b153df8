import numpy as np
import pytest
from scipy import fft

from ir_tracking.solvers.fourier import fft2, ifft2, irfft2, rfft2


@pytest.mark.parametrize("shape", [(32, 32), (72, 96), (7, 9)])
def test_both_ways_agree_with_scipy(shape):
    picture = np.random.default_rng(0).normal(size=shape)
    assert np.allclose(rfft2(picture), fft.rfft2(picture), atol=1e-3)
    assert np.allclose(irfft2(fft.rfft2(picture), shape), picture, atol=1e-5)


@pytest.mark.parametrize("shape", [(32, 32), (5, 32, 32), (3, 7, 9)])
def test_complex_stacks_agree_with_scipy(shape):
    pictures = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    assert np.allclose(fft2(pictures), fft.fft2(pictures), atol=1e-3)
    assert np.allclose(ifft2(fft.fft2(pictures)), pictures, atol=1e-5)
