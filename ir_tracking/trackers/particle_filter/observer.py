"""How a particle-filter method sees a state: as a row of numbers."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.patches import SIZE, centre_weights, normalise, sample_patches
from ir_tracking.trackers.particle_filter.settings import ParticleSettings


class Observer:
    """Its methods take (N, 6) states or a single one, and return (N, rows * columns)."""

    def __init__(self, settings: ParticleSettings, first_frame: Frame) -> None:
        self._settings = settings
        self.pixel_weights = centre_weights(settings.patch_shape, settings.taper)
        self._black, self._white = _range_of(first_frame)

    def observe(self, frame: Frame, states: Array, normalised: bool = True) -> Array:
        """Patches with zero mean and unit norm, or else with intensities from about 0 to 1."""
        patches = self.sample(frame, states)
        if normalised:
            return normalise(patches, self.pixel_weights)
        return self.to_unit_range(patches) * np.sqrt(self.pixel_weights)

    def sample(self, frame: Frame, states: Array) -> Array:
        """Patches with their margin, in the frame's own units."""
        regions = np.array(states, ndmin=2)
        regions[:, SIZE] *= 1 + self._settings.margin
        return sample_patches(frame, regions, self._settings.patch_shape, self._settings.smooth)

    def to_unit_range(self, patches: Array) -> Array:
        return (patches - self._black) / (self._white - self._black)


def _range_of(frame: Frame) -> tuple[float, float]:
    """The papers read 8-bit pictures. For a deeper frame, the scene's own range stands for 0 to 255."""
    if frame.pixels.dtype == np.uint8:
        return 0.0, 255.0
    black, white = map(float, np.percentile(frame.pixels[::2, ::2], (0.1, 99.9)))
    return black, white if white > black else black + max(abs(black), 1)
