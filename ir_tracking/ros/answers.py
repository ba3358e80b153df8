"""Pair the tracker's answers with the frames that a replay sent."""

from __future__ import annotations

from ir_tracking.core import Frame
from ir_tracking.evaluation.metrics import Score
from ir_tracking.outputs import VideoFile
from ir_tracking.pipeline import Track
from ir_tracking.sources import Sample

_MOST_WAITING = 300  # frames held for an answer, which bounds memory when no tracker runs


class Answers:
    """Counts, scores and films them. The track with the lowest id is scored unless `scored_id` is set."""

    def __init__(self, video: VideoFile | None) -> None:
        self.video = video
        self.score = Score()
        self.scored_id: int | None = None
        self.sent = self.answered = 0
        self._waiting: dict[int, Sample] = {}

    @property
    def all_in(self) -> bool:
        return not self._waiting

    def expect(self, stamp_ns: int, sample: Sample) -> None:
        self.sent += 1
        self._waiting[stamp_ns] = sample
        if len(self._waiting) > _MOST_WAITING:
            del self._waiting[next(iter(self._waiting))]

    def receive(self, stamp_ns: int, tracks: list[Track]) -> None:
        if stamp_ns not in self._waiting:
            return
        sample = self._waiting[stamp_ns]
        # Answers come in order, so any earlier frame was dropped.
        self._waiting = {stamp: later for stamp, later in self._waiting.items() if stamp > stamp_ns}
        self.answered += 1
        if self.scored_id is None and tracks:
            self.scored_id = min(track.id for track in tracks)
        self.score.add(next((track.box for track in tracks if track.id == self.scored_id), None), sample.truth)
        if self.video:
            self.video.write(Frame(sample.image), tracks, sample.truth)
