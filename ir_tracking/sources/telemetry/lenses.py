"""The lenses of drones' thermal cameras."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

_FILM_DIAGONAL = math.hypot(36, 24)  # mm
_SENSOR = 640, 512
_SAME_LENS = 0.025  # one lens is logged as 52, 52.7 and 53 mm


class KnownLens(NamedTuple):
    focal_length: float  # mm, as the 35 mm equivalent that the camera logs
    pixels: float  # the true one, on a picture of 640 x 512
    models: str  # a pattern for the names in photographs, in lower case and without punctuation
    distortion: tuple[float, float] = (0.0, 0.0)  # k1 and k2

    def focal_pixels(self, size: tuple[int, int]) -> float:
        return self.pixels * max(size) / _SENSOR[0]


_KNOWN = (
    KnownLens(40, 758, "m3td?|mavic3t|m30t|matrice(30t|3td)|m2ea|mavic2enterpriseadvanced", (-0.35, 0.19)),
    KnownLens(58, 1125, "(z|zenmuse)?h20t"),
    KnownLens(52, 1000, "m4td?|matrice4td?|(z|zenmuse)?(h20n|h30t)"),
)


def known_lens(size: tuple[int, int], focal_length: float | None, model: str = "") -> KnownLens | None:
    """By the focal length, or else by the model. A picture of another shape is cropped, or another camera's."""
    if not math.isclose(max(size) / min(size), _SENSOR[0] / _SENSOR[1], rel_tol=0.01):
        return None
    if focal_length:
        return next((lens for lens in _KNOWN if abs(focal_length / lens.focal_length - 1) < _SAME_LENS), None)
    name = re.sub("[^a-z0-9]", "", model.lower()).removeprefix("dji")
    return next((lens for lens in _KNOWN if re.fullmatch(lens.models, name)), None)


def focal_pixels(size: tuple[int, int], focal_length: float) -> float:
    """From a 35 mm equivalent."""
    return focal_length * math.hypot(*size) / _FILM_DIAGONAL
