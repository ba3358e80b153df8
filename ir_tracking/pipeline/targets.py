"""The live targets of one stream."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from ir_tracking.core import Box, BoxError, InputError, Status, Tracker
from ir_tracking.core.others import Others
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.matching import Detection, is_twin, match
from ir_tracking.pipeline.target import Target
from ir_tracking.pipeline.track import Track

MAX_LABEL_LENGTH = 256

_APART = 0.1  # overlap


class Targets:
    def __init__(self, make_tracker: Callable[[], Tracker]) -> None:
        self._make_tracker = make_tracker
        self.by_id: dict[int, Target] = {}
        self._last_id = 0

    @property
    def tracks(self) -> list[Track]:
        return [target.track for target in self.by_id.values() if target.has_begun]

    def add(self, box: Box, label: str, missed: Sequence[Moment], due_ns: int | None, most: int) -> int:
        """It starts on the first of the missed frames and catches up, or with none waits for `due_ns`."""
        return self._admit(self._caught_up(box, label, missed, due_ns, most))

    def take_up(self, detection: Detection, missed: Sequence[Moment], most: int) -> int:
        """As `add`, unless it turns out to be on a live track, as when it is from before that track began."""
        target = self._caught_up(detection.box, detection.label, missed, None, most)
        twins = (
            track for track in self.tracks if track.status is Status.TRACKING and is_twin(track.box, target.track.box)
        )
        return next((track.id for track in twins), None) or self._admit(target)

    def _caught_up(self, box: Box, label: str, missed: Sequence[Moment], due_ns: int | None, most: int) -> Target:
        if len(self.by_id) >= most:
            raise BoxError(f"there are {most} targets already, which is the most; stop one first")
        if len(label) > MAX_LABEL_LENGTH:
            raise BoxError(f"the label has {len(label)} characters; it may have at most {MAX_LABEL_LENGTH}")
        target = Target(self._last_id + 1, label, box, self._make_tracker(), None if missed else due_ns)
        for moment in missed:
            target.advance(moment)
        return target

    def _admit(self, target: Target) -> int:
        self._last_id = target.track.id
        self.by_id[self._last_id] = target
        self._note_who_is_apart()
        return self._last_id

    def switch(self, make_tracker: Callable[[], Tracker]) -> None:
        self._make_tracker = make_tracker
        for target in self.by_id.values():
            target.hand_to(make_tracker())

    def correct(self, detections: Sequence[Detection], moments: Sequence[Moment]) -> dict[int, int]:
        """Give the tracks their detections, which are in the first of these frames. Returns ids by their indices."""
        matches = match([replace(each.track, box=each.box_at(moments[0])) for each in self.by_id.values()], detections)
        for index, track_id in matches.items():
            target, (box, label, _) = self.by_id[track_id], detections[index]
            target.correct(box, moments, self._make_tracker)
            target.track = replace(target.track, label=target.track.label or label)
        return matches

    def advance(self, moment: Moment) -> list[str]:
        """The surer tracks go first, and the rest keep off what those hold. Returns why any had to end."""
        problems: list[str] = []
        held: dict[int, Box] = {}
        for target in sorted(self.by_id.values(), key=_doubt):
            try:
                target.advance(moment, self._others(target, held))
            except Exception as error:  # a fault in one tracker, perhaps another package's, must not end the rest
                del self.by_id[target.track.id]
                problems.append(f"track {target.track.id}: {error if isinstance(error, InputError) else repr(error)}")
                continue
            if target.has_begun and target.track.status is Status.TRACKING:
                held[target.track.id] = target.track.box
        self._note_who_is_apart()
        return problems

    def _others(self, target: Target, held: dict[int, Box]) -> Others:
        tracks = [self.by_id[track_id].track for track_id in sorted(target.apart_from & self.by_id.keys())]
        return Others(
            taken=[track.box for track in tracks if track.id in held],
            expected=[track.box for track in tracks if track.id not in held and track.status is not Status.LOST],
        )

    def _note_who_is_apart(self) -> None:
        """Only then are two tracks known to be of two things; a user may put two on one on purpose."""
        tracks = [target.track for target in self.by_id.values()]
        for target in self.by_id.values():
            box, known = target.track.box, target.apart_from
            target.apart_from = {track.id for track in tracks if track.id in known or box.overlap(track.box) < _APART}


def _doubt(target: Target) -> tuple[bool, float]:
    return target.track.status is not Status.TRACKING, -target.track.confidence
