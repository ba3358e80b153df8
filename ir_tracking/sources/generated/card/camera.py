"""The pictures of a generated flight."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cv2
import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.geometry.ground import first_hits
from ir_tracking.sources.generated.card.flight import Flight
from ir_tracking.sources.generated.card.land import Land
from ir_tracking.sources.generated.card.people import Limb, Person, place_people
from ir_tracking.sources.generated.scenery import region_around

_FULL_FRAME_DIAGONAL = math.hypot(36, 24)  # mm
_MESH = 16  # px between the rays that are cast; the ground between them is interpolated
_VISIBILITY = 12.0  # times the flight's height, at which the ground has faded into haze
_HAZE, _SKIN, _NOISE = 60.0, 250.0, 1.5  # grey levels
_BLUR = 0.6  # px


class Camera:
    """White-hot, with the barrel of a real lens. People hide the ground, and nothing hides them."""

    def __init__(self, flight: Flight) -> None:
        plan = flight.plan
        self._flight, self._size, self._distortion = flight, plan.size, plan.distortion
        self._focal = plan.focal_length * math.hypot(*plan.size) / _FULL_FRAME_DIAGONAL  # px
        self.land = Land(flight, 1.3 * plan.height / self._focal)
        self.people: Sequence[Person] = place_people(flight, self.land, plan.size[0] / 2 / self._focal)
        self._rays = self._mesh_rays()
        self._widest = self._rays[..., 2].min() * 0.97  # beyond this cosine the lens's polynomial may fold back
        rng, (width, height) = np.random.default_rng([plan.seed, 4]), plan.size
        self._noise = _NOISE * rng.standard_normal((2 * height, width), np.float32)

    def picture(self, seconds: float) -> Array:
        position, rotation = self._flight.camera(seconds)
        picture = self._ground(position, self._rays @ rotation.T)
        for limbs in self._figures(seconds).values():
            _draw(picture, limbs)
        top = round(seconds * 7919) % self._size[1]
        return cv2.convertScaleAbs(cv2.GaussianBlur(picture, (3, 3), _BLUR) + self._noise[top : top + self._size[1]])

    def boxes(self, seconds: float) -> dict[int, Box]:
        """Of those whose centre is in the picture, by their index among the people."""
        boxes = {index: _box_around(limbs) for index, limbs in self._figures(seconds).items()}
        width, height = self._size
        return {
            index: box for index, box in boxes.items() if 0 <= box.centre[0] < width and 0 <= box.centre[1] < height
        }

    def _mesh_rays(self) -> Array:
        """Through the middles of squares that cover the picture, with one more on each side."""
        across = [(np.arange(-1, side / _MESH + 1) + 0.5) * _MESH - side / 2 for side in self._size]
        seen = flat = np.dstack(np.meshgrid(*across)) / self._focal
        for _ in range(50):
            flat = seen / self._magnification(flat)
        rays = np.dstack([flat, np.ones(flat.shape[:2])])
        return rays / np.linalg.norm(rays, axis=2, keepdims=True)

    def _magnification(self, flat: Array) -> Array:
        squared = np.square(flat).sum(axis=-1, keepdims=True)
        return 1 + squared * (self._distortion[0] + squared * self._distortion[1])

    def _ground(self, position: Array, rays: Array) -> Array:
        furthest = _VISIBILITY * position[2]
        distances = first_hits(self.land.heights, position, rays.reshape(-1, 3), 12.0, furthest)
        distances = np.nan_to_num(distances, nan=furthest).reshape(*rays.shape[:2], 1)
        texels = self._at_each_pixel(self.land.texels(position[:2] + distances * rays[..., :2]))
        ground = cv2.remap(self.land.picture, texels, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)  # type: ignore[call-overload]
        haze = self._at_each_pixel((distances / furthest).astype(np.float32))
        return ground + haze * (np.float32(_HAZE) - ground)

    def _at_each_pixel(self, mesh: Array) -> Array:
        width, height = self._size
        return cv2.resize(mesh, None, fx=_MESH, fy=_MESH)[_MESH : _MESH + height, _MESH : _MESH + width]

    def _figures(self, seconds: float) -> dict[int, list[Limb]]:
        """The limbs of those in or near the picture, in pixels from its corner."""
        position, rotation = self._flight.camera(seconds)
        figures = {}
        for index, person in enumerate(self.people):
            place = person.place(seconds)
            feet = (np.append(place, self.land.heights(place)) - position) @ rotation
            if feet[2] > self._widest * np.linalg.norm(feet):
                limbs = person.limbs(seconds, self.land)
                points = (np.array([limb.ends for limb in limbs]) - position) @ rotation
                flat = points[..., :2] / points[..., 2:]
                pixels = self._focal * flat * self._magnification(flat) + np.divide(self._size, 2)
                figures[index] = [
                    Limb(ends, limb.radius * self._focal / feet[2], limb.warmth)
                    for limb, ends in zip(limbs, pixels, strict=True)
                ]
        return figures


def _box_around(limbs: Sequence[Limb]) -> Box:
    corners = np.vstack([limb.ends + side * limb.radius for limb in limbs for side in (-1, 1)])
    return Box(*corners.min(axis=0).tolist(), *np.ptp(corners, axis=0).tolist())


def _draw(picture: Array, limbs: Sequence[Limb]) -> None:
    region = region_around(picture.shape, _box_around(limbs))
    rows, columns = np.ogrid[region]
    pixels, patch = columns + 0.5 + 1j * (rows + 0.5), picture[region]
    for ends, radius, warmth in limbs if patch.size else ():
        start, end = ends @ (1, 1j)
        nearest = start + (end - start) * np.clip(((pixels - start) / (end - start or 1)).real, 0, 1)
        cover = np.clip(radius + 0.5 - np.abs(pixels - nearest), 0, min(2 * radius, 1))
        patch += cover * (_HAZE + warmth * (_SKIN - _HAZE) - patch)
