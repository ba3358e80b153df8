"""A picture of the still scene around the target."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.core.fading import share_for
from ir_tracking.imaging.gradients import gradients
from ir_tracking.trackers.thermal.features import CELLS
from ir_tracking.trackers.thermal.view import DETAIL_SIDE, View

_SIDE = 2 * DETAIL_SIDE
_READ = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
_STILL = 0.03  # a novelty that noise and misalignment alone give
_ALL_BUT_STILL = 0.06  # that of a target on a bare sky, if it is large enough to pass for the scene
_FAINT = 0.02  # an energy, in squared contrasts, below which a change means little
_DAMPING = 12.0  # a sum of squared gradients, below which the scene is too plain to align

# Seconds.
_MEMORY, _MEMORY_UNDER_TARGET, _NOVELTY_MEMORY, _PATIENCE = 0.5, 3.0, 0.2, 1.5


class Background:
    """A running mean of the views' detail, on a canvas that stays put in the scene and is twice a view's size."""

    def __init__(self, view: View) -> None:
        self._centre, self._span = view.centre, 2 * view.span
        self._sums, self._weights = np.zeros((2, _SIDE, _SIDE), np.float32)
        self._scene: Array = self._sums
        self._unit = view.contrast
        self._target_novelty = 0.0
        self._start: Array | None = view.centre  # the first view has the target in it, here
        self._paint(view, np.ones_like(view.detail))

    @classmethod
    def behind(cls, view: View, size: Array, scenery: View) -> Background:
        """From a view of a target of this size, and one of the same place without it."""
        background = cls(scenery)
        background.align(view)
        background._start, background._target_novelty = None, background._novelty_at(view, view.centre, size)
        return background

    def align(self, view: View) -> None:
        """Take out what the camera's measured shift left over, by one robust Gauss-Newton step."""
        known = self._expected(view)
        across, down = gradients(known)
        terms = np.concatenate([across, down, view.detail - known]).reshape(3, -1)
        weighted = terms[:2] / (1 + 4 * np.square(terms[2]))
        (xx, xy, x), (_, yy, y) = (weighted @ terms.T).tolist()
        xx, yy = xx + _DAMPING, yy + _DAMPING
        reach = 2 / max(xx * yy - xy * xy, _DAMPING**2)  # the gradients are over two samples
        step = [min(max(reach * pull, -1), 1) / DETAIL_SIDE for pull in (yy * x - xy * y, xx * y - xy * x)]
        self._centre = self._centre - view.span * step

    def discounts(self, view: View) -> Array:
        """A weight for each cell: 1 where its detail is as new as the target's, and less where it was there before.

        So nothing is discounted while the target stands still, or where the scene cannot be aligned.
        """
        changed, present = (
            cv2.blur(cv2.resize(energy, (CELLS, CELLS), interpolation=cv2.INTER_LINEAR), (3, 3))
            for energy in self._energies(view)
        )
        standard = min(self._target_novelty, max(2 * (self._target_novelty - _ALL_BUT_STILL), 0))
        return np.square(np.minimum((_STILL + _novelty(changed, present)) / (_STILL + standard), 1))

    def forget_target(self, view: View, size: Array) -> bool:
        """One who has hardly moved since the first view is part of the background, and discounts themselves.

        Erases them, once. False if they have left that place.
        """
        start, self._start = self._start, None
        if start is None or (np.abs(view.centre - start) > size).any():
            return False
        shares = np.zeros_like(view.detail)
        shares[view.region(start, size, DETAIL_SIDE)] = 1
        kept = 1 - cv2.warpAffine(shares, self._warp(view.centre, view.span, DETAIL_SIDE), (_SIDE, _SIDE))
        self._sums, self._weights, self._scene = kept * self._sums, kept * self._weights, kept * self._scene
        return True

    def relax(self, interval: float) -> None:
        """An unseen target may have stopped, so the discounts fade."""
        self._target_novelty *= 1 - share_for(interval, _PATIENCE)

    def learn(self, view: View, centre: Array, size: Array, interval: float) -> None:
        """The scene under the target's box is learnt slowly, so a target that pauses is not taken for scenery."""
        box, novelty = view.region(centre, size, DETAIL_SIDE), self._novelty_at(view, centre, size)
        self._target_novelty += share_for(interval, _NOVELTY_MEMORY) * (novelty - self._target_novelty)

        off_centre, zoom = np.abs(view.centre - self._centre) / self._span, 2 * view.span / self._span
        if off_centre.max() > 0.2 or np.abs(np.log(zoom)).max() > 0.2:
            self._sums, self._weights = (
                self._read(layer, view.centre, 2 * view.span, _SIDE) for layer in (self._sums, self._weights)
            )
            self._centre, self._span = view.centre, 2 * view.span
        shares = np.full_like(view.detail, share_for(interval, _MEMORY))
        # Where nothing is known yet, the target itself would be all that was known.
        known = self._read(self._weights, view.centre, view.span, DETAIL_SIDE)[box] > 0.5
        shares[box] = known * share_for(interval, _MEMORY_UNDER_TARGET)
        self._paint(view, shares)

    def _novelty_at(self, view: View, centre: Array, size: Array) -> float:
        box = view.region(centre, size, DETAIL_SIDE)
        return min(float(_novelty(*(np.array(cv2.mean(energy[box])[0]) for energy in self._energies(view)))), 1)

    def _energies(self, view: View) -> tuple[Array, Array]:
        return np.square(view.detail - self._expected(view)), np.square(view.detail)

    def _expected(self, view: View) -> Array:
        """The view's detail if nothing had moved; it fades to zero where the scene has hardly been seen."""
        return self._read(self._scene, view.centre, view.span, DETAIL_SIDE) * (self._unit / view.contrast)

    def _read(self, layer: Array, centre: Array, span: Array, side: int) -> Array:
        return cv2.warpAffine(layer, self._warp(centre, span, side), (side, side), flags=_READ)

    def _paint(self, view: View, shares: Array) -> None:
        warp = self._warp(view.centre, view.span, DETAIL_SIDE)
        layers: list[Array] = [shares * view.detail, shares]
        sums, weights = (cv2.warpAffine(layer, warp, (_SIDE, _SIDE)) for layer in layers)
        self._sums = (1 - weights) * self._sums * (self._unit / view.contrast) + sums
        self._weights = (1 - weights) * self._weights + weights
        self._scene, self._unit = self._sums / np.maximum(self._weights, 0.5), view.contrast

    def _warp(self, centre: Array, span: Array, side: int) -> Array:
        """From the samples of a `side` x `side` window to those of the canvas."""
        axes = zip((centre - self._centre).tolist(), span.tolist(), self._span.tolist(), strict=True)
        (step_x, x), (step_y, y) = [_axis(*lengths, side) for lengths in axes]
        return np.array([[step_x, 0, x], [0, step_y, y]])


def _axis(offset: float, span: float, canvas_span: float, side: int) -> tuple[float, float]:
    """On the canvas, the step between a window's samples and the place of the first."""
    step = span / canvas_span * _SIDE / side
    return step, (offset - span / 2) / canvas_span * _SIDE + (_SIDE + step - 1) / 2


def _novelty(changed: Array, present: Array) -> Array:
    """The share of some detail that the background does not explain."""
    return changed / (present + _FAINT)
