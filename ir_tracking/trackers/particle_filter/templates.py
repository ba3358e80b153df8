"""A small set of pictures of the target."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array, setting
from ir_tracking.imaging.patches import CENTRE
from ir_tracking.trackers.particle_filter.settings import ParticleSettings

_JITTER = 0.6  # px


@dataclass(frozen=True)
class TemplateSettings(ParticleSettings):
    templates: int = setting(
        5, "Number of templates, which are the patches of the target that the model keeps.", at_least=2, at_most=100
    )
    update_angle: float = setting(
        60.0,
        "Angle in degrees between the result's patch and the templates, beyond which a template is replaced.",
        at_least=0,
        at_most=180,
    )
    template_rate: float = setting(
        0.03, "Share of the way by which the templates move to the result in each frame.", at_least=0, at_most=1
    )
    keep_first: bool = setting(True, "Never replace the template cut from the first box.")


def jittered_states(state: Array, count: int, rng: np.random.Generator) -> Array:
    """The first state, and `count` - 1 copies moved by a fraction of a pixel, to cut templates from."""
    states = np.tile(state, (count, 1))
    states[1:, CENTRE] += rng.normal(0, _JITTER, (count - 1, 2))
    return states


class TemplateSet:
    """Patches as the rows of `matrix`."""

    def __init__(self, patches: Array, keep_first: bool) -> None:
        self.matrix = patches
        self.replaceable = slice(int(keep_first), None)

    def similarities(self, patch: Array) -> Array:
        """The cosine of the angle between `patch` and each template."""
        norms = np.linalg.norm(self.matrix, axis=1) * np.linalg.norm(patch)
        return np.clip(self.matrix @ patch / np.maximum(norms, 1e-20), -1, 1)

    def angles(self, patch: Array) -> Array:
        """The angle between `patch` and each template, in degrees."""
        return np.degrees(np.arccos(self.similarities(patch)))

    def follow(self, patch: Array, rate: float) -> None:
        """Move the replaceable templates towards `patch`, so that gradual changes need no new template."""
        if rate:
            rows = self.matrix[self.replaceable]
            rows += rate * (patch - rows)
            rows *= np.linalg.norm(patch) / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-20)

    def replace_least(self, merits: Array, patch: Array) -> int:
        """Put `patch` in the place of the replaceable template with the least merit, and return that place."""
        place = int(self.replaceable.start + np.argmin(merits[self.replaceable]))
        self.matrix[place] = patch
        return place
