import numpy as np
import pytest
from scipy import fft

from ir_tracking.solvers.fourier import irfft2, rfft2


@pytest.mark.parametrize("shape", [(32, 32), (72, 96), (10, 32, 32), (3, 7, 9)])
def test_both_ways_agree_with_scipy(shape):
    pictures = np.random.default_rng(0).normal(size=shape)
    assert np.allclose(rfft2(pictures), fft.rfft2(pictures), atol=1e-3)
    assert np.allclose(irfft2(fft.rfft2(pictures), shape[-2:]), pictures, atol=1e-5)
