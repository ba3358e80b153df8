"""The last few frames, for boxes that arrive after their frame did."""

from __future__ import annotations

from collections import deque

from ir_tracking.core import NANOSECONDS, BoxError, Frame

MAX_FRAMES = 60
MAX_BYTES = 32 * 2**20


class History:
    def __init__(self) -> None:
        self._frames: deque[tuple[Frame, int]] = deque(maxlen=MAX_FRAMES)

    def add(self, frame: Frame, stamp_ns: int) -> None:
        if self._frames and (stamp_ns < self._frames[-1][1] or frame.size != self._frames[-1][0].size):
            self._frames.clear()
        self._frames.append((frame, stamp_ns))
        while len(self._frames) > max(1, MAX_BYTES // frame.pixels.nbytes):
            self._frames.popleft()

    def since(self, stamp_ns: int | None) -> list[tuple[Frame, int]]:
        """The frame that was showing at `stamp_ns` (None for the newest) and those after; none if it is to come."""
        frames = list(self._frames)
        if stamp_ns is None or not frames:
            return frames[-1:]
        if stamp_ns > frames[-1][1]:
            return []
        if stamp_ns < frames[0][1]:
            raise BoxError(
                f"the frame at {stamp_ns / NANOSECONDS:.3f} s is no longer kept; "
                f"the oldest is at {frames[0][1] / NANOSECONDS:.3f} s"
            )
        return frames[sum(stamp <= stamp_ns for _, stamp in frames) - 1 :]
