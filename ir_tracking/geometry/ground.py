"""Where a ray from the camera meets level ground, and how far off that may be."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.pose_sources import CameraPose
from ir_tracking.geometry.ray_casting import first_hits as first_hits
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.geometry.unknown import Cause, Doubt, Unknown

# A ray that is fewer standard deviations than this below the horizon may miss the ground, and no ellipse says so.
_MIN_SIGMAS_BELOW_HORIZON = 3.0
_UP = np.array([0.0, 0.0, 1.0])


class GroundPoint(NamedTuple):
    """The point on the ground under a target."""

    position: Array
    covariance: Array
    range: float  # from the camera to the target's centre
    doubts: tuple[Doubt, ...] = ()


def ray_of(view: CameraPose, bearing: tuple[float, float]) -> Array:
    """Of length 1, in the world frame."""
    azimuth, elevation = bearing
    level = math.cos(elevation)
    return view.pose.rotation @ (level * math.sin(azimuth), -math.sin(elevation), level * math.cos(azimuth))


def intersect_ground(view: CameraPose, ray: Array, above_ground: float, settings: LocatorSettings) -> GroundPoint:
    """The point under where the ray is `above_ground` metres high. Raises Unknown.

    Errors of the pose, the bearing and the ground's height are carried over to first order.
    """
    x, y, z = ray
    swing = np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])  # how the ray moves with a small turn about each axis
    ray_covariance = swing * (view.variances[3:] + math.radians(settings.bearing_sigma) ** 2) @ swing.T

    height = view.pose.position[2] - settings.ground_height - above_ground
    if height <= 0:
        raise Unknown(
            Cause.NO_GROUND,
            f"the camera is at z = {view.pose.position[2]:.1f} m, which is not above the targets; "
            "check ground_height, and that z points up",
        )
    if -z <= _MIN_SIGMAS_BELOW_HORIZON * math.sqrt(ray_covariance[2, 2]):
        raise Unknown(Cause.NO_GROUND, _explain_horizon(math.degrees(math.asin(min(max(z, -1), 1))), settings))
    require_in_range(distance := float(height / -z), settings)

    slide = ray / z  # how the point moves as the ground rises
    onto_ground = np.eye(3) - np.outer(slide, _UP)
    covariance = onto_ground @ (np.diag(view.variances[:3]) + distance**2 * ray_covariance) @ onto_ground.T
    covariance += settings.ground_sigma**2 * np.outer(slide, slide)
    position = view.pose.position + distance * ray
    position[2] = settings.ground_height
    return GroundPoint(position, (covariance + covariance.T) / 2, distance)


def require_in_range(distance: float, settings: LocatorSettings) -> None:
    if distance > settings.max_range:
        raise Unknown(Cause.NO_GROUND, f"it is {distance:.0f} m away, and max_range is {settings.max_range:g}")


def _explain_horizon(degrees: float, settings: LocatorSettings) -> str:
    if degrees < 0:
        return f"the ray is only {-degrees:.1f} degrees below the horizon, too near it for the error of the attitude"
    advice = (
        "check that the pitch in mount_angles is positive, and that the pose is the vehicle's"
        if settings.mount_angles
        else "give mount_angles or the pose of its optical frame"
    )
    return f"the ray is {degrees:.1f} degrees above the horizon; if the camera looks down, {advice}"
