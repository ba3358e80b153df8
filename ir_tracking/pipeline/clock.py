"""Time that only goes forwards, from stamps that may do anything."""

from __future__ import annotations

from ir_tracking.core import NANOSECONDS
from ir_tracking.core.tracker import ASSUMED_RATE

_LEAST_JUMP_NS = NANOSECONDS // 2  # a shorter step back is a frame out of order, unless it is back to the start
_LONGEST_USUAL_NS = NANOSECONDS // 2  # a longer interval is a pause
_LONGEST_PAUSE_NS = 3600 * NANOSECONDS  # a longer one is a clock being set, or stamps that were missing until now


class StreamClock:
    """In integers, so that a tracker gets the very same times whatever the stamps' epoch."""

    def __init__(self) -> None:
        self.time_ns = 0
        self._usual_interval_ns = round(NANOSECONDS / ASSUMED_RATE)
        self._first_ns: int | None = None
        self._newest_ns = self._newest_time_ns = 0

    def has_jumped_back(self, stamp_ns: int) -> bool:
        """As when a bag loops. Zero is a missing stamp, unless the stream began with it."""
        if self._first_ns is None or (stamp_ns == 0 and self._first_ns != 0):
            return False
        return stamp_ns <= self._first_ns < self._newest_ns or self._newest_ns - stamp_ns > _LEAST_JUMP_NS

    def advance(self, stamp_ns: int) -> int:
        """The time of this frame. Where its stamp tells nothing, the last good interval stands in."""
        if self._first_ns is None or self.has_jumped_back(stamp_ns):
            self._first_ns = self._newest_ns = stamp_ns
            self._newest_time_ns = self.time_ns + self._usual_interval_ns
        interval_ns = self._newest_time_ns + stamp_ns - self._newest_ns - self.time_ns
        if stamp_ns <= self._newest_ns or interval_ns <= 0:
            interval_ns = self._usual_interval_ns
        elif interval_ns <= _LONGEST_USUAL_NS:
            self._usual_interval_ns = interval_ns
        elif interval_ns > _LONGEST_PAUSE_NS:
            self._first_ns, interval_ns = stamp_ns, self._usual_interval_ns
        self.time_ns += interval_ns
        if stamp_ns > self._newest_ns:
            self._newest_ns, self._newest_time_ns = stamp_ns, self.time_ns
        return self.time_ns
