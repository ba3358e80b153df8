"""The target against its surroundings, as a correlation filter."""

from __future__ import annotations

import math
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.core.fading import share_for
from ir_tracking.imaging.gradients import gradients
from ir_tracking.imaging.peaks import highest_cell, refine_peak
from ir_tracking.solvers.correlation_filter import CorrelationFilter, spectra_of
from ir_tracking.trackers.thermal.features import CELLS, SIDE, describe
from ir_tracking.trackers.thermal.picture import Picture
from ir_tracking.trackers.thermal.view import View

_PLACES = np.arange(CELLS) + 0.5 - CELLS / 2  # of the cells' centres, from the view's
_TAPER = np.outer(*[np.cos(np.pi * _PLACES / CELLS)] * 2).astype(np.float32)
_SPAN, _LEAST_SPAN = 4.0, 48.0  # a view's side: in sides of the target, and in px
_FIRST_STEPS, _STEPS = 40, 3  # of the solver
_RESPONSE_MEMORY = 0.7  # seconds
_LEAST_RESPONSE = 0.15  # the label peaks at 1; this keeps a track from getting used to nothing


class Sighting(NamedTuple):
    """The best place in a view."""

    centre: Array
    match: float  # the filter's response there, as a share of its usual response to the target
    view: View
    spectra: Array


class Appearance:
    def __init__(
        self, picture: Picture, centre: Array, size: Array, memory: float, discounts: Array | float = 1.0
    ) -> None:
        self._memory = memory
        self._sightings = self._lessons = 1
        # Squarer than the target, which is as likely to move across as along itself.
        span = max(_SPAN * np.sqrt(size.prod()), _LEAST_SPAN) * (size / size[::-1]) ** 0.25
        self._context = np.maximum(span / size, 1.5)  # a view's size over the target's
        self._cells = CELLS / self._context  # the target's size
        self._contrast = _contrast_of(picture.cut(centre, size, (16, 16))) or 1.0  # roughly, for a start
        self._renew_contrast(self.view(picture, centre, size), centre, share=1)

        x, y = 2 * np.fft.fftfreq(CELLS, 1 / CELLS) / np.maximum(self._cells[:, None], 3)  # 1 at the box's edge
        spectra = spectra_of(describe(self.view(picture, centre, size).pixels) * (_TAPER * discounts))
        self._filter = CorrelationFilter(len(spectra), penalty=0.3 + 3 * np.minimum(x**2 + y[:, None] ** 2, 9))
        self._filter.add(spectra, self._label(np.zeros(2)), weight=1)
        self._filter.improve(_FIRST_STEPS)
        # No later frame will fit as well as the one that it was trained on.
        self.usual_response = max(0.7 * float(self._filter.respond(spectra).max()), _LEAST_RESPONSE)

    def view(self, picture: Picture, centre: Array, size: Array) -> View:
        return View(picture, centre, size * self._context, self._contrast)

    def find(self, view: View, discounts: Array | float, spread: float) -> Sighting:
        """A peak well over `spread` pixels from the view's centre counts a sixth as much as one on it."""
        spectra = spectra_of(describe(view.pixels) * (_TAPER * discounts))
        response, cell = self._filter.respond(spectra), view.span / CELLS
        x, y = np.square(_PLACES * (cell / spread)[:, None])
        row, column = highest_cell(response * (0.2 + 1 / (1 + x + y[:, None])))
        # The prior chooses the peak, but must not pull the box off its top.
        top, left = max(row - 1, 0), max(column - 1, 0)
        down, across = highest_cell(response[top : row + 2, left : column + 2])
        row, column = top + down, left + across
        offset = refine_peak(np.log(np.maximum(response, 1e-3)), row, column) + _PLACES[0]
        match = float(response[row, column]) / max(float(_TAPER[row, column]), 0.6) / self.usual_response
        return Sighting(view.centre + offset * cell, match, view, spectra)

    def expect(self, sighting: Sighting, interval: float) -> None:
        """Move the usual response towards this one."""
        self._sightings += 1
        share = max(min(share_for(interval, _RESPONSE_MEMORY), 0.2), 1 / (self._sightings + 1))
        self.usual_response = max(self.usual_response * (1 + share * (sighting.match - 1)), _LEAST_RESPONSE)

    def learn(self, sighting: Sighting, interval: float) -> None:
        """The first few samples count more, and a poor match counts less."""
        self._lessons += 1
        share = max(share_for(interval, self._memory), 0.5 / self._lessons) * min(sighting.match, 1)
        view = sighting.view
        self._filter.add(sighting.spectra, self._label((sighting.centre - view.centre) / view.span * CELLS), share)
        self._filter.improve(_STEPS)
        self._renew_contrast(view, sighting.centre, min(2 * share, 1))

    def _label(self, offset: Array) -> Array:
        width = max(0.09 * np.sqrt(self._cells.prod()), 0.7)
        x, y = np.exp(-np.square((_PLACES - offset[:, None]) / width) / 2)
        return y[:, None] * x

    def _renew_contrast(self, view: View, centre: Array, share: float) -> None:
        box = view.region(centre, view.span * (1 / self._context + 2 / SIDE), SIDE)
        self._contrast *= 1 + share * ((_contrast_of(view.pixels[box]) or 1) - 1)


def _contrast_of(pixels: Array) -> float:
    """The root mean square of the gradient."""
    return math.hypot(*map(cv2.norm, gradients(pixels))) / math.sqrt(pixels.size)
