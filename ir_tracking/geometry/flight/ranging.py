"""Where a target is, from a few seconds of its track.

If the ground is not at the height that was assumed, a target that stands seems to slide along the drone's path. That
parallax gives its true range, but a walk along the path looks the same, so both readings are kept, with their odds.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.errors import GROUND, lasting_errors, passing_errors
from ir_tracking.geometry.flight.spot import Spot, normal_density
from ir_tracking.geometry.flight.surface import LEVEL_SIGMA, Surface
from ir_tracking.geometry.flight.view import LocalMap, View

PARALLAX = "parallax"
MAX_STRETCH = 6.0  # seconds for which a target is taken to keep its velocity
USUAL_SPEED = 1.0  # metres a second along each axis, of a target that moves

_STANDING_SHARE = 0.6  # of all targets
_OFF_SURFACE_SHARE = 0.03  # of those that stand, which are under a canopy or on a roof
_SPEED_SIGMA = 0.1  # metres a second, by which the drift of the log moves a place
_JITTER = 0.3  # metres, of the logged position and of a box's centre
_UNSEEN = 1e4 * np.eye(2)  # the covariance of a velocity that nothing shows
_MIN_SPAN = 0.3  # seconds, that show a velocity


class Stretch(NamedTuple):
    """A few seconds of a track, or one detection."""

    start: float  # seconds
    end: float
    standing: Spot  # where it is if it stands
    standing_z: float  # of the ground under it
    standing_density: float  # of the velocity that it showed, likewise
    moving: Spot  # where it was halfway through if it moves
    velocity: Array  # that it showed over the assumed ground, in metres a second east and north
    velocity_covariance: Array

    @property
    def time(self) -> float:
        return (self.start + self.end) / 2

    @property
    def usual_velocities(self) -> Array:
        """The covariance among targets that move. A vehicle is faster."""
        return max(USUAL_SPEED**2, float(self.velocity @ self.velocity) / 2) * np.eye(2)

    @property
    def density(self) -> float:
        """Of the velocity that it showed, for a target of which nothing else is known."""
        moves = normal_density(self.velocity, self.velocity_covariance + self.usual_velocities)
        return _STANDING_SHARE * self.standing_density + (1 - _STANDING_SHARE) * moves

    @property
    def standing_chance(self) -> float:
        return _STANDING_SHARE * self.standing_density / self.density


def range_stretch(
    views: Sequence[View], rays: Array, distances: Array, surface: Surface, local_map: LocalMap
) -> Stretch:
    """Each view has a ray to the target, and the distance at which that meets the surface."""
    origins, times = np.array([view.position for view in views]), np.array([view.time for view in views])
    hits = origins + rays * distances[:, None]
    ground = surface.at(np.median(hits[:, :2], axis=0)[None])
    # On one level, since the surface's own bumps would read as motion.
    heights = origins[:, 2] - np.median(hits[:, 2])
    distances = heights / -rays[:, 2] if (heights > 0).all() else distances
    z, sigma, middle = float(ground.z[0]), float(ground.sigma[0]), len(views) // 2
    places = (origins + rays * distances[:, None])[:, :2]
    columns = np.array([lasting_errors(*each, sigma) for each in zip(views, rays, distances, strict=True)])
    passing = passing_errors(views[middle], rays[middle], distances[middle])
    spot = Spot(local_map.degrees(places.mean(axis=0)), columns.mean(axis=0), passing, ground.method[0])
    start, end = times.min(), times.max()
    if end - start < _MIN_SPAN:
        return Stretch(start, end, spot, z, normal_density(np.zeros(2), _UNSEEN), spot, np.zeros(2), _UNSEEN)

    centred = times - times.mean()
    slope_of = centred / (centred @ centred)
    velocity, column_rates = slope_of @ places, np.tensordot(slope_of, columns, 1)
    misses = places - places.mean(axis=0) - np.outer(centred, velocity)
    scatter = misses.T @ misses / len(misses)
    jitter = (_JITTER**2 + views[middle].position_step ** 2 / 12) * np.eye(2) + scatter
    noise = _SPEED_SIGMA**2 * np.eye(2) + 2 * jitter / (end - start) ** 2
    spot = spot._replace(passing=passing + scatter)

    widening = np.ones(columns.shape[-1])
    widening[GROUND] = max(LEVEL_SIGMA / sigma, 1)
    readings = []
    for share, scale in (1 - _OFF_SURFACE_SHARE, np.ones_like(widening)), (_OFF_SURFACE_SHARE, widening):
        scaled = spot._replace(lasting=spot.lasting * scale)
        density, ranged, sigmas_lower = _standing(scaled, column_rates * scale, velocity, noise)
        readings.append((share * density, ranged, z - sigmas_lower * sigma * scale[GROUND]))
    _, standing, z = max(readings, key=lambda each: each[0])
    density = sum(density for density, *_ in readings)
    return Stretch(start, end, standing, z, density, spot, velocity, column_rates @ column_rates.T + noise)


def _standing(spot: Spot, column_rates: Array, velocity: Array, noise: Array) -> tuple[float, Spot, float]:
    """How likely a target that stands is to show this velocity, its place once the parallax is taken out, and by how
    many standard deviations the ground is then lower."""
    covariance = column_rates @ column_rates.T + noise
    told = np.linalg.solve(covariance, column_rates[:, GROUND])  # of the ground's error, by a velocity
    gain = np.outer(spot.lasting[:, GROUND], told)
    method = PARALLAX if told @ column_rates[:, GROUND] > 1 / 2 else spot.method
    ranged = spot._replace(lasting=spot.lasting - gain @ column_rates, method=method)
    ranged = ranged.moved(-gain @ velocity, gain @ noise @ gain.T)
    return normal_density(velocity, covariance), ranged, float(told @ velocity)
