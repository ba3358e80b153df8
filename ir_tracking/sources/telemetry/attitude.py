"""One way of writing each attitude of a camera."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ir_tracking.core import Array

_STEEP = -45.0  # degrees of pitch; a camera that is upside down above this is mounted so
_NADIR_TOLERANCE = 0.15  # degrees


def upright(yaw: ArrayLike, pitch: ArrayLike, roll: ArrayLike) -> tuple[Array, Array, Array]:
    """The same attitude, without the roll that a gimbal reports when it looks straight down. NaN is unknown.

    Just past the vertical, a gimbal reverses its yaw and rolls by 180 degrees. That becomes a pitch below -90.
    """
    yaws, pitches, rolls = np.asarray(yaw, float), np.asarray(pitch, float), wrapped(roll)
    is_flipped = (np.abs(rolls) > 90) & ~(pitches > _STEEP)
    yaws, rolls = yaws + 180 * is_flipped, wrapped(rolls + 180 * is_flipped)
    pitches = np.where(is_flipped, -180 - pitches, pitches)
    about_vertical = np.where(np.abs(pitches + 90) < _NADIR_TOLERANCE, np.nan_to_num(rolls), 0)
    return wrapped(yaws + about_vertical), pitches, rolls - about_vertical


def wrapped(degrees: ArrayLike) -> Array:
    """From -180 to 180. An angle that is there already keeps its last digits."""
    angles: Array = np.asarray(degrees, float) - 360 * np.round(np.asarray(degrees, float) / 360)
    return angles
