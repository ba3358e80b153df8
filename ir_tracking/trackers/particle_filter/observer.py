"""How a particle-filter method sees a state: as a row of numbers."""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.patches import SIZE, centre_weights, normalise_and_measure, sample_patches
from ir_tracking.trackers.particle_filter.settings import IntensitySettings, ParticleSettings


class Observer:
    """Its methods take (N, 6) states or a single one, and return (N, rows * columns)."""

    def __init__(self, settings: ParticleSettings, first_frame: Frame) -> None:
        self._settings = settings
        self.pixel_weights = centre_weights(settings.patch_shape, settings.taper)
        self._black, self._white = _range_of(first_frame)
        self._is_plain = isinstance(settings, IntensitySettings) and not settings.normalise
        self.turn, self._polarity = 1 + 0j, 1.0

    def follow(self, pose: complex, gain: float) -> None:
        """Undo the camera's roll, and a switch between white-hot and black-hot, in all later patches."""
        self.turn *= pose / abs(pose)
        self._polarity *= math.copysign(1, gain)

    def observe(self, frame: Frame, states: Array) -> Array:
        """Patches with zero mean and unit norm, or else with intensities from about 0 to 1."""
        return self.measure(frame, states)[0]

    def measure(self, frame: Frame, states: Array) -> tuple[Array, Array]:
        """Those patches, and the contrast of each in the frame's own units."""
        settings, regions = self._settings, np.array(states, ndmin=2)
        regions[:, SIZE] *= 1 + settings.margin
        samples = sample_patches(frame, regions, settings.patch_shape, settings.smooth, self.turn)
        if self._polarity < 0:
            samples = np.float32(self._black + self._white) - samples
        patches, contrasts = normalise_and_measure(samples, self.pixel_weights)
        if self._is_plain:
            patches = (samples - self._black) / (self._white - self._black) * np.sqrt(self.pixel_weights)
        return patches, contrasts


def _range_of(frame: Frame) -> tuple[float, float]:
    """The papers read 8-bit pictures. For a deeper frame, the scene's own range stands for 0 to 255."""
    if frame.pixels.dtype == np.uint8:
        return 0.0, 255.0
    black, white = map(float, np.percentile(frame.pixels[::2, ::2], (0.1, 99.9)))
    return black, white if white > black else black + max(abs(black), 1)
