"""How the errors of a drone's log move a place on the ground.

Most last for minutes, so many frames do not average them out, and two sightings from one side share them. Each such
cause is kept as a column: the metres east and north by which one standard deviation of it moves the place.
"""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.view import View

GROUND = -1  # the column of the ground's height

_RECEIVER_BIAS, _RECEIVER_DRIFT = 1.4, 0.5  # metres along each axis: over a flight, and between two legs
_TILT, _WOBBLE = math.radians(0.7), math.radians(0.3)  # of the gimbal, likewise
_DELAY = 0.15  # seconds between a picture and the pose that is logged with it
_FOCAL_SHARE = 0.02  # by which a lens differs from its model's
_UP = np.array([0.0, 0.0, 1.0])


def lasting_errors(view: View, ray: Array, distance: float, ground_sigma: float) -> Array:
    right, _, forward = view.rotation.T
    about_up, about_right, about_ahead = np.cross([_UP, right, np.cross(_UP, right)], ray) * distance
    moves = [
        (_RECEIVER_BIAS, 0, 0),
        (0, _RECEIVER_BIAS, 0),
        view.yaw_sigma * about_up,
        _TILT * about_right,
        _TILT * about_ahead,
        _DELAY * (np.array([*view.velocity, 0]) + view.turn_rate * about_up),
        _FOCAL_SHARE * distance * (ray - (ray @ forward) * forward),
        -ground_sigma * _UP,
    ]
    return _onto_ground(ray) @ np.transpose(moves)


def passing_errors(view: View, ray: Array, distance: float) -> Array:
    """The covariance of what differs from one sighting to the next."""
    onto = _onto_ground(ray)
    receiver = _RECEIVER_DRIFT**2 + view.position_step**2 / 12
    return receiver * np.eye(2) + (_WOBBLE * distance) ** 2 * onto @ onto.T


def radius_95(covariance: Array) -> float:
    """Of the circle that holds a normal error 95% of the time. This is exact for a line and for a disc."""
    short, long = np.sqrt(np.linalg.eigvalsh(covariance).clip(1e-12))
    return float(long * (1.96 + 0.488 * (short / long) ** 3))


def _onto_ground(ray: Array) -> Array:
    """From a move of a point on the ray to the move of where the ray meets the ground."""
    return np.column_stack([np.eye(2), -ray[:2] / ray[2]])
