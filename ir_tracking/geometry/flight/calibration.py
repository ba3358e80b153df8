"""A camera's tilt against its gimbal, and the delay of its log, from the ground that a flight saw from two sides.

Either moves a place one way on the leg out and the other way on the leg back.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.crossings import Crossing
from ir_tracking.geometry.flight.errors import CALIBRATION, calibration_effects, lasting_errors, passing_errors
from ir_tracking.geometry.flight.surface import Surface
from ir_tracking.geometry.flight.view import USUAL_CALIBRATION, Calibration, View

_MAX_RANGE = 1000.0  # metres
_MAX_MISS = 3.0  # standard deviations, of a crossing that agrees
_MIN_AGREEING, _MIN_AGREEING_SHARE = 2, 0.5
_UNEXPLAINED = 0.3  # of the usual errors, which no one value holds for a whole flight


class _Evidence(NamedTuple):
    """`effects` times the true calibration is `apart`, but for the noise."""

    effects: Array
    apart: Array
    noise: Array


def calibrate(views: Sequence[View], crossings: Sequence[Crossing], surface: Surface) -> Calibration | None:
    """The views have some calibration already. None unless most of the crossings agree."""
    evidence = [each for crossing in crossings if (each := _evidence(views, crossing, surface))]
    agreeing = max((_agreeing(evidence, *_solved([each])) for each in evidence), key=len, default=[])
    if len(agreeing) < max(_MIN_AGREEING, _MIN_AGREEING_SHARE * len(evidence)):
        return None
    values, covariance = _solved(agreeing)
    variances, axes = np.linalg.eigh(covariance + (_UNEXPLAINED * USUAL_CALIBRATION.spread) ** 2)
    misses = np.array([each.apart - each.effects @ values for each in evidence])
    drift = float(np.median(np.linalg.norm(misses, axis=1))) / 1.665  # the median of two places' distance, in sigmas
    disagreement = float(np.median([np.linalg.norm(each.apart) for each in agreeing]))
    return Calibration(values, axes * np.sqrt(variances) @ axes.T, max(drift, USUAL_CALIBRATION.drift), disagreement)


def _evidence(views: Sequence[View], crossing: Crossing, surface: Surface) -> _Evidence | None:
    pair = [views[index] for index in crossing.views]
    rays = np.array([view.rays(pixels[None])[0] for view, pixels in zip(pair, crossing.pixels, strict=True)])
    origins = np.array([view.position for view in pair])
    if np.isnan(distances := surface.ranges(origins, rays, _MAX_RANGE)).any():
        return None
    hits = origins + rays * distances[:, None]
    distances = (hits[:, 2].mean() - origins[:, 2]) / rays[:, 2]
    places, sights = (origins + rays * distances[:, None])[:, :2], list(zip(pair, rays, distances, strict=True))
    sigma = float(surface.at(places).sigma.mean())
    effects = np.subtract(*(calibration_effects(*each) for each in sights))
    others = np.delete(np.subtract(*(lasting_errors(*each, sigma) for each in sights)), CALIBRATION, axis=1)
    noise = others @ others.T + sum(passing_errors(*each) for each in sights)
    return _Evidence(effects, places[1] - places[0] + effects @ pair[0].calibration.values, noise)


def _solved(evidence: Sequence[_Evidence]) -> tuple[Array, Array]:
    """The most likely values, and their covariance."""
    weighted = [np.linalg.solve(each.noise, each.effects).T for each in evidence]
    precision = sum(weights @ each.effects for weights, each in zip(weighted, evidence, strict=True))
    covariance = np.linalg.inv(precision + np.linalg.inv(USUAL_CALIBRATION.spread**2))
    return covariance @ sum(weights @ each.apart for weights, each in zip(weighted, evidence, strict=True)), covariance


def _agreeing(evidence: Sequence[_Evidence], values: Array, covariance: Array) -> list[_Evidence]:
    def miss(each: _Evidence) -> float:
        offset: Array = each.apart - each.effects @ values
        return float(offset @ np.linalg.solve(each.noise + each.effects @ covariance @ each.effects.T, offset))

    return [each for each in evidence if miss(each) <= _MAX_MISS**2]
