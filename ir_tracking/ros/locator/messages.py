"""Places as a PositionArray."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import Header

from ir_tracking.core import Array
from ir_tracking.geometry.motion import Velocity
from ir_tracking.geometry.place import Place
from ir_tracking.geometry.unknown import Unknown
from ir_tracking.msg import Position, PositionArray
from ir_tracking.pipeline import Track

_NO_VELOCITY = Velocity(np.full(3, math.nan), np.full((3, 3), math.nan))
_NOWHERE = Place(np.full(3, math.nan), np.full((3, 3), math.nan), math.nan)


def positions_message(header: Header, answers: Iterable[tuple[Track, Place | Unknown]]) -> PositionArray:
    return PositionArray(header=header, positions=[_position_message(track, answer) for track, answer in answers])


def xyz(kind: type, values: Array) -> Any:
    x, y, z = map(float, values)
    return kind(x=x, y=y, z=z)


def _position_message(track: Track, answer: Place | Unknown) -> Position:
    place = answer if isinstance(answer, Place) else _NOWHERE
    velocity = place.velocity or _NO_VELOCITY
    mean_temperature, peak_temperature = track.temperature or (math.nan,) * 2
    latitude, longitude, altitude = place.geodetic or (math.nan,) * 3
    return Position(
        id=track.id,
        label=track.label,
        status=getattr(Position, track.status.name),
        confidence=track.confidence,
        mean_temperature=mean_temperature,
        peak_temperature=peak_temperature,
        unknown_reason=str(answer) if isinstance(answer, Unknown) else "",
        position=xyz(Point, place.position),
        position_covariance=place.covariance.ravel(),
        range=place.range,
        velocity=xyz(Vector3, velocity.vector),
        velocity_covariance=velocity.covariance.ravel(),
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
    )
