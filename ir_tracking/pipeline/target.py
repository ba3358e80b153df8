"""One published track over time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from ir_tracking.core import NANOSECONDS, Box, Status, Tracker
from ir_tracking.core.box import MIN_SIDE
from ir_tracking.core.others import Others
from ir_tracking.pipeline.follower import Follower
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.path import Path, size_of
from ir_tracking.pipeline.record import Record
from ir_tracking.pipeline.track import Track

_ROUGH = 0.5  # the error of a user's box, as a share of its size
_CLOSE_ENOUGH = 0.35  # the overlap with a detection from which the tracker has the right thing
_PATIENCE_NS = NANOSECONDS // 6  # for which a tracker may fail to see what is detected, before it learns afresh
_FRESH_NS = NANOSECONDS // 12  # for which a detection stands in for a tracker that does not see the target
_TRAVEL = 2.0  # sizes


class Target:
    """Waits for its first frame, and then has a tracker for as long as the detections do not refute it."""

    def __init__(self, track_id: int, record: Record, label: str = "", due_ns: int | None = None) -> None:
        self.id, self.record, self.life, self.due_ns = track_id, record, record.life, due_ns
        self.follower: Follower | None = None
        self.path = record.path  # by its tracker, where the record's is by its detections
        self.apart_from: set[int] = set()  # the tracks that have been apart from this one
        self._label = label
        self._newest: Moment | None = None
        self._agreed_ns = 0  # when its tracker and a detection last did

    @property
    def has_begun(self) -> bool:
        return self._newest is not None

    @property
    def is_resting(self) -> bool:
        return self.has_begun and self.follower is None

    @property
    def label(self) -> str:
        return self._label or self.record.label

    @property
    def status(self) -> Status:
        if self.follower:
            return Status.TRACKING if self._is_only_detected else self.follower.result.status
        return self.life.refuted_status if self.has_begun else Status.TRACKING

    @property
    def box(self) -> Box:
        if self._newest is None:
            return self.path.box
        size = self._newest.frame.size
        if self.follower is None:
            x, y = (box := self.path.box_at(self._newest.time_ns)).centre
            return Box.around(min(max(x, 0), size[0]), min(max(y, 0), size[1]), box.w, box.h)
        box = self.record.path.box_at(self._newest.time_ns) if self._is_only_detected else self.follower.box
        if self.life.is_users or not _overhangs(box, size):
            return box
        return shown if min((shown := box.within(*size))[2:]) >= MIN_SIDE else box

    @property
    def track(self) -> Track:
        if self.follower is None:
            return Track(self.id, self.label, self.box, 0.0, self.status)
        confidence = min(self.record.score, 1.0) if self._is_only_detected else self.follower.result.confidence
        return Track(self.id, self.label, self.box, confidence, self.status, self.follower.velocity)

    @property
    def is_at_edge(self) -> bool:
        """Whether its course has taken it to the picture's edge, or beyond."""
        newest, paths = self._newest, [self.path, self.record.path] if self.is_resting else [self.path]
        return newest is not None and any(_overhangs(path.box_at(newest.time_ns), newest.frame.size) for path in paths)

    @property
    def _is_only_detected(self) -> bool:
        if not (self.follower and self._newest and self.life.detections) or self._newest.is_frozen:
            return False
        is_fresh = self._newest.time_ns - self.record.path.time_ns <= _FRESH_NS
        return is_fresh and self.follower.result.status is not Status.TRACKING

    def box_at(self, moment: Moment) -> Box:
        return self.follower.box_at(moment) if self.follower else self.box

    def start(
        self,
        tracker: Tracker,
        box: Box,
        moments: Sequence[Moment],
        box_error: float = _ROUGH,
        course: Path | None = None,
    ) -> None:
        """Learn the target afresh from the first of these frames, which run up to the newest."""
        self.follower, self._newest = Follower(tracker, box, moments, box_error), moments[-1]
        self._agreed_ns = moments[0].time_ns
        self.path = (course or Path(box, 0))._replace(box=self.follower.box, time_ns=moments[-1].time_ns)

    def advance(self, moment: Moment, others: Others, make_tracker: Callable[[], Tracker]) -> None:
        if self._newest is None:
            if self.due_ns is None or moment.stamp_ns >= self.due_ns:
                self.start(make_tracker(), self.path.box, [moment])
            return
        self._newest, self.path = moment, self.path.carried(moment.warp)
        self.record.carry(moment.warp)
        if self.follower and (self.life.is_users or not moment.is_stutter):
            self.follower.advance(moment, others)
            if self.status is Status.TRACKING:
                self.path = self.path.through(self.box, moment.time_ns)
                way = math.dist(self.path.box.centre, self.record.origin.box.centre)
                self.record.has_moved |= way > _TRAVEL * size_of(self.path.box)

    def correct(self, box: Box, moment: Moment, error: float, is_believed: bool) -> bool:
        """Fuse a detection from a recent frame. False if the tracker has the wrong thing, and must start again."""
        follower = self.follower
        if follower is None or moment.time_ns < follower.origin_ns:  # it has had a newer box since
            return follower is not None
        is_seen = follower.result.status is Status.TRACKING
        if is_seen and follower.own_box_at(moment).overlap(box) >= _CLOSE_ENOUGH:
            self._agreed_ns = moment.time_ns
        elif is_believed or moment.time_ns - self._agreed_ns > _PATIENCE_NS:
            return False
        if is_seen:
            follower.fuse(box, moment, error)
        return True

    def rest(self) -> None:
        """Its tracker is on something else, so it goes on along its path until it is detected again."""
        self.follower = None


def _overhangs(box: Box, size: tuple[int, int]) -> bool:
    return min(box.x, box.y, size[0] - box.x - box.w, size[1] - box.y - box.h) < 0
