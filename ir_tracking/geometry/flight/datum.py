"""Tie a terrain model to a flight. Their heights may count from the sea and from the ellipsoid, or be 20 m off."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.surface import LEVEL_SIGMA, TiedTerrain
from ir_tracking.geometry.flight.view import LocalMap
from ir_tracking.geometry.terrain import Terrain

_MODEL_SIGMA, _CELL_SHARE = 0.7, 0.08  # metres, and of a cell's side, by which a model differs from the ground
_BAROMETER_SIGMA = 1.0  # metres, by which the height above the take-off point drifts
_MIN_POINTS = 20
_BARE_SHARE, _BARE_BAND = 0.25, 3.0  # the lowest measured points, and the metres around them, that are no treetops
_TAKE_OFF_REACH = 1000.0  # metres from the first logged position


class TakeOff(NamedTuple):
    is_on_ground: bool  # at the first logged position, which is the flight's origin
    zero_altitude: float  # of z = 0 by the drone's own reckoning, or NaN


def tie_terrain(
    terrain: Terrain, local_map: LocalMap, measured: Array, take_off: TakeOff | None
) -> tuple[TiedTerrain | None, str]:
    """By the best evidence that there is. With no `take_off`, z is the altitude. The text is for the user."""

    def heights(places: Array) -> Array:
        return terrain.heights(*local_map.degrees(places).T)

    def tied(zero: float, sigma: float) -> TiedTerrain:
        sigma = math.hypot(sigma, _MODEL_SIGMA, _CELL_SHARE * terrain.cell_size)
        return TiedTerrain(lambda places: heights(places) - zero, sigma)

    under_first = float(heights(np.zeros((1, 2)))[0])
    if take_off and take_off.is_on_ground and math.isfinite(under_first):
        return tied(under_first, _BAROMETER_SIGMA), ""
    above = measured[:, 2] - heights(measured[:, :2])
    if len(above := above[np.isfinite(above)]) >= _MIN_POINTS:
        bare = above[np.abs(above - np.quantile(above, _BARE_SHARE, axis=0)) <= _BARE_BAND]
        bare = bare if len(bare) else above
        return tied(-float(np.median(bare)), float(np.median(np.abs(bare - np.median(bare))))), ""

    steps = np.linspace(-_TAKE_OFF_REACH, _TAKE_OFF_REACH, 21)
    around = heights(np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2))
    around, unchecked = around[np.isfinite(around)], f"nothing could check the heights of {terrain.name}"
    if len(around) and not take_off:
        return tied(0.0, 2 * LEVEL_SIGMA), f"{unchecked} against the drone's altitude"
    if len(around) and take_off and around.min() - LEVEL_SIGMA <= take_off.zero_altitude <= around.max() + LEVEL_SIGMA:
        return tied(take_off.zero_altitude, LEVEL_SIGMA), f"{unchecked} against the drone's altitude"
    if math.isfinite(under_first):
        return tied(under_first, LEVEL_SIGMA), f"{unchecked}; the take-off point is taken to be under the first picture"
    return None, f"{terrain.name} does not cover the flight, so it is not used"
