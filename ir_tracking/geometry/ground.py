"""Where a ray from the camera meets the ground, and how far off that may be."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.pose_sources import CameraPose
from ir_tracking.geometry.ray_casting import first_hits as first_hits
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.geometry.unknown import Cause, Doubt, Unknown

# A ray that is fewer standard deviations than this from running along the ground may miss it, and no ellipse says so.
_MIN_SIGMAS_INTO_GROUND = 3.0
_UP = np.array([0.0, 0.0, 1.0])


class GroundPoint(NamedTuple):
    """The point on the ground under a target."""

    position: Array
    covariance: Array
    range: float  # from the camera to the target's centre
    doubts: tuple[Doubt, ...] = ()


class GroundHit(NamedTuple):
    distance: float  # along the ray
    z: float  # of the ground there
    normal: Array  # of the ground there, with a z of 1
    range_sigma: float = 0.0  # the least error of the distance, where the ground is no plane
    doubts: tuple[Doubt, ...] = ()


class Ground(Protocol):
    """Both methods may raise Unknown."""

    sigma: float  # of its height, in metres

    def height_under(self, point: Array) -> float:
        """Its z, or NaN where it has none."""

    def meet(self, view: CameraPose, ray: Array, above_ground: float) -> GroundHit:
        """Where the ray is first that many metres above it."""


class LevelGround:
    def __init__(self, settings: LocatorSettings) -> None:
        self._settings, self.sigma = settings, settings.ground_sigma

    def height_under(self, point: Array) -> float:
        return self._settings.ground_height

    def meet(self, view: CameraPose, ray: Array, above_ground: float) -> GroundHit:
        settings, camera = self._settings, view.pose.position
        require_above(camera, settings.ground_height + above_ground)
        if is_grazing(ray, ray_error(view, ray, settings), _UP):
            raise Unknown(Cause.NO_GROUND, explain_horizon(ray, settings))
        require_in_range(distance := float((camera[2] - settings.ground_height - above_ground) / -ray[2]), settings)
        return GroundHit(distance, settings.ground_height, _UP)


def ray_of(view: CameraPose, bearing: tuple[float, float]) -> Array:
    """Of length 1, in the world frame."""
    azimuth, elevation = bearing
    level = math.cos(elevation)
    return view.pose.rotation @ (level * math.sin(azimuth), -math.sin(elevation), level * math.cos(azimuth))


def intersect_ground(
    view: CameraPose, ray: Array, above_ground: float, settings: LocatorSettings, ground: Ground | None = None
) -> GroundPoint:
    """The point under where the ray is `above_ground` metres high, by default over level ground. Raises Unknown.

    Errors of the pose, the bearing and the ground's height are carried over to first order.
    """
    ground = ground or LevelGround(settings)
    distance, z, normal, range_sigma, doubts = ground.meet(view, ray, above_ground)
    slide = ray / (normal @ ray)  # how the point moves as the ground rises
    onto_ground = np.eye(3) - np.outer(slide, normal)
    beside = np.diag(view.variances[:3]) + distance**2 * ray_error(view, ray, settings)
    covariance = onto_ground @ beside @ onto_ground.T + ground.sigma**2 * np.outer(slide, slide)
    if range_sigma:
        covariance += max(range_sigma**2 - ray @ covariance @ ray, 0) * np.outer(ray, ray)
    position = view.pose.position + distance * ray
    position[2] = z
    return GroundPoint(position, (covariance + covariance.T) / 2, distance, doubts)


def ray_error(view: CameraPose, ray: Array, settings: LocatorSettings) -> Array:
    """Its covariance."""
    x, y, z = ray
    swing = np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])  # how the ray moves with a small turn about each axis
    return swing * (view.variances[3:] + math.radians(settings.bearing_sigma) ** 2) @ swing.T


def is_grazing(ray: Array, covariance: Array, normal: Array) -> bool:
    return bool(-normal @ ray <= _MIN_SIGMAS_INTO_GROUND * math.sqrt(normal @ covariance @ normal))


def require_above(camera: Array, targets_z: float) -> None:
    if camera[2] <= targets_z:
        raise Unknown(
            Cause.NO_GROUND,
            f"the camera is at z = {camera[2]:.1f} m, which is not above the targets; "
            "check ground_height, and that z points up",
        )


def require_in_range(distance: float, settings: LocatorSettings) -> None:
    if distance > settings.max_range:
        raise Unknown(Cause.NO_GROUND, f"it is {distance:.0f} m away, and max_range is {settings.max_range:g}")


def explain_horizon(ray: Array, settings: LocatorSettings) -> str:
    degrees = math.degrees(math.asin(min(max(ray[2], -1), 1)))
    if degrees < 0:
        return f"the ray is only {-degrees:.1f} degrees below the horizon, too near it for the error of the attitude"
    advice = (
        "check that the pitch in mount_angles is positive, and that the pose is the vehicle's"
        if settings.mount_angles
        else "give mount_angles or the pose of its optical frame"
    )
    return f"the ray is {degrees:.1f} degrees above the horizon; if the camera looks down, {advice}"
