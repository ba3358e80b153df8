"""What a jump of the stamps means: the picture tells a clock that was set from a pause or a new lap."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Frame
from ir_tracking.imaging.camera_motion import checksum, difference, motion_between
from ir_tracking.imaging.scenery import is_still_there
from ir_tracking.pipeline.clock import StreamClock
from ir_tracking.pipeline.history import History
from ir_tracking.pipeline.path import warped
from ir_tracking.pipeline.targets import Targets

_OPENING = 100  # frames by which a recording is known again
_COMPARED = 8  # pictures that show how much the scene usually changes
_LEAST_USUAL = 0.1  # the difference that a video's key frame may make in a still scene
_CUT = 2.0  # times the usual difference
_SAME_TIME_NS = NANOSECONDS // 2


class Break(NamedTuple):
    is_new_lap: bool = False
    is_clock_fault: bool = False  # no more time has passed than between any two frames
    account: str = ""


class Breaks:
    """Of one lap."""

    def __init__(self, clock: StreamClock, history: History, targets: Targets) -> None:
        self._clock, self._history, self._targets = clock, history, targets
        self._first_ns: int | None = None
        self._opening: set[tuple[int, int]] = set()
        self._last_jump_ns = 0
        self._has_gone_back = False

    def judge(self, frame: Frame, stamp_ns: int) -> Break:
        jump_ns, before_ns = self._clock.jump_to(stamp_ns), self._last_jump_ns
        self._last_jump_ns, mark = jump_ns, (stamp_ns, checksum(frame))
        self._has_gone_back |= jump_ns < 0
        if (jump_ns < 0 and stamp_ns == self._first_ns) or (self._has_gone_back and mark in self._opening):
            return Break(is_new_lap=True, account="back to the start of a recording, so tracking starts afresh")
        if self._first_ns is None:
            self._first_ns = stamp_ns
        if len(self._opening) < _OPENING and not self._has_gone_back:
            self._opening.add(mark)

        if not jump_ns:
            return Break()
        if before_ns and abs(before_ns + jump_ns) < _SAME_TIME_NS:
            self._last_jump_ns = 0
            return Break(is_clock_fault=True, account=f"{_in_words(before_ns)} for one frame; the tracks go on")
        if self._runs_on(frame):
            return Break(is_clock_fault=True, account=f"{_in_words(jump_ns)}, and the picture ran on; so do the tracks")
        if jump_ns < 0:
            return Break(is_new_lap=True, account=f"{_in_words(jump_ns)} with the picture, so tracking starts afresh")
        return Break(account=f"{_in_words(jump_ns)} with the picture, as after a pause")

    def _runs_on(self, frame: Frame) -> bool:
        pictures = list({checksum(moment.frame): moment.frame for moment in self._history.moments}.values())
        if not pictures or (last := self._history.moments[-1].frame).size != frame.size:
            return False
        usual = max([_LEAST_USUAL, *(difference(*pair) for pair in pairwise(pictures[-_COMPARED:]))])
        if len(pictures) > 1 and difference(last, frame) > _CUT * usual:
            return False
        warp, seen = motion_between(last, frame), [target.box for target in self._targets.seen]
        return 2 * sum(is_still_there(frame, warped(box, warp), last, box) for box in seen) >= len(seen)


def _in_words(jump_ns: int) -> str:
    return f"{abs(jump_ns) / NANOSECONDS:.1f} s {'back' if jump_ns < 0 else 'ahead'}"
