"""One target over time."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ir_tracking.core import NANOSECONDS, Array, Box, Status, Tracker
from ir_tracking.core.others import Others
from ir_tracking.pipeline.history import MAX_FRAMES, Moment
from ir_tracking.pipeline.track import Pair, Track

_VELOCITY_MEMORY = 0.1  # seconds
_CLOSE_ENOUGH = 0.5  # the overlap with a correction from which the tracker has the right thing
_NO_FIT = np.array([0.0, 0.0, 1.0, 1.0])


class Target:
    """Waits for its first frame, then has a `track` for the newest."""

    def __init__(self, track_id: int, label: str, box: Box, tracker: Tracker, due_ns: int | None = None) -> None:
        self.track = Track(track_id, label, box, 1.0, Status.TRACKING)
        self.due_ns = due_ns
        self.apart_from: set[int] = set()  # the tracks that have been apart from this one
        self.lost_time = 0.0
        self._tracker = tracker
        self._trail: deque[tuple[int, Box]] = deque(maxlen=MAX_FRAMES)  # times, and the tracker's own boxes
        self._fit = _NO_FIT
        self._last_seen: tuple[Moment, Box] | None = None
        self._begin: tuple[Moment, Box] | None = None  # where a new tracker has yet to start
        self._origin_ns = 0

    @property
    def has_begun(self) -> bool:
        return bool(self._trail)

    def advance(self, moment: Moment, others: Others | None = None) -> None:
        if not self.has_begun:
            if self.due_ns is None or moment.stamp_ns >= self.due_ns:
                self._start(moment, self.track.box)
            return
        if self._begin:
            self._start(*self._begin)
        seconds = (moment.time_ns - self._origin_ns) / NANOSECONDS
        result = self._tracker.update(moment.frame, seconds, others)
        velocity = self._velocity(moment.time_ns, result.box, result.status)
        self._trail.append((moment.time_ns, result.box))
        box = _fitted(result.box, self._fit)
        self.track = replace(self.track, box=box, confidence=result.confidence, status=result.status, velocity=velocity)
        if result.status is Status.TRACKING:
            self._last_seen = moment, box

    def box_at(self, moment: Moment) -> Box:
        """Where it was in a recent frame, or where it began if that was later."""
        return _fitted(self._own_box_at(moment), self._fit) if self.has_begun else self.track.box

    def correct(self, box: Box, moments: Sequence[Moment], make_tracker: Callable[[], Tracker]) -> None:
        """Take `box` as the truth in the first of these frames, which run up to the newest.

        A tracker that is on the target keeps what it has learnt, and its boxes are shifted and scaled to agree.
        """
        if self.has_begun and moments[0].time_ns < self._origin_ns:  # it has had a newer box since
            return
        own = self._own_box_at(moments[0]) if self.has_begun else None
        if own and self.track.status is Status.TRACKING and own.overlap(box) >= _CLOSE_ENOUGH:
            self._fit = np.array([(box.x - own.x) / own.w, (box.y - own.y) / own.h, box.w / own.w, box.h / own.h])
            return
        box.require_in_view(*moments[0].frame.size)
        self._tracker = make_tracker()
        self._start(moments[0], box)
        for moment in moments[1:]:
            self.advance(moment)

    def hand_to(self, tracker: Tracker) -> None:
        """It learns the target from the last frame that showed it, once the next frame comes."""
        self._tracker, self._begin = tracker, self._last_seen

    def _start(self, moment: Moment, box: Box) -> None:
        self._tracker.start(moment.frame, box, stamp=0.0)
        self._origin_ns, self._fit, self._begin, self._last_seen = moment.time_ns, _NO_FIT, None, (moment, box)
        self._trail.clear()
        self._trail.append((moment.time_ns, box))
        self.track = Track(self.track.id, self.track.label, box, 1.0, Status.TRACKING)

    def _own_box_at(self, moment: Moment) -> Box:
        return next((box for time_ns, box in self._trail if time_ns >= moment.time_ns), self._trail[-1][1])

    def _velocity(self, time_ns: int, box: Box, status: Status) -> Pair | None:
        """The step by which a target is taken back is no motion."""
        if status is Status.LOST:
            return None
        if status is Status.TRACKING and self.track.status is not Status.TRACKING:
            return self.track.velocity
        last_time_ns, last_box = self._trail[-1]
        interval = (time_ns - last_time_ns) / NANOSECONDS
        step = np.subtract(box.centre, last_box.centre) / interval
        known = step if self.track.velocity is None else np.array(self.track.velocity)
        x, y = (known - math.expm1(-interval / _VELOCITY_MEMORY) * (step - known)).tolist()
        return x, y


def _fitted(box: Box, fit: Array) -> Box:
    """`fit` is x, y, w, h in shares of the box."""
    x, y, w, h = fit.tolist()
    return Box(box.x + x * box.w, box.y + y * box.h, w * box.w, h * box.h)
