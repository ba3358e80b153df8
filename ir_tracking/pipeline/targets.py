"""The published tracks of one stream."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ir_tracking.core import Box, BoxError, InputError, Status, Tracker
from ir_tracking.core.others import Others
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.life import Life, Stage
from ir_tracking.pipeline.path import Path
from ir_tracking.pipeline.record import Record
from ir_tracking.pipeline.settings import MAX_LABEL_LENGTH, PipelineSettings
from ir_tracking.pipeline.target import Target

_APART = 0.1  # overlap


class Targets:
    def __init__(self, make_tracker: Callable[[], Tracker]) -> None:
        self.make_tracker = make_tracker
        self.by_id: dict[int, Target] = {}
        self._last_id = 0

    @property
    def begun(self) -> list[Target]:
        return [target for target in self.by_id.values() if target.has_begun]

    @property
    def seen(self) -> list[Target]:
        return [target for target in self.begun if target.status is Status.TRACKING]

    def add(self, box: Box, label: str, missed: Sequence[Moment], due_ns: int | None, most: int) -> int:
        """A user's target. It starts on the first of the missed frames and catches up, or waits for `due_ns`."""
        self._require_room(most)
        if len(label) > MAX_LABEL_LENGTH:
            raise BoxError(f"the label has {len(label)} characters; it may have at most {MAX_LABEL_LENGTH}")
        target = self.draft(Record(Path(box, 0), Life(Stage.CONFIRMED, is_users=True)), label, due_ns)
        if missed:
            target.start(self.make_tracker(), box, missed)
        return self.admit(target)

    def make_room(self, settings: PipelineSettings) -> None:
        """A target in view matters more than the id of one that may never be back."""
        resting = [target for target in self.by_id.values() if target.is_resting]
        if len(self.by_id) >= settings.max_targets and resting and settings.drop_after:
            del self.by_id[min(resting, key=lambda target: target.record.path.time_ns).id]
        self._require_room(settings.max_targets)

    def _require_room(self, most: int) -> None:
        if len(self.by_id) >= most:
            raise BoxError(
                f"there are {most} targets already, which is the most that max_targets allows; stop one first"
            )

    def draft(self, record: Record, label: str = "", due_ns: int | None = None) -> Target:
        """It has the next id, which is used up only by `admit`."""
        return Target(self._last_id + 1, record, label, due_ns)

    def admit(self, target: Target) -> int:
        self._last_id = target.id
        self.by_id[target.id] = target
        self._note_who_is_apart()
        return target.id

    def switch(self, make_tracker: Callable[[], Tracker]) -> None:
        self.make_tracker = make_tracker
        for target in self.by_id.values():
            if target.follower:
                target.follower.hand_to(make_tracker())

    def advance(self, moment: Moment) -> list[str]:
        """The surer tracks go first, and the rest keep off what those hold. Returns why any had to end."""
        problems: list[str] = []
        held: dict[int, Box] = {}
        expected = {key: target.box for key, target in self.by_id.items() if _holds_a_place(target)}
        for target in sorted(self.by_id.values(), key=_doubt):
            expected.pop(target.id, None)
            others = Others(
                *([box for key, box in boxes.items() if key in target.apart_from] for boxes in (held, expected))
            )
            try:
                target.advance(moment, others, self.make_tracker)
            except Exception as error:  # a fault in one tracker, perhaps another package's, must not end the rest
                del self.by_id[target.id]
                problems.append(f"track {target.id}: {error if isinstance(error, InputError) else repr(error)}")
                continue
            if _holds_a_place(target):
                (held if target.status is Status.TRACKING else expected)[target.id] = target.box
        self._note_who_is_apart()
        return problems

    def age(self, interval: float, drop_after: float) -> list[str]:
        """Returns a line about each track that has ended."""
        for target in (targets := self.begun):
            target.life.follow(target.status, target.is_at_edge, interval, drop_after)
        ended = [self.by_id.pop(target.id) for target in targets if target.life.stage is Stage.ENDED]
        return [f"dropped track {target.id}, which {target.life.ending}" for target in ended]

    def _note_who_is_apart(self) -> None:
        """Only then is a user's track known to be of another thing; a user may put two on one on purpose."""
        boxes = {key: target.box for key, target in self.by_id.items()}
        for target in self.by_id.values():
            target.apart_from = {
                key
                for key, other in self.by_id.items()
                if key != target.id
                and (
                    key in target.apart_from
                    or not (target.life.is_users or other.life.is_users)
                    or boxes[target.id].overlap(boxes[key]) < _APART
                )
            }


def _holds_a_place(target: Target) -> bool:
    return target.follower is not None and target.status is not Status.LOST


def _doubt(target: Target) -> tuple[bool, float]:
    return target.status is not Status.TRACKING, -(target.follower.result.confidence if target.follower else 0)
