"""Frames and boxes in, tracks out."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ir_tracking.core import NANOSECONDS, Array, Box, BoxError, Frame, Status, Tracker
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.imaging.blobs import box_around_blob
from ir_tracking.imaging.camera_motion import CameraChange, CameraWatch
from ir_tracking.pipeline.clock import StreamClock
from ir_tracking.pipeline.history import History, Moment, thinned
from ir_tracking.pipeline.hot_spots import HotSpots, box_of
from ir_tracking.pipeline.lens import Lens
from ir_tracking.pipeline.matching import Detection, distinct
from ir_tracking.pipeline.sensor import measured, without_telemetry
from ir_tracking.pipeline.settings import MAX_TARGETS, PipelineSettings
from ir_tracking.pipeline.targets import MAX_LABEL_LENGTH, Targets
from ir_tracking.pipeline.track import Track

_CLICKED_SIDE = 20.0  # px, where nothing under a click stands out
_MOST_EARLY = 16  # sets of detections that wait for their frames
_FARTHEST_AHEAD_NS = 5 * NANOSECONDS
_NEAR_ENOUGH_NS = NANOSECONDS // 8  # for a detection whose own frame was dropped


@dataclass(frozen=True)
class Step:
    """What came of one frame."""

    frame: Frame
    tracks: list[Track]
    problems: list[str]  # why a target could not start or had to end
    events: list[str] = field(default_factory=list)  # what else began or ended
    frozen_time: float = 0.0  # seconds for which the picture has been frozen or blank
    waiting: list[int] = field(default_factory=list)  # the ids of targets whose first frame is still to come


class Pipeline:
    """With no settings, only `stop` ends a track. `settings` and `lens` may be replaced at any time."""

    def __init__(
        self,
        make_tracker: Callable[[], Tracker],
        settings: PipelineSettings | None = None,
        initial_boxes: Sequence[Box] = (),
    ) -> None:
        self.settings = settings or PipelineSettings(drop_after=0)
        self.lens: Lens | None = None
        self._initial_boxes = initial_boxes
        self._targets = Targets(make_tracker)
        self._clock, self._history, self._palette = StreamClock(), History(), PaletteWatch()
        self._early: deque[tuple[int, list[Detection]]] = deque(maxlen=_MOST_EARLY)
        self._start_afresh()

    @property
    def ids(self) -> list[int]:
        return list(self._targets.by_id)

    def start(self, box: Iterable[float], label: str = "", stamp_ns: int | None = None) -> int:
        """Add a target, and return its id.

        `box` is in the frame at `stamp_ns`: the target catches up from a recent one, and waits for one
        to come. With no stamp it is in the newest frame, or in the first if there has been none.
        """
        missed = self._history.since(stamp_ns)
        return self._targets.add(Box.checked(box), label, missed, stamp_ns, self.settings.max_targets)

    def start_at(self, x: float, y: float) -> int:
        """Start on the blob at this place in the newest frame, unless a track is there. Returns the track's id."""
        moments = self._history.since(None)
        if not moments:
            raise BoxError("there has been no frame yet")
        frame = moments[0].frame
        if not (0 <= x <= frame.width and 0 <= y <= frame.height):
            raise BoxError(f"({x:g}, {y:g}) lies outside the {frame.width} x {frame.height} frame")
        box = box_around_blob(frame, x, y) or Box.around(x, y, _CLICKED_SIDE, _CLICKED_SIDE)
        return (
            self._seen_at(x, y)
            or self._seen_at(*box.centre)
            or self._targets.correct([Detection(box)], moments).get(0)
            or self.start(box)
        )

    def detect(self, detections: Iterable[Detection], stamp_ns: int | None = None) -> list[str]:
        """Correct the tracks that these match, and start tracks on the rest. Returns why any was refused."""
        worthy = [item for item in detections if item.score >= self.settings.min_detection_score]
        worthy = sorted(worthy, key=lambda item: -item.score)[: 2 * MAX_TARGETS]
        try:
            moments = self._history.since(stamp_ns) if worthy else []
        except BoxError as error:
            return [str(error)]
        if moments:
            return self._take_up(worthy, moments)
        if (
            stamp_ns
            and worthy
            and (newest := self._history.since(None))
            and stamp_ns > newest[0].stamp_ns + _FARTHEST_AHEAD_NS
        ):
            return ["its stamp is far ahead of the newest frame's; a detector must copy the header of its image"]
        if worthy:
            self._early.append((stamp_ns or 0, worthy))
        return []

    def stop(self, track_id: int) -> None:
        if self._targets.by_id.pop(track_id, None) is None:
            raise BoxError(f"there is no track {track_id}; the live ones are {self.ids}")

    def switch(self, make_tracker: Callable[[], Tracker]) -> None:
        """Go on with another tracker, or other settings. The tracks keep their ids and labels."""
        self._targets.switch(make_tracker)

    def process(self, image: Array, stamp_ns: int) -> Step:
        """Advance every target. An image that is no frame raises FrameError, and changes nothing.

        The image is kept for a while, so do not write to it afterwards.
        """
        is_afresh, events = self._clock.has_jumped_back(stamp_ns), []
        self._palette = PaletteWatch() if is_afresh else self._palette
        frame = Frame(without_telemetry(image, self.settings), self._palette)
        if is_afresh:
            events.append("the stamps jumped back, so tracking starts afresh")
            self._start_afresh()
        last_time_ns = self._clock.time_ns
        moment = Moment(frame, stamp_ns, self._clock.advance(stamp_ns))
        interval = (moment.time_ns - last_time_ns) / NANOSECONDS
        change = self._watch(frame, interval)
        problems = self._targets.advance(moment)
        self._history.add(moment)
        problems += self._take_up_early(moment)
        if change:
            events += self._drop_lost(interval) + self._acquire(moment, change)
        tracks = [measured(track, frame, self.lens, self.settings) for track in self._targets.tracks]
        waiting = [track_id for track_id, target in self._targets.by_id.items() if not target.has_begun]
        return Step(frame, tracks, problems, events, self._camera.stale_time if self._camera else 0.0, waiting)

    def _start_afresh(self) -> None:
        self._camera: CameraWatch | None = None
        self._hot_spots = HotSpots()
        for part in (self._targets.by_id, self._history, self._early):
            part.clear()
        for box in self._initial_boxes:
            self._targets.add(box, "", [], None, MAX_TARGETS)

    def _watch(self, frame: Frame, interval: float) -> CameraChange | None:
        if self._camera is None or self._camera.frame_size != frame.size:
            self._camera = CameraWatch(frame)
            return None
        return self._camera.observe(frame, interval)

    def _take_up(self, detections: list[Detection], moments: list[Moment]) -> list[str]:
        usable, refusals = [], []
        for box, label, score in detections:
            try:
                Box.checked(box).require_in_view(*moments[0].frame.size)
                usable.append(Detection(box, label[:MAX_LABEL_LENGTH], score))
            except BoxError as error:
                refusals.append(str(error))
        usable, moments = distinct(usable), thinned(moments, len(usable))
        try:
            matches = self._targets.correct(usable, moments)
            for new in (detection for index, detection in enumerate(usable) if index not in matches):
                self._targets.take_up(new, moments, self.settings.max_targets)
        except Exception as error:  # the most is reached, or another package's tracker has a fault
            refusals.append(str(error))
        return refusals

    def _take_up_early(self, moment: Moment) -> list[str]:
        """Of the detections that waited, only the last can be of this frame; the others' frames never came."""
        stamp_ns, detections = 0, list[Detection]()
        while self._early and self._early[0][0] <= moment.stamp_ns:
            stamp_ns, detections = self._early.popleft()
        is_fresh = not stamp_ns or moment.stamp_ns - stamp_ns <= _NEAR_ENOUGH_NS
        return self._take_up(detections, [moment]) if detections and is_fresh else []

    def _drop_lost(self, interval: float) -> list[str]:
        events, patience = [], self.settings.drop_after
        for track_id, target in list(self._targets.by_id.items()):
            if target.track.status is not Status.LOST:
                target.lost_time = 0.0
            elif 0 < patience <= target.lost_time:
                self.stop(track_id)
                events.append(f"dropped track {track_id}, which was lost for {patience:g} s")
            else:
                target.lost_time += min(interval, 1.0)  # a pause of the camera is no time spent searching
        return events

    def _acquire(self, moment: Moment, change: CameraChange) -> list[str]:
        """One new track a scan, so that no frame takes long."""
        settings = self.settings
        if settings.acquire != "hot_spots":
            return []
        spots = self._hot_spots.confirmed(moment.frame, change, settings)
        if sum(track.status is Status.TRACKING for track in self._targets.tracks) >= settings.max_hot_spots:
            return []
        spot = next((spot for spot in spots if not self._seen_at(*spot.centre, margin=spot.size / 2)), None)
        known = self.ids
        if spot and len(known) < settings.max_targets:
            self._take_up([Detection(box_of(spot, moment.frame))], [moment])
        return [f"started track {track_id} on a hot spot" for track_id in self.ids if track_id not in known]

    def _seen_at(self, x: float, y: float, margin: float = 0.0) -> int | None:
        seen = (track for track in self._targets.tracks if track.status is Status.TRACKING)
        return next((track.id for track in seen if track.box.padded(margin).contains(x, y)), None)
