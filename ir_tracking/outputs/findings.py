"""What a run found: a few figures for each track, however long it lasts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ir_tracking.core import NANOSECONDS, Box, Status
from ir_tracking.geometry.place import Place
from ir_tracking.outputs.trail import Trail
from ir_tracking.outputs.wording import clock, counted, one_line
from ir_tracking.pipeline import Track

MOST_SPANS = 12
_MOST_LABELS_NAMED = 5


@dataclass
class Finding:
    """One track, over the frames in which it was seen. Times are seconds from the first frame."""

    id: int
    first_frame: int
    last_frame: int
    first_box: Box
    last_box: Box
    label: str = ""
    frames: int = 0
    seen_time: float = 0.0
    strength: float = 0.0  # the time seen, with each frame weighted by its confidence
    peak_temperature: float | None = None
    spans: list[tuple[float, float]] = field(default_factory=list)  # past the most, the shortest gaps are closed
    trail: Trail | None = None

    @property
    def start(self) -> float:
        return self.spans[0][0]

    @property
    def end(self) -> float:
        return self.spans[-1][1]

    @property
    def confidence(self) -> float:
        return self.strength / self.seen_time

    def add(self, track: Track, frame_index: int, time: float, period: float) -> None:
        is_unbroken = self.spans and frame_index == self.last_frame + 1
        self.spans.append((self.spans.pop()[0] if is_unbroken else time, time + period))
        if len(self.spans) > MOST_SPANS:
            at = min(range(MOST_SPANS), key=lambda index: self.spans[index + 1][0] - self.spans[index][1])
            self.spans[at : at + 2] = [(self.spans[at][0], self.spans[at + 1][1])]
        self.last_frame, self.last_box, self.label = frame_index, track.box, one_line(track.label)
        self.frames += 1
        self.seen_time += period
        self.strength += period * track.confidence
        if track.temperature and (self.peak_temperature is None or track.temperature[1] > self.peak_temperature):
            self.peak_temperature = track.temperature[1]

    def add_place(self, place: Place) -> None:
        if self.trail:
            self.trail.add(place)
        else:
            self.trail = Trail(place)


class Findings:
    def __init__(self, rate: float) -> None:
        self.by_id: dict[int, Finding] = {}
        self.frames = 0
        self.start = self.duration = 0.0  # the footage's times, from its own first frame
        self._period = 1 / rate
        self._most_at_once = 0

    def add(
        self,
        stamp_ns: int,
        tracks: Iterable[Track],
        places: Mapping[int, Place] | None = None,
        index: int | None = None,
    ) -> None:
        """Take in the next frame's tracks, their places by id, and its number if frames were left out."""
        index = self.frames if index is None else index
        time, seen = stamp_ns / NANOSECONDS, [track for track in tracks if track.status is Status.TRACKING]
        for track in seen:
            if track.id not in self.by_id:
                self.by_id[track.id] = Finding(track.id, index, index, track.box, track.box)
            self.by_id[track.id].add(track, index, time, self._period)
            if places and track.id in places:
                self.by_id[track.id].add_place(places[track.id])
        self.start = self.start if self.frames else time
        self.frames += 1
        self.duration = max(self.duration, time + self._period)
        self._most_at_once = max(self._most_at_once, len(seen))

    def strongest_first(self) -> list[Finding]:
        return sorted(self.by_id.values(), key=lambda finding: -finding.strength)

    def headline(self) -> str:
        text = f"Found {counted(len(self.by_id), 'track')} in {clock(self.duration - self.start)} of footage"
        if len(self.by_id) > 1:
            text += f", at most {self._most_at_once} at once"
        labels = Counter(finding.label for finding in self.by_id.values() if finding.label)
        named = [f"{label} ({count})" for label, count in labels.most_common(_MOST_LABELS_NAMED)]
        if len(labels) > len(named):
            named.append(counted(len(labels) - len(named), "other label"))
        return f"{text}: {', '.join(named)}." if named else f"{text}."
