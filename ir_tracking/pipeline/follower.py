"""A tracker on one target, and its recent boxes."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

import numpy as np

from ir_tracking.core import NANOSECONDS, Box, Result, Status, Tracker
from ir_tracking.core.fading import share_for
from ir_tracking.core.others import Others
from ir_tracking.pipeline.fusion import Fusion
from ir_tracking.pipeline.history import MAX_FRAMES, Moment
from ir_tracking.pipeline.track import Pair

_VELOCITY_MEMORY = 0.1  # seconds


class Follower:
    """Starts on the first of `moments`, and catches up through the rest. `box_error` is the first box's."""

    def __init__(self, tracker: Tracker, box: Box, moments: Sequence[Moment], box_error: float) -> None:
        self._tracker, self._box_error = tracker, box_error
        self._trail: deque[tuple[int, Box]] = deque(maxlen=MAX_FRAMES)  # times, and the tracker's own boxes
        self._begin: tuple[Moment, Box] | None = None  # where a new tracker has yet to start
        self.velocity: Pair | None = None
        self._start(moments[0], box)
        for moment in moments[1:]:
            self.advance(moment)

    @property
    def box(self) -> Box:
        return self._fusion.corrected(self.result.box)

    def advance(self, moment: Moment, others: Others | None = None) -> None:
        if self._begin:
            self._start(*self._begin)
        result = self._tracker.update(moment.frame, (moment.time_ns - self.origin_ns) / NANOSECONDS, others)
        self.velocity, self.result = self._velocity(moment.time_ns, result), result
        self._trail.append((moment.time_ns, result.box))
        if result.status is Status.TRACKING:
            self._last_seen = moment, self.box

    def box_at(self, moment: Moment) -> Box:
        """Where it was in a recent frame, or where it began if that was later."""
        return self._fusion.corrected(self.own_box_at(moment))

    def own_box_at(self, moment: Moment) -> Box:
        return next((box for time_ns, box in self._trail if time_ns >= moment.time_ns), self._trail[-1][1])

    def fuse(self, box: Box, moment: Moment, error: float) -> None:
        self._fusion.add(self.own_box_at(moment), box, moment.time_ns, error)

    def hand_to(self, tracker: Tracker) -> None:
        """It learns the target from the last frame that showed it, once the next frame comes."""
        self._tracker, self._begin = tracker, self._last_seen

    def _start(self, moment: Moment, box: Box) -> None:
        self._tracker.start(moment.frame, box, stamp=0.0)
        self.origin_ns: int = moment.time_ns
        self.result, self._begin, self._last_seen = Result(box, 1.0, Status.TRACKING), None, (moment, box)
        self.velocity = None
        self._fusion = Fusion(moment.time_ns, self._box_error)
        self._trail.clear()
        self._trail.append((moment.time_ns, box))

    def _velocity(self, time_ns: int, result: Result) -> Pair | None:
        """The step by which a target is taken back is no motion."""
        if result.status is Status.LOST:
            return None
        if result.status is Status.TRACKING and self.result.status is not Status.TRACKING:
            return self.velocity
        last_time_ns, last_box = self._trail[-1]
        interval = (time_ns - last_time_ns) / NANOSECONDS
        step = np.subtract(result.box.centre, last_box.centre) / interval
        known = step if self.velocity is None else np.array(self.velocity)
        x, y = (known + share_for(interval, _VELOCITY_MEMORY) * (step - known)).tolist()
        return x, y
