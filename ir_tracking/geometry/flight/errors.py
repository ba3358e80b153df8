"""How the errors of a drone's log move a place on the ground.

Most last for minutes, so many frames do not average them out, and two sightings from one side share them. Each such
cause is kept as a column: the metres east and north by which one standard deviation of it moves the place.
"""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.view import View

CALIBRATION, GROUND = slice(0, 4), -1  # the columns of the camera's tilt and delay, and of the ground's height

_RECEIVER_BIAS = 1.4  # metres along each axis, over a flight
_WOBBLE = math.radians(0.3)  # of the gimbal, between two sightings
_FOCAL_SHARE = 0.02  # by which a lens differs from its model's
_UP = np.array([0.0, 0.0, 1.0])


def lasting_errors(view: View, ray: Array, distance: float, ground_sigma: float) -> Array:
    forward = view.rotation[:, 2]
    moves = [
        (_RECEIVER_BIAS, 0, 0),
        (0, _RECEIVER_BIAS, 0),
        view.yaw_sigma * distance * np.array([-ray[1], ray[0], 0]),
        _FOCAL_SHARE * distance * (ray - (ray @ forward) * forward),
        -ground_sigma * _UP,
    ]
    of_calibration = calibration_effects(view, ray, distance) @ view.calibration.spread
    return np.hstack([of_calibration, _onto_ground(ray) @ np.transpose(moves)])


def calibration_effects(view: View, ray: Array, distance: float) -> Array:
    """The metres east and north by which a unit of each of a Calibration's values moves the place."""
    right = view.rotation[:, 0]
    about_up, about_right, about_ahead = np.cross([_UP, right, (-right[1], right[0], 0)], ray) * distance
    later = np.array([*view.velocity, 0]) + view.turn_rate * about_up
    delays = later * (not view.is_photograph), later * view.is_photograph
    return _onto_ground(ray) @ np.transpose([about_right, about_ahead, *delays])


def passing_errors(view: View, ray: Array, distance: float) -> Array:
    """The covariance of what differs from one sighting to the next."""
    onto = _onto_ground(ray)
    receiver = view.calibration.drift**2 + view.position_step**2 / 12
    return receiver * np.eye(2) + (_WOBBLE * distance) ** 2 * onto @ onto.T


def radius_95(covariance: Array) -> float:
    """Of the circle that holds a normal error 95% of the time. This is exact for a line and for a disc."""
    short, long = np.sqrt(np.linalg.eigvalsh(covariance).clip(1e-12))
    return float(long * (1.96 + 0.488 * (short / long) ** 3))


def _onto_ground(ray: Array) -> Array:
    """From a move of a point on the ray to the move of where the ray meets the ground."""
    return np.column_stack([np.eye(2), -ray[:2] / ray[2]])
