"""What the particle-filter methods share, so that each holds only its own algorithm."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box, Frame, Result, Status, Tracker
from ir_tracking.imaging.patches import SIZE, centre_weights, normalise, sample_patches
from ir_tracking.trackers.particles import ParticleFilter, ParticleSettings, box_of, state_of


class Estimate(NamedTuple):
    state: Array
    confidence: float


class ParticleTracker(Tracker):
    """A method supplies `_learn` and `_locate`; this turns its confidence into a status."""

    settings: ParticleSettings

    @abstractmethod
    def _learn(self, frame: Frame, state: Array) -> None:
        """Build the appearance model from the first frame."""

    @abstractmethod
    def _locate(self, frame: Frame) -> Estimate | None:
        """Run the method on one frame. None means that no candidate resembles the target at all."""

    def _start(self, frame: Frame, box: Box) -> None:
        self._state = state_of(box)
        self._unseen_time = 0.0
        self._particles = ParticleFilter(box, frame.size, self.settings, self._rng)
        self._pixel_weights = centre_weights((self.settings.patch_size,) * 2, self.settings.taper)
        self._learn(frame, self._state)

    def _update(self, frame: Frame, interval: float) -> Result:
        estimate = self._locate(frame)
        if estimate is None:
            # Particles that nothing weighs would wander without end, in size too.
            self._particles.gather(self._state)
            confidence = 0.0
        else:
            self._state, confidence = estimate.state, float(np.clip(estimate.confidence, 0, 1))
        if estimate is not None and confidence >= self.settings.min_confidence:
            self._unseen_time = 0.0
            status = Status.TRACKING
        else:
            self._unseen_time += interval
            status = Status.LOST if self._unseen_time > self.settings.coast_time else Status.COASTING
        return Result(box_of(self._state), confidence, status)

    def _observe(self, frame: Frame, states: Array) -> Array:
        """The normalised patch of each state, with its margin: (N, patch_size ** 2)."""
        regions = np.array(states, ndmin=2)
        regions[:, SIZE] *= 1 + self.settings.margin
        side = self.settings.patch_size
        return normalise(sample_patches(frame, regions, (side, side), self.settings.smooth), self._pixel_weights)
