"""From a world frame whose z axis points up to latitude and longitude on WGS 84."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ir_tracking.core import Array

MEAN_RADIUS = 6371000.0  # metres

_EQUATORIAL_RADIUS = 6378137.0  # metres
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
_LATITUDE_ITERATIONS = 3  # each makes the latitude's error 150 times smaller
_STATUS_UNSET = -2  # NavSatStatus's default from Jazzy on, which some drivers never change


class Geodetic(NamedTuple):
    latitude: float  # degrees
    longitude: float
    altitude: float  # metres above the ellipsoid; NaN when unknown

    def centred(self) -> Array:
        """The point of the ellipsoid under it, in metres from the Earth's centre."""
        latitude, longitude = math.radians(self.latitude), math.radians(self.longitude)
        normal = _normal_radius(latitude)
        from_axis, z = normal * math.cos(latitude), normal * (1 - _ECCENTRICITY_SQUARED) * math.sin(latitude)
        return np.array([from_axis * math.cos(longitude), from_axis * math.sin(longitude), z])


def geodetic_of(fix: Any) -> Geodetic | None:
    """What a NavSatFix says, or None if it has no fix. Some receivers say that with zeros."""
    has_status = fix.status.status >= 0 or fix.status.status == _STATUS_UNSET
    is_fixed = has_status and abs(fix.latitude) <= 90 and abs(fix.longitude) <= 360
    if not is_fixed or fix.latitude == fix.longitude == 0:
        return None
    return Geodetic(fix.latitude, fix.longitude, fix.altitude if abs(fix.altitude) < _EQUATORIAL_RADIUS else math.nan)


def explain_no_fix(fix: Any) -> str:
    return f"its status is {fix.status.status}, its latitude {fix.latitude:g} and its longitude {fix.longitude:g}"


def stated_sigma(fix: Any) -> float | None:
    """A NavSatFix's horizontal standard deviation in metres, if it has one."""
    variance = max(fix.position_covariance[0], fix.position_covariance[4])
    return min(math.sqrt(variance), _EQUATORIAL_RADIUS) if fix.position_covariance_type and variance > 0 else None


class Georeference:
    """One point that is known both on Earth and in the world frame, whose x axis is `turn` radians left of east."""

    def __init__(self, on_earth: Geodetic, in_world: Array, turn: float = 0.0) -> None:
        self._has_altitude = not math.isnan(on_earth.altitude)
        latitude, longitude = math.radians(on_earth.latitude), math.radians(on_earth.longitude)
        east = np.array([-math.sin(longitude), math.cos(longitude), 0])
        up = np.array([math.cos(latitude) * east[1], -math.cos(latitude) * east[0], math.sin(latitude)])
        x_axis = math.cos(turn) * east + math.sin(turn) * np.cross(up, east)
        self.axes = np.column_stack([x_axis, np.cross(up, x_axis), up])  # the world's, in the frame of `centred`
        self._origin = on_earth.centred() + (on_earth.altitude if self._has_altitude else 0) * up - self.axes @ in_world

    def geodetic(self, in_world: Array) -> Geodetic:
        x, y, z = (self._origin + self.axes @ in_world).tolist()
        from_axis = math.hypot(x, y)
        latitude = math.atan2(z, from_axis * (1 - _ECCENTRICITY_SQUARED))
        for _ in range(_LATITUDE_ITERATIONS):
            latitude = math.atan2(z + _ECCENTRICITY_SQUARED * _normal_radius(latitude) * math.sin(latitude), from_axis)
        altitude = (
            from_axis * math.cos(latitude) + z * math.sin(latitude) - _EQUATORIAL_RADIUS**2 / _normal_radius(latitude)
        )
        longitude = math.degrees(math.atan2(y, x))
        return Geodetic(math.degrees(latitude), longitude, altitude if self._has_altitude else math.nan)

    def coordinates(self, in_world: Array) -> tuple[Array, Array]:
        """The latitudes and longitudes of many points near the Earth's surface, by Bowring's formula."""
        x, y, z = (self._origin + in_world @ self.axes.T).T
        from_axis, bulge = np.hypot(x, y), _ECCENTRICITY_SQUARED * _EQUATORIAL_RADIUS
        reduced = np.arctan2(z, (1 - _FLATTENING) * from_axis)
        sine, cosine = np.sin(reduced), np.cos(reduced)
        latitudes = np.arctan2(z + bulge / (1 - _FLATTENING) * sine**3, from_axis - bulge * cosine**3)
        return np.degrees(latitudes), np.degrees(np.arctan2(y, x))


def metres_a_degree(latitude: float) -> tuple[float, float]:
    """Of latitude, and of longitude."""
    normal = _normal_radius(math.radians(latitude))
    meridian = normal**3 * (1 - _ECCENTRICITY_SQUARED) / _EQUATORIAL_RADIUS**2
    return math.radians(meridian), math.radians(normal * math.cos(math.radians(latitude)))


def _normal_radius(latitude: float) -> float:
    return _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2)
