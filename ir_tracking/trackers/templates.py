"""A small set of pictures of the target."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Array
from ir_tracking.imaging.patches import CENTRE

_JITTER = 0.6  # px


def jittered_states(state: Array, count: int, rng: np.random.Generator) -> Array:
    """The first state, and `count` - 1 copies moved by a fraction of a pixel, to cut templates from."""
    states = np.tile(state, (count, 1))
    states[1:, CENTRE] += rng.normal(0, _JITTER, (count - 1, 2))
    return states


class TemplateSet:
    """Normalised patches as the rows of `matrix`. The first `fixed` are never replaced."""

    def __init__(self, patches: Array, fixed: int) -> None:
        self.matrix = patches
        self._fixed = fixed

    def similarities(self, patch: Array) -> Array:
        """The cosine of the angle between `patch` and each template."""
        return np.clip(self.matrix @ patch, -1, 1)

    def angles(self, patch: Array) -> Array:
        """The angle in degrees between `patch` and each template that may be replaced."""
        return np.degrees(np.arccos(self.similarities(patch)[self._fixed :]))

    def replace_farthest(self, patch: Array) -> None:
        self.matrix[self._fixed + np.argmax(self.angles(patch))] = patch
