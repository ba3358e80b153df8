"""Runs one tracker for each target."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ir_tracking.core import NANOSECONDS, Array, Box, BoxError, Frame, InputError, Result, Tracker
from ir_tracking.pipeline.history import History
from ir_tracking.pipeline.track import Track

MAX_TARGETS = 64
MAX_LABEL_LENGTH = 256


@dataclass(frozen=True)
class Step:
    """What came of one frame."""

    frame: Frame
    tracks: list[Track]
    problems: list[str]  # why a target could not start or had to end


@dataclass
class _Target:
    label: str
    first_box: Box
    tracker: Tracker
    due_ns: int | None  # the stamp that it waits for
    _first_stamp_ns: int | None = field(default=None, init=False)

    def advance(self, frame: Frame, stamp_ns: int) -> Result | None:
        if self._first_stamp_ns is not None:
            # Subtracting integers first gives a tracker the very same floats whatever the clock's epoch.
            return self.tracker.update(frame, stamp=(stamp_ns - self._first_stamp_ns) / NANOSECONDS)
        if self.due_ns is not None and stamp_ns < self.due_ns:
            return None
        self._first_stamp_ns = stamp_ns
        return self.tracker.start(frame, self.first_box, stamp=0.0)


class Pipeline:
    def __init__(self, make_tracker: Callable[[], Tracker]) -> None:
        self._make_tracker = make_tracker
        self._targets: dict[int, _Target] = {}
        self._last_id = 0
        self._history = History()

    def start(self, box: Iterable[float], label: str = "", stamp_ns: int | None = None) -> int:
        """Add a target, and return its id.

        `box` is in the frame at `stamp_ns`: the target catches up from a recent one, and waits for one
        to come. With no stamp it is in the newest frame, or in the first if there has been none.
        """
        if len(self._targets) >= MAX_TARGETS:
            raise BoxError(f"there are {MAX_TARGETS} targets already, which is the most; stop one first")
        if len(label) > MAX_LABEL_LENGTH:
            raise BoxError(f"the label has {len(label)} characters; it may have at most {MAX_LABEL_LENGTH}")
        missed = self._history.since(stamp_ns)
        target = _Target(label, Box.checked(box), self._make_tracker(), due_ns=None if missed else stamp_ns)
        for frame, frame_stamp_ns in missed:
            target.advance(frame, frame_stamp_ns)
        self._last_id += 1
        self._targets[self._last_id] = target
        return self._last_id

    def stop(self, track_id: int) -> None:
        if self._targets.pop(track_id, None) is None:
            raise BoxError(f"there is no track {track_id}; the live ones are {self.ids}")

    @property
    def ids(self) -> list[int]:
        return list(self._targets)

    def process(self, image: Array, stamp_ns: int) -> Step:
        """Advance every target. An image that is no frame raises FrameError, and changes nothing.

        The image is kept for a while, so do not write to it afterwards.
        """
        frame = Frame(image)
        tracks, problems = [], []
        for track_id, target in list(self._targets.items()):
            try:
                result = target.advance(frame, stamp_ns)
            except Exception as error:  # a fault in one tracker, perhaps another package's, must not end the rest
                del self._targets[track_id]
                problems.append(f"track {track_id}: {error if isinstance(error, InputError) else repr(error)}")
                continue
            if result is not None:
                tracks.append(Track(track_id, target.label, result.box, result.confidence, result.status))
        self._history.add(frame, stamp_ns)
        return Step(frame, tracks, problems)
