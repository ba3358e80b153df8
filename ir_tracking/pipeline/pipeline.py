"""Frames and boxes in, tracks out: the order of the steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ir_tracking.core import NANOSECONDS, Array, Box, BoxError, Frame, Tracker
from ir_tracking.core.detection import Detection
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.core.stamps import UnitWatch
from ir_tracking.geometry.lens import Lens
from ir_tracking.imaging.camera_motion import CameraChange, CameraWatch
from ir_tracking.pipeline.association import Association
from ir_tracking.pipeline.breaks import Breaks
from ir_tracking.pipeline.clicks import track_clicked
from ir_tracking.pipeline.clock import StreamClock
from ir_tracking.pipeline.history import NO_MOTION, History, Moment
from ir_tracking.pipeline.inbox import Inbox
from ir_tracking.pipeline.search import Search
from ir_tracking.pipeline.sensor import measured, why_not_radiometric, without_telemetry
from ir_tracking.pipeline.settings import MAX_TARGETS, PipelineSettings
from ir_tracking.pipeline.target import Target
from ir_tracking.pipeline.targets import Targets
from ir_tracking.pipeline.track import Track

_LONGEST_STEP = 1.0  # seconds; a pause of the camera is no time spent searching


@dataclass(frozen=True)
class Step:
    """What came of one frame."""

    frame: Frame
    tracks: list[Track]
    problems: list[str]  # why a target could not start or had to end
    events: list[str] = field(default_factory=list)  # what else began or ended
    frozen_time: float = 0.0  # seconds for which the picture has been frozen or blank
    waiting: list[int] = field(default_factory=list)  # the ids of targets whose first frame is still to come
    warnings: list[str] = field(default_factory=list)  # why targets may be missed, such as a flood of detections
    jump: str = ""  # how the stamps jumped at this frame, and what was made of that


class Pipeline:
    """With no settings, only `stop` ends a track. `settings` and `lens` may be replaced at any time."""

    def __init__(
        self,
        make_tracker: Callable[[], Tracker],
        settings: PipelineSettings | None = None,
        initial_boxes: Sequence[Iterable[float]] = (),
    ) -> None:
        self.settings = settings or PipelineSettings(drop_after=0)
        self.lens: Lens | None = None
        self._initial_boxes = [Box.checked(box) for box in initial_boxes]
        self._targets, self._units, self._is_interrupted = Targets(make_tracker), UnitWatch(), False
        self._has_new_clock = False
        self._start_afresh()

    @property
    def ids(self) -> list[int]:
        return list(self._targets.by_id)

    def start(self, box: Iterable[float], label: str = "", stamp_ns: int | None = None) -> int:
        """Add a target, and return its id.

        `box` is in the frame at `stamp_ns`: the target catches up from a recent one, and waits for one
        to come. With no stamp it is in the newest frame, or in the first if there has been none.
        """
        self._units.expect_near_last(stamp_ns)
        must_wait = self._is_interrupted if stamp_ns is None else self._has_new_clock
        missed = [] if must_wait else self._history.since(stamp_ns)
        return self._targets.add(Box.checked(box), label, missed, stamp_ns, self.settings.max_targets)

    def start_at(self, x: float, y: float) -> int:
        """Start on the blob at this place in the newest frame, unless a track is there. Returns the track's id."""
        if not (moments := self._history.since(None)) or self._is_interrupted:
            raise BoxError("there has been no frame " + ("since the pause" if moments else "yet"))
        return track_clicked(x, y, moments[0], self._targets, self.settings.max_targets)

    def detect(self, detections: Iterable[Detection], stamp_ns: int | None = None) -> list[str]:
        """Take in all that a detector saw in one frame, even if that is nothing. Returns why any box was refused."""
        self._units.expect_near_last(stamp_ns)
        look, refusals = self._inbox.receive(detections, stamp_ns, self.settings)
        return refusals + (self._association.hear(look, self.settings) if look else [])

    def stop(self, track_id: int) -> None:
        if self._targets.by_id.pop(track_id, None) is None:
            raise BoxError(f"there is no track {track_id}; the live ones are {self.ids}")

    def switch(self, make_tracker: Callable[[], Tracker]) -> None:
        """Go on with another tracker, or other settings. The tracks keep their ids and labels."""
        self._targets.switch(make_tracker)

    def interrupt(self) -> None:
        """Frames stop on purpose. The newest will be out of date, so a box with no stamp waits for the next."""
        self._is_interrupted = True

    def expect_new_clock(self) -> None:
        """The next frames come from another sender, so a box's stamp names one of those and none that is kept."""
        self._has_new_clock = True

    def process(self, image: Array, stamp_ns: int) -> Step:
        """Advance every target. An image that is no frame raises FrameError, and changes nothing.

        The image is kept for a while, so do not write to it afterwards.
        """
        events, settings = list[str](), self.settings
        picture = without_telemetry(image, settings)
        frame = Frame(picture, self._palette)
        self._units.expect_nanoseconds(stamp_ns)
        jump = self._breaks.judge(frame, stamp_ns)
        if jump.is_new_lap:
            events.append("the stamps jumped back, so tracking starts afresh")
            self._start_afresh([target for target in self._targets.by_id.values() if _waits_for(target, stamp_ns)])
            self._breaks.judge(frame := Frame(picture, self._palette), stamp_ns)
        last_time_ns, time_ns = self._clock.time_ns, self._clock.advance(stamp_ns, jump.is_clock_fault)
        interval = (time_ns - last_time_ns) / NANOSECONDS
        camera, change = self._watch(frame, interval)
        warp = change.warp if change else NO_MOTION
        is_frozen = not camera.is_repeating
        moment = Moment(frame, stamp_ns, time_ns, warp, is_frozen, camera.is_stuttering, jump.is_clock_fault)
        self._history.add(moment)

        problems = self._targets.advance(moment)
        look, refusals = self._inbox.due(moment, settings)
        if change:
            self._association.tentatives.advance(change.warp, min(change.interval, _LONGEST_STEP))
        problems += refusals + (self._association.hear(look, settings) if look else [])
        if change:
            events += self._acquire(moment, change)
            events += self._targets.age(min(interval, _LONGEST_STEP), settings.drop_after)

        tracks = [measured(target.track, frame, self.lens, settings) for target in self._targets.begun]
        waiting = [track_id for track_id, target in self._targets.by_id.items() if not target.has_begun]
        warnings = self._inbox.warnings() + (self._search.warnings(settings) if self._search else [])
        warnings += [f"temperatures are unknown: {cause}"] if (cause := why_not_radiometric(frame, settings)) else []
        account = "" if self._is_interrupted and not jump.is_new_lap else jump.account
        self._is_interrupted = self._has_new_clock = False
        return Step(frame, tracks, problems, events, camera.stale_time, waiting, warnings, account)

    def _start_afresh(self, kept: Sequence[Target] = ()) -> None:
        self._camera: CameraWatch | None = None
        self._search: Search | None = None
        self._clock, self._history, self._palette = StreamClock(), History(), PaletteWatch()
        self._breaks = Breaks(self._clock, self._history, self._targets)
        self._inbox, self._association = Inbox(self._history), Association(self._targets, self._history)
        self._targets.by_id.clear()
        for box in self._initial_boxes:
            self._targets.add(box, "", [], None, MAX_TARGETS)
        self._targets.by_id |= {target.id: target for target in kept}

    def _watch(self, frame: Frame, interval: float) -> tuple[CameraWatch, CameraChange | None]:
        if self._camera and self._camera.frame_size == frame.size:
            return self._camera, self._camera.observe(frame, interval)
        self._camera, self._search = CameraWatch(frame), None
        self._association.tentatives.clear()
        return self._camera, None

    def _acquire(self, moment: Moment, change: CameraChange) -> list[str]:
        name, known = self.settings.acquire, self.ids
        if name == "none":
            self._search = None
            return []
        if self._search is None or self._search.name != name:
            self._search = Search(name)
        if look := self._search.look(moment, change, self.settings, [target.box for target in self._targets.seen]):
            self._search.refusals = self._association.hear(look, self.settings)
        return [f"started track {track_id} on {self._search.finding}" for track_id in self.ids if track_id not in known]


def _waits_for(target: Target, stamp_ns: int) -> bool:
    return not target.has_begun and target.due_ns is not None and target.due_ns <= stamp_ns
