"""The bootstrap particle filter of the published methods. A particle is a region, as in imaging.patches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array, Box, TrackerSettings, setting
from ir_tracking.imaging.patches import CENTRE, SIZE, SKEW

_MIN_SIDE = 2.0
_MAX_SKEW = 0.5


@dataclass(frozen=True)
class ParticleSettings(TrackerSettings):
    preset: str = setting(
        "default", "`paper` starts from the algorithm and values as printed.", choices=("default", "paper")
    )
    particles: int = setting(400, "Number of candidate boxes tried in each frame.", at_least=1, at_most=10000)
    position_noise: float = setting(4.0, "Standard deviation of a particle's step.", at_least=0, at_most=1000)
    position_unit: str = setting(
        "image", "Whether that step is in pixels of the image or of the patch.", choices=("image", "patch")
    )
    scale_noise: float = setting(0.005, "Standard deviation of the log of the scale.", at_least=0, at_most=1)
    aspect_noise: float = setting(0.002, "The same for the width and the height, each alone.", at_least=0, at_most=1)
    skew_noise: float = setting(0.0, "Standard deviation of the two skews.", at_least=0, at_most=1)
    patch_size: int = setting(16, "Side of the square to which a candidate is resampled.", at_least=4, at_most=64)
    margin: float = setting(0.6, "Background in a patch, as a share of the box's size.", at_least=0, at_most=3)
    taper: float = setting(3.0, "A patch's edge counts exp(-taper) times its centre.", at_least=0, at_most=10)
    smooth: bool = setting(True, "Average the pixels under each sample of a patch.")
    min_confidence: float = setting(0.5, "Below this the target counts as unseen.", at_least=0, at_most=1)
    coast_time: float = setting(1.0, "Seconds unseen before `coasting` turns into `lost`.", at_least=0)


class ParticleFilter:
    """A random walk of regions, kept in view of the frame."""

    def __init__(
        self, box: Box, frame_size: tuple[int, int], settings: ParticleSettings, rng: np.random.Generator
    ) -> None:
        self._settings, self._rng = settings, rng
        self._frame_size = np.array(frame_size, float)
        self._smallest = np.minimum(_MIN_SIDE, (box.w, box.h))
        self._largest = np.maximum(self._frame_size, (box.w, box.h))
        self.gather(state_of(box))

    def gather(self, state: Array) -> None:
        """Put every particle at `state`."""
        self.states = np.tile(state, (self._settings.particles, 1))

    def propagate(self) -> Array:
        """Draw each particle's next state from the motion model. Returns them as (N, 6)."""
        settings, states = self._settings, self.states.copy()
        noise = self._rng.standard_normal((len(states), 7))
        step = settings.position_noise * noise[:, CENTRE]
        if settings.position_unit == "patch":
            step *= np.sqrt(np.square(states[:, SIZE]).mean(axis=1, keepdims=True)) / settings.patch_size
        growth = np.exp(settings.scale_noise * noise[:, 6:] + settings.aspect_noise * noise[:, SIZE])
        states[:, CENTRE] = np.clip(states[:, CENTRE] + step, 0, self._frame_size)
        states[:, SIZE] = np.clip(states[:, SIZE] * growth, self._smallest, self._largest)
        states[:, SKEW] = np.clip(states[:, SKEW] + settings.skew_noise * noise[:, SKEW], -_MAX_SKEW, _MAX_SKEW)
        self.states = states
        return states

    def resample(self, weights: Array) -> None:
        """Copy each particle N x its weight times, to within one. The weights sum to 1."""
        count = self._settings.particles
        pointers = (np.arange(count) + self._rng.random()) / count
        chosen = np.searchsorted(np.cumsum(weights), pointers, side="right")
        self.states = self.states[np.minimum(chosen, len(weights) - 1)]


def state_of(box: Box) -> Array:
    return np.array([*box.centre, box.w, box.h, 0.0, 0.0])


def box_of(state: Array) -> Box:
    return Box.around(*state[CENTRE], *state[SIZE])
