"""What two pictures of the same ground say of the gimbal's yaw, and of the ground's height.

A point on the ground moves through the picture against the drone's path. The angle between the two is the error of
the yaw, and the ratio of their lengths is the drone's height above that point.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.view import MIN_DEPRESSION, View

_MIN_POINTS = 8
_MIN_AGREEING = 0.5  # the share of the points that must move as the ground does
_MIN_PARALLAX = 0.02  # radians; less is burnt-in text, or a drone that hovers
_MAX_MISS = 0.006  # radians across a point's line of motion
_BASELINE_SIGMA = 0.2  # metres, of the way between two logged positions
_SHUTTER_SIGMA = 0.08  # seconds, by which the delays of two photographs differ
_ATTITUDE_SIGMA = math.radians(0.15)  # of the gimbal's tilt between the two pictures
_TURN_SHARE = 0.1  # of a turn between them, which the log's delay may add to the yaw's error
_MAX_SIGMA = 0.3  # radians of the yaw, and the same share of the height
_ITERATIONS = 8


class TieFit(NamedTuple):
    time: float
    turn: float  # radians anticlockwise, which correct the logged yaw
    sigma: float
    ground: Array  # rows of x, y, z and the standard deviation of z


def fit_ties(first: View, second: View, pixels: Array) -> TieFit | None:
    """`pixels` has rows of x and y in the first picture, and then in the second. None if they show too little."""
    if not (flow := _flow_between(first, second, pixels)):
        return None
    (before, after, baseline, _), (turn, twist, misses, heights) = flow, _solve(*flow)
    agrees, way_sigma = (misses < _MAX_MISS) & (heights > 0), _way_sigma(first, second)
    motion = before - after * np.exp(1j * twist)
    if agrees.sum() < max(_MIN_POINTS, _MIN_AGREEING * len(agrees)):
        return None
    before, motion, heights = before[agrees], motion[agrees], heights[agrees]
    shares = np.hypot(way_sigma / abs(baseline), _ATTITUDE_SIGMA * (1 + np.abs(before) ** 2) / np.abs(motion))
    if (sigma := math.hypot(np.median(shares), _TURN_SHARE * first.turn_to(second), twist)) > _MAX_SIGMA:
        return None
    places = complex(*first.position[:2]) + heights * before * np.exp(1j * turn)
    ground = np.column_stack([places.real, places.imag, first.position[2] - heights, heights * shares.clip(sigma)])
    return TieFit((first.time + second.time) / 2, turn + twist / 2, sigma, ground)


def misfit(first: View, second: View, pixels: Array) -> tuple[float, float]:
    """The radians by which most points miss the lines that the ground would move along, whatever the yaw is, and the
    share by which their depths below the drone differ. Both are infinite if the pictures show too little."""
    if not (flow := _flow_between(first, second, pixels)):
        return math.inf, math.inf
    *_, misses, heights = _solve(*flow)
    low, high = np.quantile(np.abs(heights), (0.1, 0.9))
    return float(np.median(misses)), float(1 - low / high)


def _flow_between(first: View, second: View, pixels: Array) -> tuple[Array, Array, complex, float] | None:
    """The offsets of the points that moved, before and after, and the drone's way and climb."""
    way = second.position - first.position
    if abs(baseline := complex(way[0], way[1])) * _MAX_SIGMA < _way_sigma(first, second):
        return None
    before, after = _offsets(first.rays(pixels[:, :2])), _offsets(second.rays(pixels[:, 2:]))
    has_moved = np.abs(before - after) > _MIN_PARALLAX
    return (before[has_moved], after[has_moved], baseline, float(way[2])) if has_moved.sum() >= _MIN_POINTS else None


def _way_sigma(first: View, second: View) -> float:
    """Metres. An unknown delay of the log changes the way only if the velocity changed."""
    delay = float(np.linalg.norm(first.calibration.spread[2 + first.is_photograph]))
    by_delay = delay * math.dist(first.velocity, second.velocity)
    by_shutter = _SHUTTER_SIGMA * math.hypot(*first.velocity) * first.is_photograph
    return math.hypot(_BASELINE_SIGMA, first.position_step / math.sqrt(6), by_delay, by_shutter)


def _offsets(rays: Array) -> Array:
    """East + i north from the camera, on level ground one metre below it."""
    depression = np.where(-rays[:, 2] > MIN_DEPRESSION, -rays[:, 2], np.nan)
    return (rays[:, 0] + 1j * rays[:, 1]) * (1 / depression)


def _solve(before: Array, after: Array, baseline: complex, climb: float) -> tuple[float, float, Array, Array]:
    """The first picture's turn, and the second's beyond that, which make every point move along the path.

    Gauss-Newton with Cauchy's weights. For each point it also returns the radians by which it misses, and the first
    camera's height above it.
    """
    motion = before - after
    turn, twist = float(np.angle(baseline * (motion / np.abs(motion)).mean().conjugate())), 0.0
    stretch = np.sqrt(1 + np.abs(before) ** 2)  # of an angle, on that ground
    for _ in range(_ITERATIONS):
        twisted, level_way = after * np.exp(1j * twist), baseline * np.exp(-1j * turn)
        motion, way = before - twisted, level_way + climb * twisted
        scale = 1 / (abs(baseline) * stretch)
        misses = (motion * way.conj()).imag * scale
        by_turn = (motion * np.conj(-1j * level_way)).imag
        by_twist = (-1j * twisted * way.conj() + motion * (1j * climb * twisted).conj()).imag
        weights = 1 / np.hypot(np.median(np.abs(misses)) + _MAX_MISS / 10, misses / 2)
        slopes = np.column_stack([by_turn, by_twist]) * (scale * weights)[:, None]
        step = np.linalg.lstsq(slopes, -misses * weights, rcond=None)[0]
        turn, twist = turn + step[0], twist + step[1]
    twisted = after * np.exp(1j * twist)
    motion, way = before - twisted, baseline * np.exp(-1j * turn) + climb * twisted
    return turn, twist, np.abs(misses), (way * motion.conj()).real / np.abs(motion) ** 2
