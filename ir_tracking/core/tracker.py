"""The contract that every tracker keeps."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ir_tracking.core.box import Box
from ir_tracking.core.errors import FrameError
from ir_tracking.core.frame import Array, Frame
from ir_tracking.core.others import Others
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.core.result import Result, Status
from ir_tracking.core.settings import Settings, setting
from ir_tracking.core.stamps import UnitWatch

ASSUMED_RATE = 30.0  # Hz, wherever there are no stamps to go by


@dataclass(frozen=True)
class TrackerSettings(Settings):
    seed: int = setting(0, "Seed of the random numbers. Runs with the same seed agree.", at_least=0, at_most=2**32 - 1)


class Tracker(ABC):
    """Follows one target: `start` on its first box, then `update` with each later frame.

    A method supplies `settings_class`, `_start` and `_update`. Their input is already checked.
    """

    settings_class: ClassVar[type[TrackerSettings]] = TrackerSettings

    def __init__(self, **settings: Any) -> None:
        self.settings = self.settings_class.create(settings)
        self._frame_size: tuple[int, int] | None = None
        self._others = Others()

    def start(self, image: Array | Frame, box: Iterable[float], stamp: float | None = None) -> Result:
        """Learn the target in `box` (x, y, w, h), and forget any earlier one. `stamp` is in seconds."""
        palette = PaletteWatch()
        frame, first_box = _as_frame(image, palette), Box.checked(box)
        first_box.require_in_view(*frame.size)
        self._clock, self._palette = _FrameClock(stamp), palette
        self._units = UnitWatch()
        self._units.expect_seconds(stamp)
        self._rng = np.random.default_rng(self.settings.seed)
        self._start(frame, first_box)
        self._frame_size = frame.size
        return Result(first_box, 1.0, Status.TRACKING)

    def update(self, image: Array | Frame, stamp: float | None = None, others: Others | None = None) -> Result:
        """Find the target in the next frame. After a ValueError the tracker is as it was."""
        if self._frame_size is None:
            raise RuntimeError("call start() before update()")
        frame = _as_frame(image, self._palette)
        if frame.size != self._frame_size:
            width, height = self._frame_size
            raise FrameError(
                f"the frame is {frame.width} x {frame.height}, but tracking began on {width} x {height}; "
                "start again to change size"
            )
        self._units.expect_seconds(stamp)
        self._others = others or Others()
        return self._update(frame, self._clock.advance(stamp))

    @abstractmethod
    def _start(self, frame: Frame, box: Box) -> None:
        """Set up all state. Draw random numbers from `self._rng` alone."""

    @abstractmethod
    def _update(self, frame: Frame, interval: float) -> Result:
        """`interval` is the time since the last frame: in seconds, finite and above zero."""


class _FrameClock:
    """Turns stamps into intervals. A missing, repeated or backward stamp repeats the last good interval."""

    def __init__(self, stamp: float | None) -> None:
        self._stamp = math.nan if stamp is None else float(stamp)
        self._interval = 1 / ASSUMED_RATE

    def advance(self, stamp: float | None) -> float:
        previous, self._stamp = self._stamp, math.nan if stamp is None else float(stamp)
        if 0 < self._stamp - previous < math.inf:
            self._interval = self._stamp - previous
        return self._interval


def _as_frame(image: Array | Frame, palette: PaletteWatch) -> Frame:
    return image if isinstance(image, Frame) else Frame(image, palette)
