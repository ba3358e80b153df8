"""The locator's ground when it has a terrain model: the model's heights in the world frame, and rays onto them."""

from __future__ import annotations

import math
from functools import cached_property, partial

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.earth import MEAN_RADIUS, Georeference
from ir_tracking.geometry.ground import GroundHit, explain_horizon, is_grazing, ray_error, require_above
from ir_tracking.geometry.pose_sources import CameraPose
from ir_tracking.geometry.ray_casting import first_hits
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.geometry.terrain import Terrain, TerrainError
from ir_tracking.geometry.unknown import Cause, Doubt, Unknown

_CELL_SIGMA = 0.1  # of a cell's size: the relief that a model leaves out
_MIN_STEP, _FURTHEST = 0.5, 20_000.0  # metres
# Two more rays pass above and below a target's, to find a ridge's edge. They are moved by a share of the attitude's
# error and of the height's, which together is never more than this many sigmas of the sum.
_PROBE_SIGMAS = 2.5
_UP = np.array([0.0, 0.0, 1.0])
_AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)], float)
_NEEDS_COORDINATES = (
    "a terrain model is looked up by latitude and longitude, and those are not known; "
    "it needs fixes that have a pose and show the world's heading, or world_origin"
)


class TerrainGround:
    """For one frame, since the georeference changes with every fix."""

    def __init__(self, terrain: Terrain, georeference: Georeference | None, settings: LocatorSettings) -> None:
        self._terrain, self._georeference, self._settings = terrain, georeference, settings
        self._step = max(terrain.cell_size / 2, _MIN_STEP)
        self._reach = min(settings.max_range, _FURTHEST)
        self.sigma = math.hypot(settings.ground_sigma, _CELL_SIGMA * terrain.cell_size)

    def height_under(self, point: Array) -> float:
        return float(self._heights(point, point[None, :2])[0])

    def meet(self, view: CameraPose, ray: Array, above_ground: float) -> GroundHit:
        camera = view.pose.position
        start, covariance = camera - above_ground * _UP, ray_error(view, ray, self._settings)
        upward = _UP - ray[2] * ray if abs(ray[2]) < 1 - 1e-9 else np.array([1.0, 0.0, 0.0])
        upward /= np.linalg.norm(upward)
        turn = math.sqrt(upward @ covariance @ upward)
        rise = math.sqrt(self.sigma**2 + view.variances[2])
        sides = np.array([[0], [1], [-1]]) * _PROBE_SIGMAS / math.sqrt(2)
        rays = np.cos(sides * turn) * ray + np.sin(sides * turn) * upward
        starts = start + sides * rise * _UP
        distance, *probes = first_hits(partial(self._heights, camera), starts, rays, self._step, self._reach).tolist()
        if math.isnan(distance):
            raise self._explain_miss(view, ray, above_ground)

        foot = start + distance * ray
        normal = self._normal(camera, foot, max(self._terrain.cell_size, distance * turn, _MIN_STEP))
        if is_grazing(ray, covariance, normal):
            raise Unknown(Cause.NO_GROUND, "the ray only grazes the terrain, too closely for the error of the attitude")
        on_plane = (foot - starts[1:]) @ normal / (rays[1:] @ normal)
        strays = (each for each, planar in zip(probes, on_plane, strict=True) if abs(each - planar) > self._step)
        range_sigma = max((abs(each - distance) for each in strays), default=0) / _PROBE_SIGMAS
        detail = f"within its error the ray may miss the ground that {self._terrain.name} has"
        doubts = (Doubt("a target may be further away", detail),) if math.isnan(probes[0]) else ()
        return GroundHit(distance, foot[2], normal, range_sigma, doubts)

    @cached_property
    def _datum(self) -> float:
        """The z at which the model's height is 0."""
        settings = self._settings
        if settings.terrain_reference == "datum":
            return settings.ground_height
        origin = np.array([[0.0, 0.0, settings.ground_height]])
        if math.isnan(at_origin := float(self._look_up(origin)[0])):
            assert self._georeference
            (latitude, longitude, _), (north, east) = self._georeference.geodetic(origin[0]), self._terrain.middle
            raise Unknown(
                Cause.NO_TERRAIN,
                f"{self._terrain.name}, which lies around {north:.4f}, {east:.4f}, has no height at the world's "
                f"origin, {latitude:.4f}, {longitude:.4f}; "
                "give a model that covers the origin, or set terrain_reference to datum",
            )
        return settings.ground_height - at_origin

    def _look_up(self, points: Array) -> Array:
        if not self._georeference:
            raise Unknown(Cause.NO_TERRAIN, _NEEDS_COORDINATES)
        try:
            return self._terrain.heights(*self._georeference.coordinates(points))
        except TerrainError as error:
            raise Unknown(Cause.NO_TERRAIN, str(error)) from None

    def _heights(self, camera: Array, places: Array) -> Array:
        """The z of the ground, which the Earth's curve lowers away from the camera."""
        curve = np.square(places - camera[:2]).sum(axis=1) / (2 * MEAN_RADIUS)
        return self._datum + self._look_up(np.column_stack([places, np.full(len(places), camera[2])])) - curve

    def _normal(self, camera: Array, foot: Array, reach: float) -> Array:
        """Of the plane that fits the ground within `reach` metres, with a z of 1."""
        offsets = reach * _AROUND
        rises = self._heights(camera, foot[:2] + offsets) - foot[2]
        is_known = ~np.isnan(rises)
        return np.append(-np.linalg.lstsq(offsets[is_known], rises[is_known], rcond=None)[0], 1.0)

    def _explain_miss(self, view: CameraPose, ray: Array, above_ground: float) -> Unknown:
        camera, name = view.pose.position, self._terrain.name
        require_above(camera, self.height_under(camera) + above_ground)
        if ray[2] >= 0:
            return Unknown(Cause.NO_GROUND, explain_horizon(ray, self._settings))
        distances = np.arange(0, self._reach, self._step / max(math.hypot(*ray[:2]), self._step / self._reach))
        if not np.isnan(self._heights(camera, camera[:2] + np.outer(distances, ray[:2]))).any():
            return Unknown(Cause.NO_GROUND, f"the ray meets none within {self._reach:g} m; check max_range")
        return Unknown(Cause.NO_GROUND, f"the ray comes down beyond the edge of {name}, or over a hole in it")
