"""A target's place in each frame, from its track so far."""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.earth import Geodetic
from ir_tracking.geometry.flight.flight import Flight
from ir_tracking.geometry.flight.ranging import MAX_STRETCH, PARALLAX, Stretch, range_stretch
from ir_tracking.geometry.flight.view import LocalMap, View
from ir_tracking.geometry.motion import Velocity
from ir_tracking.geometry.place import Place

_INTERVAL = 0.3  # seconds between the sightings that are kept
_MIN_SPAN = 1.0  # seconds of them that give a velocity


class FollowedTarget:
    """Its positions are metres east, north and up from `origin`."""

    def __init__(self, flight: Flight, origin: LocalMap) -> None:
        self._flight, self._origin = flight, origin
        self._sights: deque[tuple[View, Array, float]] = deque(maxlen=round(MAX_STRETCH / _INTERVAL))
        self._recent: Stretch | None = None

    def place(self, view: View, ray: Array, distance: float, is_seen: bool) -> Place:
        if is_seen and (not self._sights or view.time - self._sights[-1][0].time >= _INTERVAL):
            self._sights.append((view, ray, distance))
            while view.time - self._sights[0][0].time > MAX_STRETCH:
                self._sights.popleft()
            self._recent = self._ranged(*self._sights) if view.time - self._sights[0][0].time >= _MIN_SPAN else None
        recent, velocity = self._recent, None
        stands = bool(recent and recent.standing_chance > 1 / 2)
        if recent:
            velocity = Velocity(
                np.append(recent.velocity * (not stands), 0), np.pad(recent.velocity_covariance, (0, 1))
            )
        is_ranged = recent and stands and recent.standing.method == PARALLAX
        stretch = recent if recent and is_ranged else self._ranged((view, ray, distance))
        spot, z = stretch.standing, stretch.standing_z
        position, altitude = np.append(self._origin.metres(spot.degrees), z), z + self._flight.zero_altitude
        apart = math.hypot(*(self._flight.map.metres(spot.degrees) - view.position[:2]), z - view.position[2])
        geodetic = Geodetic(float(spot.degrees[0]), float(spot.degrees[1]), altitude)
        return Place(position, np.pad(spot.covariance, (0, 1)), apart, velocity, geodetic)

    def _ranged(self, *sights: tuple[View, Array, float]) -> Stretch:
        views, rays, distances = zip(*sights, strict=True)
        return range_stretch(views, np.array(rays), np.array(distances), self._flight.surface, self._flight.map)
