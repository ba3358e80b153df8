"""What the reader of each kind of file supplies."""

from __future__ import annotations

import statistics
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Array, Box
from ir_tracking.core.tracker import ASSUMED_RATE
from ir_tracking.sources.span import WHOLE, Span

MIN_RATE, MAX_RATE = 0.01, 10000.0  # Hz
FRAMES_FOR_RATE = 16  # the first, whose stamps give a source's rate
MIN_STAMP_STEP = 0.1  # of the usual period, where a stamp has run ahead of its clock
OTHER_SOURCES = "a source is a sequence folder, a recording or a bag"

_RATE_TOLERANCE = 0.1  # stamps in whole milliseconds miss a stated rate by less


class Interrupted(Exception):  # noqa: N818
    """Ctrl-C was pressed."""


class DecodedFrame(NamedTuple):
    number: int  # from the recording's first frame, whether or not the earlier ones could be read
    stamp_ns: int  # from the same frame
    image: Array
    truth: Box | None = None  # where the recording holds its own labels
    lag: int = 0  # frames lost since the last key frame; the decoder paints on a picture that is so much too old


class Fault(NamedTuple):
    """Damage to a run of frames. Where the footage breaks off, the run is empty: `last` is one less than `first`."""

    first: int
    last: int
    cause: str = ""  # a sentence that names the file, where there is more to say
    is_loss: bool = True  # otherwise the frames still come, with flaws


class Recording(ABC):
    """Calling it gives its images, so it serves as a source's `read_images`."""

    length: int | None = None
    is_length_claimed = False  # by a header; otherwise the frames were counted
    rate = ASSUMED_RATE
    has_stamps = False  # otherwise its rate is even, and it is asked for frames by number alone
    is_live = False
    last_stamp_ns: int | None = None  # where it is known without decoding
    bits = 0  # of a pixel's value, where that is fewer than its type holds
    pixel_aspect = 1.0  # a pixel's width over its height, as a player shows it
    temperature_scale = 0.0  # kelvin a count, if the pixels are temperatures
    files: Sequence[Path] = ()
    warnings: Sequence[str] = ()

    @abstractmethod
    def decode(self, span: Span) -> Iterator[DecodedFrame | Fault]:
        """In order, from the span's start or before it, with no more decoding than that takes."""

    def __call__(self) -> Iterator[Array]:
        return (frame.image for frame in self.decode(WHOLE) if isinstance(frame, DecodedFrame))


class RisingStamps:
    """Time from the first frame, by a clock that may stand, be coarse or be set back."""

    def __init__(self, rate: float) -> None:
        self._period_ns = round(NANOSECONDS / rate)
        self._clock_ns: int | None = None
        self._stamp_ns = self._anchor_ns = 0  # the newest frame's, and that of the frame at which the clock last moved

    def advance(self, clock_ns: int, step_ns: int = 0) -> int:
        """Where the clock tells nothing, `step_ns` or else the usual period stands in. No later frame pays for it."""
        if self._clock_ns is None:
            self._clock_ns = clock_ns
        elif clock_ns > self._clock_ns:
            self._anchor_ns += clock_ns - self._clock_ns
            is_ahead = self._anchor_ns > self._stamp_ns
            self._stamp_ns = self._anchor_ns if is_ahead else self._stamp_ns + int(MIN_STAMP_STEP * self._period_ns)
        else:
            self._stamp_ns += step_ns if step_ns > 0 else self._period_ns
            if clock_ns < self._clock_ns:
                self._anchor_ns = self._stamp_ns
        self._clock_ns = clock_ns
        return self._stamp_ns

    def restart(self, clock_ns: int, step_ns: int = 0) -> int:
        """For a frame at which the clock was set."""
        self._clock_ns = clock_ns + 1
        return self.advance(clock_ns, step_ns)


def usual_rate(stamps_ns: Sequence[int], stated: float | None = None) -> float:
    """The stated rate if these stamps bear it out, or else their own. A stamp that repeats shares its interval."""
    stated = stated if stated and MIN_RATE <= stated <= MAX_RATE else None
    moves = [(place, stamp) for place, stamp in enumerate(stamps_ns) if not place or stamp != stamps_ns[place - 1]]
    periods = [(late - early) / (last - first) for (first, early), (last, late) in pairwise(moves) if late > early]
    measured = NANOSECONDS / statistics.median(periods) if periods else 0
    if not MIN_RATE <= measured <= MAX_RATE:
        return stated or ASSUMED_RATE
    return stated if stated and abs(measured / stated - 1) < _RATE_TOLERANCE else measured
