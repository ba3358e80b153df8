"""AMFLp-IPFT: Lin, Huang and Huang 2018, section 4.3. Equation numbers are the paper's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ir_tracking.core import Array, Frame, setting
from ir_tracking.core.settings import Presets
from ir_tracking.imaging.features import gradient_histograms, level_histograms, pattern_histograms
from ir_tracking.imaging.patches import normalise
from ir_tracking.trackers import lp_ipft
from ir_tracking.trackers.particle_filter import feature_fusion
from ir_tracking.trackers.particle_filter.settings import IntensitySettings
from ir_tracking.trackers.particle_filter.sparse_model import SparseModel
from ir_tracking.trackers.particle_filter.templates import jittered_states
from ir_tracking.trackers.particle_filter.tracker import Estimate, ParticleTracker

FEATURES = ("intensity", "hog", "histogram", "lbp")  # equal weights favour the earlier

_HISTOGRAM_SPAN = 6.0  # standard deviations of a normalised patch


@dataclass(frozen=True)
class AmfLpIpftSettings(lp_ipft.LpIpftSettings, IntensitySettings):
    particles: int = 140
    fine_particles: int = 30
    update_angle: float = 55.0
    normalise: bool = setting(True, "Take the histogram about the patch's own mean and spread, not from 0 to 1.")
    count_trivial: bool = setting(False, "Let single-pixel templates reduce a feature's error, as eq. 15 does.")
    disagreement: str = setting(
        "distance",
        "How far apart two states are: the `angle` of eq. 14, or `distance` in steps of the motion noise.",
        choices=("angle", "distance"),
    )
    feature_sharpness: float = setting(
        0.1, "How fast a feature's weight falls with that (eq. 12).", at_least=0, at_most=1000
    )
    top_share: float = setting(
        0.1, "Share of the particles that a feature ranks highly (beta, eq. 19).", above=0, at_most=1
    )

    PRESETS: ClassVar[Presets] = {
        "paper": {
            **lp_ipft.PAPER_VALUES,
            "patch_rows": 15,
            "normalise": False,
            "count_trivial": True,
            "disagreement": "angle",
        }
    }


class AmfLpIpftTracker(ParticleTracker):
    """Lp-IPFT on four features, each weighted by how well it has agreed with all four together."""

    settings_class = AmfLpIpftSettings
    settings: AmfLpIpftSettings

    def _learn(self, frame: Frame, state: Array) -> None:
        features = self._describe(
            self._observer.observe(frame, jittered_states(state, self.settings.templates, self._rng))
        )
        self._models = [SparseModel(rows, self.settings, self.settings.p) for rows in features]
        self.feature_weights = np.full(len(FEATURES), 1 / len(FEATURES))  # eq. 11

    def _locate(self, frame: Frame) -> Estimate:
        settings = self.settings
        wide = self._particles.propagate()
        wide_errors = self._errors(frame, wide)  # eq. 15
        joint_best = int((self.feature_weights @ wide_errors).argmin())  # eq. 16
        disagreements = self._disagreements(wide[wide_errors.argmin(axis=1)], wide[joint_best])  # eq. 13
        self.feature_weights = feature_fusion.reweigh(self.feature_weights, disagreements, settings.feature_sharpness)
        lead = feature_fusion.fuse_states(wide, wide_errors, joint_best, settings.top_share)

        fine = self._particles.scatter(lead, settings.fine_particles, settings.fine_noise)
        errors = np.hstack([wide_errors, self._errors(frame, fine)])
        state = np.vstack([wide, fine])[feature_fusion.choose_by_best_two(errors, self.feature_weights)]
        self._particles.gather(state)
        return self._examine(frame, state)

    def _matches(self, patches: Array) -> Array:
        """By intensity alone: histograms of the scenery resemble the target's too much to tell that it has gone."""
        return self._models[0].matches(self._intensities(patches))

    def _intensities(self, patches: Array) -> Array:
        weights = self._observer.pixel_weights
        return patches if self.settings.normalise else normalise(patches / np.sqrt(weights), weights)

    def _describe(self, patches: Array) -> list[Array]:
        """The normalised rows of each feature, in the order of FEATURES."""
        samples = patches / np.sqrt(self._observer.pixel_weights)
        shape = len(samples), *self.settings.patch_shape
        standard = normalise(samples) * np.float32(np.sqrt(samples.shape[1]))
        levels = 0.5 + standard / _HISTOGRAM_SPAN if self.settings.normalise else samples
        histograms = (
            gradient_histograms(standard.reshape(shape)),
            level_histograms(levels.reshape(shape)),
            pattern_histograms(standard.reshape(shape)),
        )
        return [self._intensities(patches), *map(normalise, histograms)]

    def _errors(self, frame: Frame, states: Array) -> Array:
        patches, penalties = self._observe(frame, states)
        pairs = zip(self._models, self._describe(patches), strict=True)
        if self.settings.count_trivial:
            return penalties + np.array([model.whole_errors(rows) for model, rows in pairs])
        return penalties + np.array([model.fit(rows).errors for model, rows in pairs])

    def _disagreements(self, states: Array, reference: Array) -> Array:
        if self.settings.disagreement == "angle":
            return feature_fusion.state_angles(states, reference, self.settings.patch_shape)
        return feature_fusion.state_distances(states, reference, self.settings.noise)

    def _examine(self, frame: Frame, state: Array) -> Estimate:
        """Only intensity has pixels to show an occlusion, so the other features take its word."""
        features = self._describe(self._observer.observe(frame, state))
        (intensity, patch), *others = zip(self._models, features, strict=True)
        findings = [intensity.examine(patch[0]), *(model.examine(rows[0], intensity) for model, rows in others)]
        matches, lessons = zip(*findings, strict=True)
        return Estimate(state, matches[0], lambda: [learn() for learn in lessons], intensity.occluded)
