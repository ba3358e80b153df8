"""The last few frames, for boxes that arrive after their frame did."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import NANOSECONDS, Array, Box, BoxError, Frame
from ir_tracking.imaging.scenery import has_changed
from ir_tracking.pipeline.path import warped

MAX_FRAMES = 60
MAX_BYTES = 32 * 2**20
NO_MOTION = np.eye(3)

_TIME_TO_MOVE_NS = NANOSECONDS // 2


class Moment(NamedTuple):
    frame: Frame
    stamp_ns: int
    time_ns: int  # by the stream's clock
    warp: Array = NO_MOTION  # the camera's motion since the frame before
    is_frozen: bool = False
    is_stutter: bool = False  # the last picture again, for too short a time to be a freeze
    follows_jump: bool = False  # its stamp is by another clock than those before


class History:
    def __init__(self) -> None:
        self.moments: deque[Moment] = deque(maxlen=MAX_FRAMES)

    def add(self, moment: Moment) -> None:
        if self.moments and moment.frame.size != self.moments[-1].frame.size:
            self.clear()
        self.moments.append(moment)
        while len(self.moments) > max(1, MAX_BYTES // moment.frame.pixels.nbytes):
            self.moments.popleft()

    def clear(self) -> None:
        self.moments.clear()

    def since(self, stamp_ns: int | None) -> list[Moment]:
        """The frame that was showing at `stamp_ns` (None for the newest) and those after; none if it is to come."""
        moments = list(self.moments)
        stamps = [moment.stamp_ns for moment in moments]
        if stamp_ns is None or (len(stamps) > 1 and not any(stamps)):  # a camera with no stamps names no frame
            return moments[-1:]
        if stamp_ns not in stamps:  # it can be placed only among the stamps of one clock
            first = max((index for index, moment in enumerate(moments) if moment.follows_jump), default=0)
            moments, stamps = moments[first:], stamps[first:]
        if not stamps or stamp_ns > max(stamps):
            return []
        if stamp_ns < min(stamps):
            raise BoxError(
                f"the frame at {stamp_ns / NANOSECONDS:.3f} s is no longer kept; "
                f"the oldest is at {min(stamps) / NANOSECONDS:.3f} s"
            )
        return moments[max((stamp, index) for index, stamp in enumerate(stamps) if stamp <= stamp_ns)[1] :]

    def moves(self, moment: Moment, box: Box) -> bool:
        """Whether what is in this box of a recent frame has moved against the scene in the half second before."""
        before = [other for other in self.moments if 0 <= moment.time_ns - other.time_ns <= _TIME_TO_MOVE_NS]
        if len(before) < 2:
            return False
        return has_changed(moment.frame, box, before[0].frame, warped(box, np.linalg.pinv(warp_over(before))))


def warp_over(moments: Sequence[Moment]) -> Array:
    """The camera's motion from the first of these consecutive frames to the last."""
    warp = NO_MOTION
    for moment in moments[1:]:
        warp = moment.warp @ warp
    return warp


def thinned(moments: list[Moment], targets: int) -> list[Moment]:
    """The first, the last and some between, so that many targets catch up in about the time of one."""
    count = min(len(moments), max(MAX_FRAMES // max(targets, 1), 3))
    return [moments[round(index * (len(moments) - 1) / max(count - 1, 1))] for index in range(count)]
