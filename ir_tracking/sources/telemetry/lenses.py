"""The lenses of drones' thermal cameras."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

_FILM_DIAGONAL = math.hypot(36, 24)  # mm
_SENSOR = 640, 512
_SAME_LENS = 0.025  # one lens is logged as 52, 52.7 and 53 mm
_LONGEST_OWN = 0.5  # of a lens's equivalent; a camera that logs less gives the lens's own focal length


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
    KnownLens(57, 1083, "x[lt]709"),  # Autel's EVO II Dual 640T: 13 mm, with pixels of 12 micrometres
    KnownLens(40, 758, "xl715"),  # Autel's EVO Lite 640T: 9.1 mm
)


def known_lens(size: tuple[int, int], focal_length: float | None, model: str = "") -> KnownLens | None:
    """By the model unless the focal length gainsays it, or else by the focal length."""
    if not has_thermal_shape(size):
        return None
    name = re.sub("[^a-z0-9]", "", model.lower()).removeprefix("dji")
    named = [lens for lens in _KNOWN if re.fullmatch(lens.models, name)]
    if not focal_length or (named and focal_length < _LONGEST_OWN * named[0].focal_length):
        return next(iter(named), None)
    return next((lens for lens in (*named, *_KNOWN) if abs(focal_length / lens.focal_length - 1) < _SAME_LENS), None)


def has_thermal_shape(size: tuple[int, ...]) -> bool:
    """That of 640 x 512, which no visible camera has. A picture of another shape may be cropped."""
    return math.isclose(max(size) / min(size), _SENSOR[0] / _SENSOR[1], rel_tol=0.01)


def focal_pixels(size: tuple[int, int], focal_length: float) -> float:
    """From a 35 mm equivalent."""
    return focal_length * math.hypot(*size) / _FILM_DIAGONAL
