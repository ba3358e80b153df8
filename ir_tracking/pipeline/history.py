"""The last few frames, for boxes that arrive after their frame did."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, BoxError, Frame

MAX_FRAMES = 60
MAX_BYTES = 32 * 2**20


class Moment(NamedTuple):
    frame: Frame
    stamp_ns: int
    time_ns: int  # by the stream's clock


class History:
    def __init__(self) -> None:
        self._moments: deque[Moment] = deque(maxlen=MAX_FRAMES)

    def add(self, moment: Moment) -> None:
        if self._moments and moment.frame.size != self._moments[-1].frame.size:
            self.clear()
        self._moments.append(moment)
        while len(self._moments) > max(1, MAX_BYTES // moment.frame.pixels.nbytes):
            self._moments.popleft()

    def clear(self) -> None:
        self._moments.clear()

    def since(self, stamp_ns: int | None) -> list[Moment]:
        """The frame that was showing at `stamp_ns` (None for the newest) and those after; none if it is to come."""
        moments = list(self._moments)
        stamps = [moment.stamp_ns for moment in moments]
        if stamp_ns is None or (len(stamps) > 1 and not any(stamps)):  # a camera with no stamps names no frame
            return moments[-1:]
        if not stamps or stamp_ns > max(stamps):
            return []
        if stamp_ns < min(stamps):
            raise BoxError(
                f"the frame at {stamp_ns / NANOSECONDS:.3f} s is no longer kept; "
                f"the oldest is at {min(stamps) / NANOSECONDS:.3f} s"
            )
        return moments[max((stamp, index) for index, stamp in enumerate(stamps) if stamp <= stamp_ns)[1] :]


def thinned(moments: list[Moment], targets: int) -> list[Moment]:
    """The first, the last and some between, so that many targets catch up in about the time of one."""
    count = min(len(moments), max(MAX_FRAMES // max(targets, 1), 3))
    return [moments[round(index * (len(moments) - 1) / max(count - 1, 1))] for index in range(count)]
