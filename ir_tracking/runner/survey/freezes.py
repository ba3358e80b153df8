"""Tell a frozen picture from a hovering drone's: it stands still while the log has the camera moving."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from ir_tracking.geometry.flight.flight import Shot
from ir_tracking.geometry.flight.view import LocalMap
from ir_tracking.geometry.unknown import Unknown
from ir_tracking.runner.survey.stitching import CardFrame
from ir_tracking.sources.telemetry.attitude import wrapped

_MIN_SHIFT = 0.012  # of the picture's width, by which the ground should have moved
_MIN_SPEED, _MIN_TURN_RATE = 0.4, math.radians(3)  # a second; less may be the drift of a log
_MIN_HEIGHT = 150.0  # metres; the ground may lie far below the take-off point


def frozen_frames(
    still_runs: Sequence[Sequence[CardFrame]], logged: Mapping[CardFrame, Shot | Unknown]
) -> dict[CardFrame, Shot]:
    """Each with the shot at which its picture was new, or nearly: the freeze began somewhat before a run's first."""
    frozen: dict[CardFrame, Shot] = {}
    for run in still_runs:
        shots = [(frame, shot) for frame in run if isinstance(shot := logged.get(frame), Shot)]
        moved = [place for place, (_, shot) in enumerate(shots) if place and _has_moved(shots[0][1], shot)]
        if moved:
            first = frozen.get(shots[0][0], shots[0][1])  # a freeze may go on from the piece before
            frozen |= {frame: first for frame, _ in shots[: moved[-1] + 1]}
    return frozen


def _has_moved(before: Shot, after: Shot) -> bool:
    one, other, seconds = before.pose, after.pose, after.time - before.time
    metres = math.hypot(*LocalMap(one.latitude, one.longitude).metres((other.latitude, other.longitude)))
    metres, climb = max(metres - 2 * one.position_step, 0), abs((one.height or 0) - (other.height or 0))
    steepness, half_width = abs(math.sin(math.radians(one.pitch or 0))), before.lens.size[0] / before.lens.matrix[0] / 2
    by_way = (metres * steepness + climb * half_width) * steepness / max(one.height or 0, _MIN_HEIGHT)
    turns = [(a or 0) - (b or 0) for a, b in ((one.yaw, other.yaw), (one.pitch, other.pitch))]
    turn = math.radians(math.hypot(*wrapped(turns)))
    least = 2 * _MIN_SHIFT * half_width
    has_flown = math.hypot(metres, climb) > _MIN_SPEED * seconds and by_way > least
    return has_flown or turn > max(_MIN_TURN_RATE * seconds, 2 * least)
