"""The accelerated proximal gradient method, and the shrinkages that go with it."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ir_tracking.core import Array


def accelerate(step: Callable[[Array], Array], start: Array, iterations: int, tolerance: float = 0.0) -> Array:
    """Iterate a proximal gradient `step` with Nesterov's momentum: Algorithm 1 of both Wan et al. and Lin et al.

    `step` returns a new array. It stops early once no entry moves by more than `tolerance`.
    """
    current = previous = start
    t_previous = t = 1.0
    for _ in range(iterations):
        ahead = current - previous
        ahead *= (t_previous - 1) / t
        ahead += current
        previous, current = current, step(ahead)
        t_previous, t = t, (1 + math.sqrt(1 + 4 * t * t)) / 2
        if tolerance and np.abs(current - previous).max() <= tolerance:
            break
    return current


def shrink(values: Array, threshold: float, p: float = 1.0) -> Array:
    """Chartrand's generalised shrinkage: take threshold^(2 - p) |x|^(p - 1) off each |x|, stopping at 0.

    With p = 1 it is the soft threshold, the minimiser of (y - x)^2 / 2 + threshold |y|. With p < 1
    it is continuous and spares large values, but is not the minimiser of that with |y|^p, which jumps.
    """
    if p == 1 or threshold == 0:
        return values - values.clip(-threshold, threshold)
    # As a factor, which is 0 up to the threshold and needs no division by zero.
    ratio = np.abs(values).clip(threshold, np.inf)
    np.divide(threshold, ratio, out=ratio)
    ratio *= np.sqrt(ratio) if p == 0.5 else ratio ** (1 - p)
    ratio *= values
    return np.subtract(values, ratio, out=ratio)
