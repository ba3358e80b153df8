"""A drone's camera in metres east, north and up."""

from __future__ import annotations

import math
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.earth import metres_a_degree
from ir_tracking.geometry.lens import Lens

MIN_DEPRESSION = math.sin(math.radians(5))  # of a ray that meets the ground at a place worth giving


class LocalMap:
    """Degrees to metres and back, at the scale of one place. It suits the short offsets from a drone to a target."""

    def __init__(self, latitude: float, longitude: float) -> None:
        self._origin, self._scale = np.array([latitude, longitude]), np.array(metres_a_degree(latitude))

    def metres(self, degrees: Array | tuple[float, float]) -> Array:
        """From latitudes and longitudes to east and north, along the last axis."""
        return (_wrapped(np.asarray(degrees) - self._origin) * self._scale)[..., ::-1]

    def degrees(self, metres: Array) -> Array:
        return _wrapped(self._origin + metres[..., 1::-1] / self._scale)


class Calibration(NamedTuple):
    """What corrects every view of a flight: radians about the camera's right and about the heading, and the seconds by
    which a video's frame and a photograph are later than their poses."""

    values: Array
    spread: Array  # the square root of their covariance
    drift: float  # metres along each axis, by which the position errs between two legs
    disagreement: float = 0.0  # metres between two legs' places of one point, without it


USUAL_CALIBRATION = Calibration(np.zeros(4), np.diag([math.radians(1), math.radians(1), 0.2, 0.8]), 0.5)


class View(NamedTuple):
    time: float  # seconds
    position: Array  # z is from the take-off point, or else the altitude
    rotation: Array  # from the optical frame's right, down and forward
    lens: Lens
    position_step: float = 0.0  # metres, to which the log rounds
    yaw_sigma: float = 0.0  # radians
    velocity: tuple[float, float] = (0.0, 0.0)  # metres a second, east and north
    turn_rate: float = 0.0  # radians a second, anticlockwise
    is_photograph: bool = False
    calibration: Calibration = USUAL_CALIBRATION  # that it has had

    def rays(self, pixels: Array) -> Array:
        """Of length 1. NaN where the lens's model does not hold."""
        return self.lens.rays(pixels) @ self.rotation.T

    def pixels(self, points: Array) -> Array:
        """Where the picture shows them. NaN for one that is far outside it."""
        return self.lens.pixels((points - self.position) @ self.rotation)

    def turn_to(self, other: View) -> float:
        """Radians anticlockwise as seen from above."""
        return float(np.angle(complex(*other.rotation[:2, 0]) * complex(*self.rotation[:2, 0]).conjugate()))

    def moving(self, before: View, after: View, interval: float) -> View:
        """With the velocity and the rate of turn that lead from one view to the other."""
        east, north, _ = (after.position - before.position) / interval
        return self._replace(velocity=(east, north), turn_rate=before.turn_to(after) / interval)

    def calibrated(self, calibration: Calibration) -> View:
        about_right, about_ahead, *delays = calibration.values
        delay, right = delays[self.is_photograph], self.rotation[:, 0]
        turn = about_right * right + (-about_ahead * right[1], about_ahead * right[0], self.turn_rate * delay)
        position = self.position + delay * np.array([*self.velocity, 0])
        return self._replace(
            position=position, rotation=cv2.Rodrigues(turn)[0] @ self.rotation, calibration=calibration
        )

    def raised(self, angle: float) -> View:
        """With its pitch higher by so many radians."""
        return self._replace(rotation=cv2.Rodrigues(angle * self.rotation[:, 0])[0] @ self.rotation)

    def turned(self, angle: float, yaw_sigma: float) -> View:
        """Anticlockwise as seen from above, in radians."""
        cosine, sine = math.cos(angle), math.sin(angle)
        turn = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        return self._replace(rotation=turn @ self.rotation, yaw_sigma=yaw_sigma)


def view_of(pose: DronePose, z: float, lens: Lens, time: float, local_map: LocalMap) -> View:
    """The pose has its yaw and its pitch."""
    yaw, pitch, roll = (math.radians(angle or 0.0) for angle in (pose.yaw, pose.pitch, pose.roll))
    heading = np.array([math.sin(yaw), math.cos(yaw), 0])
    forward = math.cos(pitch) * heading + np.array([0, 0, math.sin(pitch)])
    right = np.array([heading[1], -heading[0], 0])
    down = math.sin(pitch) * heading - np.array([0, 0, math.cos(pitch)])
    cosine, sine = math.cos(roll), math.sin(roll)
    rotation = np.column_stack([cosine * right + sine * down, cosine * down - sine * right, forward])
    position = np.append(local_map.metres((pose.latitude, pose.longitude)), z)
    return View(time, position, rotation, lens, pose.position_step)


def _wrapped(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
