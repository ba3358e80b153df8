"""Frames and boxes in, tracks out: the order of the stages."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ir_tracking.core import Array, Box, BoxError, Detection, Tracker
from ir_tracking.core.events import Event, Level, Restarted, TemperaturesUnknown
from ir_tracking.core.stamps import UnitWatch
from ir_tracking.geometry.lens import Lens
from ir_tracking.imaging.temperatures import why_not_radiometric
from ir_tracking.pipeline.association import associate
from ir_tracking.pipeline.clicks import Clicks
from ir_tracking.pipeline.detectors import Detectors
from ir_tracking.pipeline.history import FrameContext, FrameHistory
from ir_tracking.pipeline.lifecycle import Lifecycle
from ir_tracking.pipeline.preprocessor import Preprocessor
from ir_tracking.pipeline.second_opinion import SecondOpinion
from ir_tracking.pipeline.sensor import measure
from ir_tracking.pipeline.settings import MAX_TARGETS, PipelineSettings
from ir_tracking.pipeline.track import Step, Track
from ir_tracking.pipeline.tracklets import Tracklets


class Pipeline:
    """With no settings, only `stop` ends a track. `settings` and `lens` may be replaced at any time.

    Without `threads`, a frame waits for a slow detector's search. That takes less processor time for the same tracks.
    """

    def __init__(
        self,
        make_tracker: Callable[[], Tracker],
        settings: PipelineSettings | None = None,
        initial_boxes: Sequence[Iterable[float]] = (),
        threads: bool = True,
    ) -> None:
        self.settings = settings or PipelineSettings(drop_after=0)
        self.lens: Lens | None = None
        self._has_threads = threads
        self._initial_boxes = [Box.checked(box) for box in initial_boxes]
        self._history, self._units, self._notices = FrameHistory(), UnitWatch(), list[Event]()
        self._is_interrupted = self._has_new_clock = False
        self._tracklets = Tracklets(make_tracker, self._notices.append)
        self._preprocessor = Preprocessor(self._history, self._tracklets)
        self._lifecycle = Lifecycle(self._tracklets, self._history, self._notices.append)
        self._clicks = Clicks(self._history, self._tracklets, self._notices.append)
        self._second_opinion = SecondOpinion(self._history, self._tracklets, self._notices.append)
        self._begin()

    def process(self, image: Array, stamp_ns: int) -> Step:
        """Advance every target. An image that is no frame raises FrameError, and changes nothing.

        The image is kept for a while, so do not write to it afterwards.
        """
        settings = self.settings
        frame = self._preprocessor.prepare(image, stamp_ns, settings)
        self._units.expect_nanoseconds(stamp_ns)
        if frame.has_looped:
            self._notices.append(Restarted())
            self._begin(stamp_ns)
        self._tracklets.predict(frame)
        for batch in self._detectors.batches(frame, settings):
            matches = associate(self._tracklets, batch)
            self._lifecycle.update(matches, batch, settings)
        self._second_opinion.review(frame, settings)
        self._lifecycle.age(frame, settings)
        tracks = [measure(each.track, frame.image, self.lens, settings) for each in self._tracklets.published]
        return self._step(frame, tracks)

    def detect(self, detections: Iterable[Detection], stamp_ns: int | None = None) -> list[str]:
        """Take in all that a detector saw in one frame, even if that is nothing. Returns why any box was refused."""
        self._units.expect_near_last(stamp_ns)
        return [str(refusal) for refusal in self.submit(detections, stamp_ns)]

    def submit(self, detections: Iterable[Detection], stamp_ns: int | None = None) -> list[Event]:
        """As `detect`, but the refusals are typed."""
        if batch := self._detectors.receive(detections, stamp_ns, self.settings):  # else its frame is still to come
            self._lifecycle.update(associate(self._tracklets, batch), batch, self.settings)
        refusals = [each for each in self._notices if each.level is Level.PROBLEM]
        self._notices[:] = [each for each in self._notices if each.level is not Level.PROBLEM]  # for the next step
        return refusals

    @property
    def ids(self) -> list[int]:
        return list(self._tracklets.by_id)

    def start(self, box: Iterable[float], label: str = "", stamp_ns: int | None = None) -> int:
        """Add a target, and return its id.

        `box` is in the frame at `stamp_ns`: the target catches up from a recent one, and waits for one
        to come. With no stamp it is in the newest frame, or in the first if there has been none.
        """
        self._units.expect_near_last(stamp_ns)
        must_wait = self._is_interrupted if stamp_ns is None else self._has_new_clock
        frames = [] if must_wait else self._history.since(stamp_ns)
        return self._tracklets.add_users(Box.checked(box), frames, self.settings.max_targets, label, stamp_ns).id

    def start_at(self, x: float, y: float, stamp_ns: int | None = None) -> int:
        """A click: select the track at this place, or start one on the whole of what is there. Returns its id.

        `stamp_ns` names the frame that was clicked. With none it is the newest, or one of the last 0.4 s if only that
        has a target there. If nothing is there, the next step warns of it.
        """
        self._units.expect_near_last(stamp_ns)
        if not (frames := self._history.since(None)) or self._is_interrupted:
            raise BoxError("there has been no frame " + ("since the pause" if frames else "yet"))
        return self._clicks.select(x, y, stamp_ns, self.settings).id

    def stop(self, track_id: int) -> None:
        if self._tracklets.by_id.pop(track_id, None) is None:
            raise BoxError(f"there is no track {track_id}; the live ones are {self.ids}")

    def switch(self, make_tracker: Callable[[], Tracker]) -> None:
        """Go on with another tracker, or other settings. The tracks keep their ids and labels."""
        self._tracklets.switch(make_tracker)

    def interrupt(self) -> None:
        """Frames stop on purpose. The newest will be out of date, so a box with no stamp waits for the next."""
        self._is_interrupted = True

    def expect_new_clock(self) -> None:
        """The next frames come from another sender, so a box's stamp names one of those and none that is kept."""
        self._has_new_clock = True

    def _begin(self, stamp_ns: int = 0) -> None:
        """With the initial boxes, and those that were given for this very frame."""
        tracklets = self._tracklets
        due = {each.id: each for each in tracklets.waiting if each.due_ns is not None and each.due_ns <= stamp_ns}
        tracklets.by_id, tracklets.tentative = {}, []
        for box in self._initial_boxes:
            tracklets.add_users(box, [], MAX_TARGETS)
        tracklets.by_id |= due
        self._detectors = Detectors(self._history, tracklets, self._notices.append, self._has_threads)

    def _step(self, frame: FrameContext, tracks: list[Track]) -> Step:
        notices, self._notices[:] = self._notices[:], []
        if cause := why_not_radiometric(frame.image, *self.settings.calibration):
            notices.append(TemperaturesUnknown(cause))
        if frame.jump and (frame.has_looped or not self._is_interrupted):
            notices.append(frame.jump)
        self._is_interrupted = self._has_new_clock = False
        infos, jumps, warnings, problems = ([str(each) for each in notices if each.level is level] for level in Level)
        waiting = [each.id for each in self._tracklets.waiting]
        return Step(frame.image, tracks, problems, infos, frame.frozen_time, waiting, warnings, "".join(jumps), notices)
