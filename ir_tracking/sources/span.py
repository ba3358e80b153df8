"""A stretch of footage, from one frame or time to another."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction

from ir_tracking.core import NANOSECONDS, SettingError
from ir_tracking.core.errors import shown

_FRAME = re.compile(r"[0-9]{1,12}")
_SECONDS = re.compile(r"([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9}) ?s")
_CLOCK = re.compile(r"(?:([0-9]{1,4}):(?=[0-5]?[0-9]:))?([0-9]{1,6}):([0-5][0-9](?:\.[0-9]{1,9})?)")
_STAMP_ROUNDING_NS = 500  # tracks.csv rounds its stamps by this much, and people copy them


@dataclass(frozen=True)
class Span:
    """Both ends belong to it. Frames count from 0, and times from the source's first frame."""

    first_frame: int = 0
    last_frame: float = math.inf
    first_ns: int = 0
    last_ns: float = math.inf
    stride: int = 1  # only the frames whose numbers it divides are wanted
    max_lag: float = math.inf  # and only those whose `lag` is no more

    @classmethod
    def between(cls, start: int | str | None, end: int | str | None) -> Span:
        """Each is a frame's number, a time such as `65s` or `1:05`, or None for the source's own end."""
        span = cls()
        if start not in (None, ""):
            value, is_time = _parse("start", start)
            span = (
                replace(span, first_ns=max(value - _STAMP_ROUNDING_NS, 0))
                if is_time
                else replace(span, first_frame=value)
            )
        if end not in (None, ""):
            value, is_time = _parse("end", end)
            span = replace(span, last_ns=value + _STAMP_ROUNDING_NS) if is_time else replace(span, last_frame=value)
        if span.ends_before(span.first_frame, span.first_ns):
            raise SettingError(f"the end, {end}, lies before the start, {start}")
        return span

    @property
    def has_start(self) -> bool:
        return bool(self.first_frame or self.first_ns)

    def starts_after(self, index: int, stamp_ns: float) -> bool:
        return index < self.first_frame or stamp_ns < self.first_ns

    def ends_before(self, index: int, stamp_ns: float) -> bool:
        return index > self.last_frame or stamp_ns > self.last_ns

    def in_frames(self, rate: float) -> Span:
        """The same frames of footage that has an even rate."""
        first, last = self.first_ns * rate / NANOSECONDS, self.last_ns * rate / NANOSECONDS
        first, last = max(self.first_frame, math.ceil(first)), min(self.last_frame, last)
        return replace(self, first_frame=first, last_frame=last, first_ns=0, last_ns=math.inf)


WHOLE = Span()


def stride_for(rate: float, wanted_rate: float) -> int:
    """Which gives about the wanted rate, and rather more than less."""
    return max(int(rate / wanted_rate + 0.3), 1)


def _parse(name: str, value: object) -> tuple[int, bool]:
    """A frame's number or nanoseconds, and whether it is a time."""
    text = str(value).strip().lower()
    if _FRAME.fullmatch(text):
        return int(text), False
    if found := _SECONDS.fullmatch(text):
        return round(Fraction(found[1]) * NANOSECONDS), True
    if found := _CLOCK.fullmatch(text):
        return round((3600 * int(found[1] or 0) + 60 * int(found[2]) + Fraction(found[3])) * NANOSECONDS), True
    raise SettingError(f"{name} takes a frame's number such as 120, or a time such as 6.5s or 1:05, not {shown(value)}")
