"""The appearance model of L1-APG and its descendants: templates, single pixels for occlusion, and their upkeep."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, setting
from ir_tracking.imaging.patches import centre_weights
from ir_tracking.solvers.least_squares import least_squares_errors
from ir_tracking.solvers.lp_apg import LpProblem, lp_apg
from ir_tracking.trackers.particle_filter.templates import TemplateSet, TemplateSettings
from ir_tracking.trackers.particle_filter.tracker import match

_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
_FIRST_SOLVED = 32


@dataclass(frozen=True)
class SparseSettings(TemplateSettings):
    sparsity: float = setting(0.2, "Weight of the penalty on template coefficients (lambda).", at_least=0, at_most=1)
    trivial_sparsity: float = setting(0.001, "The same for the single-pixel templates.", at_least=0, at_most=1)
    trivial_energy: float = setting(
        10.0, "Weight of their squared norm (mu); 0 while occluded.", at_least=0, at_most=1000
    )
    iterations: int = setting(5, "The most steps of the solver.", at_least=1, at_most=10000)
    tolerance: float = setting(0.0, "It stops sooner once no coefficient moves by more than this.", at_least=0)
    lipschitz: float = setting(0.0, "Its inverse step size (L); 0 for the true Lipschitz constant.", at_least=0)
    occlusion_level: float = setting(
        1.0, "Unexplained contrast, in the patch's deviations, that marks a pixel.", above=0
    )
    occlusion_share: float = setting(
        0.25, "A marked region of this share of the patch is an occlusion.", above=0, at_most=1
    )
    occlusion_frames: int = setting(5, "Frames after an occlusion in which no template is replaced.", at_least=0)


class Fit(NamedTuple):
    """A row for each candidate."""

    codes: Array
    trivial: Array
    errors: Array  # of the templates' part alone


class SparseModel:
    def __init__(self, patches: Array, settings: SparseSettings, p: float = 1.0) -> None:
        self.templates = TemplateSet(patches, settings.keep_first)
        self._settings, self._p = settings, p
        self._frames_held = 0

    @property
    def occluded(self) -> bool:
        return self._frames_held > 0

    def fit(self, candidates: Array) -> Fit:
        """Code (N, d) normalised candidates over the templates."""
        settings, templates = self._settings, self.templates.matrix
        problem = LpProblem(settings.sparsity, settings.trivial_sparsity, self._trivial_energy, self._p)
        codes, trivial = lp_apg(
            templates, candidates, problem, settings.iterations, settings.tolerance, settings.lipschitz
        )
        return Fit(codes, trivial, _errors(candidates, codes @ templates))

    def whole_errors(self, candidates: Array) -> Array:
        """What neither the templates nor the single pixels explain."""
        fit = self.fit(candidates)
        return _errors(candidates, fit.codes @ self.templates.matrix + fit.trivial)

    def matches(self, candidates: Array) -> Array:
        return match(candidates, self.fit(candidates).errors)

    def pruned_errors(self, candidates: Array, penalties: Array, slack: float) -> Array:
        """`fit`'s errors plus `penalties`, or infinity where least squares shows that to be `slack` above the best."""
        errors = np.full(len(candidates), np.inf)
        bounds = least_squares_errors(self.templates.matrix, candidates) + penalties
        first, rest = np.split(np.argsort(bounds), [_FIRST_SOLVED])
        errors[first] = self.fit(candidates[first]).errors + penalties[first]
        if (rest := rest[bounds[rest] <= errors.min() + slack]).size:
            errors[rest] = self.fit(candidates[rest]).errors + penalties[rest]
        return errors

    def examine(self, patch: Array, leader: SparseModel | None = None) -> tuple[float, Callable[[], None]]:
        """Watch the frame's result for an occlusion. Returns how well it matches, and the step that learns from it.

        A feature that has no pixels to show an occlusion takes its `leader`'s word, so the leader goes first.
        """
        self._frames_held = max(self._frames_held - 1, 0) if leader is None else leader._frames_held
        fit = Fit(*(part[0] for part in self.fit(patch[None])))
        is_new = self.templates.angles(patch)[fit.codes.argmax()] > self._settings.update_angle
        looks_for_cover = is_new and leader is None and not self.occluded
        if looks_for_cover and self.covered_share(fit.trivial) >= self._settings.occlusion_share:
            self._frames_held = self._settings.occlusion_frames + 1

        def learn() -> None:
            if is_new and not self.occluded:
                self.templates.replace_least(fit.codes, patch)

        return float(match(patch, fit.errors)), learn

    def covered_share(self, trivial: Array) -> float:
        """The share of the patch in the largest region that the single-pixel templates had to explain."""
        settings = self._settings
        shares = centre_weights(settings.patch_shape, settings.taper)
        shares /= shares.sum()
        # The energy penalty lets them take only 1 / (1 + mu) of what the templates leave.
        unexplained = np.abs(trivial) * (1 + self._trivial_energy) / np.sqrt(shares)
        marked = (unexplained > settings.occlusion_level).astype(np.uint8).reshape(settings.patch_shape)
        _, regions = cv2.connectedComponents(cv2.morphologyEx(marked, cv2.MORPH_CLOSE, _CROSS))
        return float(np.bincount(regions.ravel(), shares)[1:].max(initial=0))

    @property
    def _trivial_energy(self) -> float:
        return 0.0 if self.occluded else self._settings.trivial_energy


def _errors(candidates: Array, fits: Array) -> Array:
    # A flat candidate is all zeros, which would fit perfectly.
    return np.where(candidates.any(axis=1), np.square(candidates - fits).sum(axis=1), 1)
