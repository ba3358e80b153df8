"""A generated flight over walkers whose places are known. It shares no geometry with the locator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from ir_tracking.core import NANOSECONDS, Array, Box

EPOCH_NS = 1_800_000_000 * NANOSECONDS
SIZE = 320, 256
MATRIX = np.array([[380.0, 0, 162.0], [0, 380.0, 125.0], [0, 0, 1]])
DISTORTION = np.array([-0.25, 0.08, 0, 0, 0])
ORIGIN = 47.0, 8.0, 500.0  # latitude, longitude and altitude of the world's origin
METRES_A_DEGREE = 111179.6, 76061.9  # of latitude and of longitude, there
GROUND_HEIGHT, TARGET_HEIGHT = -3.0, 1.7
MOUNT_ANGLES, MOUNT_OFFSET = (2.0, 60.0, -3.0), (0.2, 0.0, -0.15)
WALKERS = np.array([[(21.0, 8.0), (1.2, 0.4)], [(28.0, 13.0), (0.6, -1.0)], [(26.0, 1.0), (0.0, 0.0)]])  # start, m/s

_TEXELS = 8  # a metre
_TEXTURE_CORNER, _TEXTURE_SIDE = np.array([-30.0, -60.0]), 1200
_WALKER_RADIUS = 0.4


class Stamped(NamedTuple):
    """The vehicle, whose axes are forward, left and up, in a world of east, north and up."""

    stamp_ns: int
    position: Array
    rotation: Rotation


@dataclass(frozen=True)
class Flight:
    """A multicopter 40 m up that rolls by 8 degrees, pitches by 6 and yaws by 12, at up to 20 degrees a second."""

    seconds: float = 8.0
    rate: float = 30.0
    pose_rate: float = 10.0
    seed: int = 0

    @property
    def times(self) -> Array:
        return np.arange(round(self.seconds * self.rate)) / self.rate

    @property
    def parameters(self) -> dict[str, object]:
        """What the locator must be told of it."""
        mount = {"mount_angles": list(MOUNT_ANGLES), "mount_offset": list(MOUNT_OFFSET)}
        return {"pose_source": "topic", "ground_height": GROUND_HEIGHT, "target_height": TARGET_HEIGHT, **mount}

    def vehicle(self, time: float) -> Stamped:
        roll, pitch, yaw = (8, 6, 12) * np.sin(np.multiply((2.5, 1.7, 0.9), time) + self._phases)
        position = np.array([1.0 * time, 1.5 * np.sin(0.5 * time), GROUND_HEIGHT + 40 + 0.5 * np.sin(0.8 * time)])
        return Stamped(stamp_ns(time), position, Rotation.from_euler("ZYX", (15 + yaw, pitch, roll), degrees=True))

    def poses(
        self, metres: float = 0, degrees: tuple[float, float] = (0, 0), memory: float = 0, draw: int = 0
    ) -> Iterator[Stamped]:
        """Out of step with the frames. Errors of position, tilt and heading have these sigmas, and last `memory` s."""
        rng, sigmas = np.random.default_rng([self.seed, 1, draw]), np.array([*[metres] * 3, degrees[0], *degrees])
        kept, error = np.exp(-1 / self.pose_rate / memory) if memory else 0, rng.normal(size=6)
        for time in np.arange(-1.63, self.seconds * self.pose_rate + 1) / self.pose_rate:
            error = kept * error + np.sqrt(1 - kept**2) * rng.normal(size=6)
            (stamp, position, rotation), (shift, turn) = self.vehicle(time), np.split(error * sigmas, 2)
            yield Stamped(stamp, position + shift, Rotation.from_rotvec(np.radians(turn)) * rotation)

    def feet(self, time: float) -> Array:
        """The x and y of each walker."""
        return WALKERS[:, 0] + time * WALKERS[:, 1]

    def boxes(self, time: float) -> list[Box]:
        boxes = []
        for ends, radius in self._figures(time):
            corner, far = ends.min(axis=0) - radius, ends.max(axis=0) + radius
            boxes.append(Box(*(corner + 0.5).tolist(), *(far - corner).tolist()))
        return boxes

    def images(self) -> Iterator[Array]:
        rng = np.random.default_rng([self.seed, 2])
        noise = rng.standard_normal((_TEXTURE_SIDE,) * 2).astype(np.float32)
        layers = [cv2.GaussianBlur(noise, (0, 0), grain) for grain in (1.5, 5, 15)]
        texture = 7900 + 10 * sum(layer / layer.std() for layer in layers)
        pixels = np.dstack(np.meshgrid(*map(np.arange, SIZE))).astype(np.float32)
        flat = cv2.undistortPoints(pixels.reshape(-1, 1, 2), MATRIX, DISTORTION).reshape(pixels.shape)
        rays = np.dstack([flat, np.ones(SIZE[::-1])])
        for time in self.times:
            centre, axes = self._camera(time)
            turned = rays @ axes.T
            ground = centre[:2] + turned[..., :2] * (GROUND_HEIGHT - centre[2]) / turned[..., 2:]
            columns, rows = np.moveaxis((ground - _TEXTURE_CORNER) * _TEXELS, 2, 0).astype(np.float32)
            counts = cv2.remap(np.asarray(texture), columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
            for (low, high), radius in self._figures(time):
                along = np.clip((pixels - low) @ (high - low) / np.square(high - low).sum(), 0, 1)
                distance = np.linalg.norm(pixels - low - along[..., None] * (high - low), axis=2)
                counts = counts + 250 * np.clip(radius + 0.5 - distance, 0, 1)
            yield np.round(counts + rng.normal(0, 4, counts.shape)).astype(np.uint16)

    @cached_property
    def _phases(self) -> Array:
        return np.random.default_rng(self.seed).uniform(0, 2 * np.pi, 3)

    def _camera(self, time: float) -> tuple[Array, Array]:
        """Its centre, and its right, down and forward axes as columns."""
        _, position, rotation = self.vehicle(time)
        forward, left, up = (rotation * Rotation.from_euler("ZYX", MOUNT_ANGLES[::-1], degrees=True)).as_matrix().T
        return position + rotation.apply(np.array(MOUNT_OFFSET)), np.column_stack([-left, -up, forward])

    def _figures(self, time: float) -> Iterator[tuple[Array, float]]:
        """Each walker is an upright capsule. These are the pixels of its axis's ends, and its radius there."""
        centre, axes = self._camera(time)
        for x, y in self.feet(time):
            heights = GROUND_HEIGHT + _WALKER_RADIUS, GROUND_HEIGHT + TARGET_HEIGHT - _WALKER_RADIUS
            ends = (np.array([(x, y, z) for z in heights]) - centre) @ axes
            pixels = cv2.projectPoints(ends, np.zeros(3), np.zeros(3), MATRIX, DISTORTION)[0].reshape(2, 2)
            yield pixels, MATRIX[0, 0] * _WALKER_RADIUS / ends[0, 2]


def stamp_ns(time: float) -> int:
    return EPOCH_NS + round(time * NANOSECONDS)


def on_earth(position: Array) -> tuple[float, float, float]:
    """Within a centimetre, this near to the origin."""
    x, y, z = position.tolist()
    return ORIGIN[0] + y / METRES_A_DEGREE[0], ORIGIN[1] + x / METRES_A_DEGREE[1], ORIGIN[2] + z
