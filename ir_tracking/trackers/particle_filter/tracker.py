"""What the particle-filter methods share, so that each holds only its own algorithm."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box, Frame, Result, Status, Tracker
from ir_tracking.imaging.patches import CENTRE, SIZE
from ir_tracking.imaging.windows import grain
from ir_tracking.trackers.particle_filter.observer import Observer
from ir_tracking.trackers.particle_filter.particles import ParticleFilter, box_of, state_of
from ir_tracking.trackers.particle_filter.settings import ParticleSettings

_VELOCITY_GAIN = 0.3  # of the newest step, in the running mean
_FADED = 0.3  # of the last frame's contrast
_NOISE_LIKE = 0.7  # white noise has 8/9 of its variance in fine grain


class Estimate(NamedTuple):
    state: Array
    confidence: float
    occluded: bool = False


class ParticleTracker(Tracker):
    """A method supplies `_learn` and `_locate`; this turns its estimate into a status."""

    settings: ParticleSettings

    @abstractmethod
    def _learn(self, frame: Frame, state: Array) -> None:
        """Build the appearance model from the first frame."""

    @abstractmethod
    def _locate(self, frame: Frame) -> Estimate | None:
        """Run the method on one frame. None means that no candidate resembles the target at all."""

    def _start(self, frame: Frame, box: Box) -> None:
        self._state = state_of(box)
        self._velocity = np.zeros(2)  # pixels a frame
        self._unseen_time = 0.0
        self._observer = Observer(self.settings, frame)
        self._particles = ParticleFilter(box, frame.size, self.settings.particles, self.settings.noise, self._rng)
        self._contrast = grain(frame, box.padded(max(box.w, box.h) / 2))[0]
        self._learn(frame, self._state)

    def _update(self, frame: Frame, interval: float) -> Result:
        self._particles.shift(self.settings.momentum * self._velocity)
        estimate = None if self._is_blank(frame) else self._locate(frame)
        if estimate is not None and self._others.claim(box_of(estimate.state), box_of(self._state)):
            estimate = self._pass_behind(frame)
        if estimate is None:
            # Particles that nothing weighs would wander without end, in size too.
            self._particles.gather(self._state)
            estimate = Estimate(self._state, 0.0, occluded=True)
        self._velocity += _VELOCITY_GAIN * (estimate.state[CENTRE] - self._state[CENTRE] - self._velocity)
        self._state, confidence = estimate.state, float(np.clip(estimate.confidence, 0, 1))
        seen = confidence >= self.settings.min_confidence and not estimate.occluded
        self._unseen_time = 0.0 if seen else self._unseen_time + interval
        return Result(box_of(self._state), confidence, Status.after(self._unseen_time, self.settings.coast_time))

    def _pass_behind(self, frame: Frame) -> Estimate:
        state = self._state.copy()
        state[CENTRE] = np.clip(state[CENTRE] + self._velocity, 0, frame.size)
        self._particles.gather(state)
        return Estimate(state, 0.0, occluded=True)

    def _is_blank(self, frame: Frame) -> bool:
        """Flat, or as behind a lens cap: only noise is left of the contrast that there was."""
        surroundings = self._state.copy()
        surroundings[SIZE] = 2 * surroundings[SIZE] + 4 * self.settings.position_noise
        contrast, fine_share = grain(frame, box_of(surroundings))
        if not contrast or (contrast < _FADED * self._contrast and fine_share > _NOISE_LIKE):
            return True
        self._contrast = contrast
        return not self._observer.observe(frame, surroundings).any()


def match(patch: Array, error: float) -> float:
    """The correlation of a patch with a fit that leaves this squared error: 1 for none, 0 for all of its variance."""
    energy = float(patch.var()) * patch.size
    return max(1 - max(error, 0) / energy, 0) ** 0.5 if energy else 0.0
