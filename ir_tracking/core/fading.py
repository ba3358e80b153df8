"""Running means that go by the clock, so that they behave alike at every frame rate."""

from __future__ import annotations

import math


def share_for(interval: float, time_constant: float) -> float:
    """How far a running mean with this time constant moves in this interval."""
    return -math.expm1(-interval / time_constant)
