"""What a run found: a few figures for each track, however long it lasts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ir_tracking.core import NANOSECONDS, Box, Status
from ir_tracking.geometry.place import Place
from ir_tracking.outputs.trail import Trail
from ir_tracking.outputs.wording import clock, counted, label_counts, one_line
from ir_tracking.pipeline import Track
from ir_tracking.pipeline.clock import MIN_JUMP_NS, MIN_JUMP_RATIO

MAX_SPANS = 12  # of one track, which bounds its memory and its bar in the timeline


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
    confidence_sum: float = 0.0  # over those frames
    peak_temperature: float | None = None
    spans: list[tuple[float, float]] = field(default_factory=list)  # past the most, the shortest gaps are closed
    trail: Trail | None = None
    detector_score: float | None = None  # the highest that the track had

    @property
    def start(self) -> float:
        return self.spans[0][0]

    @property
    def end(self) -> float:
        return self.spans[-1][1]

    @property
    def confidence(self) -> float:
        return self.confidence_sum / self.frames

    @property
    def strength(self) -> float:
        return self.seen_time * self.confidence

    @property
    def is_person(self) -> bool:
        return self.label.lower() == "person"

    @property
    def priority(self) -> tuple[bool, float, float]:
        """People come first, by the detector's score, and then the rest by their strength."""
        return self.is_person, (self.detector_score or 0.0) * self.is_person, self.strength

    def add(self, track: Track, frame_index: int, time: float, period: float, follows_gap: bool) -> None:
        is_unbroken = self.spans and frame_index == self.last_frame + 1 and not follows_gap
        self.spans.append((self.spans.pop()[0] if is_unbroken else time, time + period))
        if len(self.spans) > MAX_SPANS:
            at = min(range(MAX_SPANS), key=lambda index: self.spans[index + 1][0] - self.spans[index][1])
            self.spans[at : at + 2] = [(self.spans[at][0], self.spans[at + 1][1])]
        self.last_frame, self.last_box, self.label = frame_index, track.box, one_line(track.label)
        self.frames += 1
        self.seen_time += period
        self.confidence_sum += track.confidence
        if track.detector_score is not None:
            self.detector_score = max(self.detector_score or 0.0, track.detector_score)
        if track.temperature and (self.peak_temperature is None or track.temperature[1] > self.peak_temperature):
            self.peak_temperature = track.temperature[1]

    def lengthen_last_frame(self, seconds: float) -> None:
        self.seen_time += seconds
        self.spans[-1] = self.spans[-1][0], self.end + seconds

    def add_place(self, place: Place) -> None:
        if self.trail:
            self.trail.add(place)
        else:
            self.trail = Trail(place)


class Findings:
    """A frame lasts until the next one's stamp. The last, and one before a gap, lasts as long as the one before it."""

    def __init__(self, rate: float, are_stills: bool = False) -> None:
        self.are_stills = are_stills  # each picture was searched alone, so a finding is one detection
        self.by_id: dict[int, Finding] = {}
        self.frames = 0
        self.start = self.duration = 0.0  # the footage's times, from its own first frame
        self._period = self._interval = 1 / rate  # seconds: of the newest frame, and since the one before
        self._time, self._index = 0.0, 0  # of the newest frame
        self._seen: list[Finding] = []  # in it
        self._most_at_once = 0

    def add(
        self,
        stamp_ns: int,
        tracks: Iterable[Track],
        places: Mapping[int, Place] | None = None,
        index: int | None = None,
    ) -> None:
        """Take in the next frame's tracks, their places by id, and its number if frames were left out. Stamps rise."""
        index = self.frames if index is None else index
        time, seen = stamp_ns / NANOSECONDS, [track for track in tracks if track.status is Status.TRACKING]
        follows_gap = bool(self.frames) and not self.are_stills and self._end_last_frame(time, index)
        for track in seen:
            if track.id not in self.by_id:
                self.by_id[track.id] = Finding(track.id, index, index, track.box, track.box)
            self.by_id[track.id].add(track, index, time, self._period, follows_gap)
            if places and track.id in places:
                self.by_id[track.id].add_place(places[track.id])
        self.start = self.start if self.frames else time
        self.frames += 1
        self._time, self._index, self._seen = time, index, [self.by_id[track.id] for track in seen]
        self.duration = time + self._period
        self._most_at_once = max(self._most_at_once, len(seen))

    def strongest_first(self) -> list[Finding]:
        return sorted(self.by_id.values(), key=lambda finding: -finding.strength)

    def people_first(self) -> list[Finding]:
        return sorted(self.by_id.values(), key=lambda finding: finding.priority, reverse=True)

    def headline(self) -> str:
        text = f"Found {self._in_stills() if self.are_stills else self._in_footage()}"
        named = label_counts(finding.label for finding in self.by_id.values())
        return f"{text}: {', '.join(named)}." if named else f"{text}."

    def _in_footage(self) -> str:
        text = f"{counted(len(self.by_id), 'track')} in {clock(self.duration - self.start)} of footage"
        return f"{text}, at most {self._most_at_once} at once" if len(self.by_id) > 1 else text

    def _in_stills(self) -> str:
        with_any = len({finding.first_frame for finding in self.by_id.values()})
        share = f"{with_any} of " if 0 < with_any < self.frames else ""
        return f"{counted(len(self.by_id), 'detection')} in {share}{counted(self.frames, 'photograph')}"

    def _end_last_frame(self, time: float, index: int) -> bool:
        """Now that the next stamp is known. Returns whether a gap lies between."""
        interval = (time - self._time) / max(index - self._index, 1)  # frames that were lost have their share
        is_gap = interval > max(MIN_JUMP_NS / NANOSECONDS, MIN_JUMP_RATIO * self._interval)
        if not is_gap:
            for finding in self._seen:
                finding.lengthen_last_frame(interval - self._period)
            self._period = interval
        self._interval = interval
        return is_gap
