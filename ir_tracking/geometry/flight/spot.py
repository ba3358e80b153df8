"""A place on Earth with its errors, and how two of them compare."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.errors import radius_95
from ir_tracking.geometry.flight.view import LocalMap


class Spot(NamedTuple):
    degrees: Array  # latitude and longitude
    lasting: Array  # a column for each lasting cause of error, as in errors.py
    passing: Array  # the covariance of the others
    method: str  # what gave the range

    @property
    def covariance(self) -> Array:
        return self.lasting @ self.lasting.T + self.passing

    @property
    def radius(self) -> float:
        return radius_95(self.covariance)

    def way_to(self, other: Spot) -> Array:
        return LocalMap(*self.degrees).metres(other.degrees)

    def moved(self, metres: Array, covariance: Array) -> Spot:
        return self._replace(degrees=LocalMap(*self.degrees).degrees(metres), passing=self.passing + covariance)

    def covariance_to(self, other: Spot, correlation: float) -> Array:
        """Of the way between them. As far as their lasting errors are correlated, what those do to both cancels."""
        common = correlation * self.lasting @ other.lasting.T
        return self.covariance + other.covariance - common - common.T

    def likelihood(self, other: Spot, correlation: float) -> float:
        """The density, a square metre, of the other where it is if both are one place."""
        return normal_density(self.way_to(other), self.covariance_to(other, correlation))


def fused(spots: Sequence[Spot]) -> Spot:
    """Their mean, each weighted by its precision. The lasting errors are averaged too, and not reduced."""
    local_map = LocalMap(*spots[0].degrees)
    precisions = np.linalg.inv([spot.covariance for spot in spots])
    weights = np.linalg.inv(precisions.sum(axis=0)) @ precisions
    places = local_map.metres(np.array([spot.degrees for spot in spots]))
    mean = np.einsum("nij,nj->i", weights, places)
    passing = (weights @ [spot.passing for spot in spots] @ weights.transpose(0, 2, 1)).sum(axis=0)
    # Their scatter shows errors that the model lacks.
    scatter = np.einsum("nij,nj->ni", weights, places - mean)
    lasting = (weights @ [spot.lasting for spot in spots]).sum(axis=0)
    surest = spots[int(np.linalg.det(precisions).argmax())]
    return Spot(local_map.degrees(mean), lasting, passing + scatter.T @ scatter, surest.method)


def normal_density(offset: Array, covariance: Array) -> float:
    """In two dimensions."""
    (a, b), (_, d) = covariance.tolist()
    (x, y), determinant = offset.tolist(), a * d - b * b
    return math.exp((2 * b * x * y - d * x * x - a * y * y) / (2 * determinant)) / (math.tau * math.sqrt(determinant))
