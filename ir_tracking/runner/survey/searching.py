"""Search one piece of a card. This is what runs in a worker."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, FrameError, InputError, SettingError, SourceError, Status
from ir_tracking.core.events import DetectorFailed, StampJump
from ir_tracking.imaging.ties import Moment, PhotographTies, VideoTies
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.survey.album import Album
from ir_tracking.pipeline import Level, Pipeline, Step
from ir_tracking.runner.jobs.contract import Progress
from ir_tracking.runner.settings import RunSettings
from ir_tracking.runner.starts import calibrated
from ir_tracking.runner.stills import StillStages
from ir_tracking.runner.survey.pauses import Pauses
from ir_tracking.runner.survey.plan import Excerpt, Piece, open_clip
from ir_tracking.runner.survey.searched import Pictures, Searched, SearchedFrame, SeenTrack
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Sample
from ir_tracking.sources.frames.photograph import read_photograph
from ir_tracking.sources.source import Reading
from ir_tracking.sources.span import stride_for

USUAL_SEARCH_RATE, MIN_SEARCH_RATE, MAX_SEARCH_RATE = 4.0, 2.0, 60.0  # Hz

_DROP_AFTER = 1.0  # seconds; a target that comes back is known by its place
_MAX_LAG = 0.25  # seconds of lost frames, after which a picture would put its targets in the wrong place


class _Look(NamedTuple):
    """The search of one picture."""

    moment: Moment
    step: Step
    frames: int = 1  # that it stands for
    is_still: bool = False


@dataclass(frozen=True)
class Searcher:
    """It tracks through `rate` frames of a video a second, and runs the detectors on every second one of those."""

    settings: RunSettings
    rate: float

    @classmethod
    def create(cls, settings: RunSettings, rate: float) -> Searcher:
        if not MIN_SEARCH_RATE <= rate <= MAX_SEARCH_RATE:
            raise SettingError(f"--search-rate must be from {MIN_SEARCH_RATE:g} to {MAX_SEARCH_RATE:g}, not {rate:g}")
        node = settings.node
        usual = {
            "network_period": max(node.network_period, 2 / rate),
            "auto_period": max(node.auto_period, 1.5 / rate),
            "drop_after": _DROP_AFTER,
        }
        own = {name: value for name, value in usual.items() if name not in settings.overridden}
        node = replace(node, initial_box=(), acquire="auto" if node.acquire == "none" else node.acquire, **own)  # type: ignore
        return cls(replace(settings, node=node), rate)

    def __call__(self, piece: Piece, progress: Progress) -> tuple[Searched, Pictures]:
        first, done = piece.excerpts[0].clip, 0
        record = _Record(PhotographTies() if first.is_photograph else VideoTies(), self.rate, first.is_photograph)
        if first.is_photograph:
            search = partial(self._search_photograph, StillStages(self.settings.node, record.log))
        else:
            pipeline = Pipeline(self.settings.make_tracker, self.settings.node, threads=False)  # a job has one core
            search = partial(self._search_video, pipeline, Pauses(pipeline))
        for place, excerpt in enumerate(piece.excerpts):
            offset_ns = place * (NANOSECONDS if first.is_photograph else round(first.duration * NANOSECONDS))
            try:
                for look in search(excerpt, offset_ns, record.log):
                    is_own = look.moment.stamp_ns >= excerpt.own_from_ns
                    record.add(place, look, offset_ns + look.moment.stamp_ns, is_own)
                    progress(piece, done := done + look.frames * is_own)
            except (InputError, FrameError) as error:
                if excerpt.is_searched:
                    record.faults.append((place, excerpt.clip.shown(error)))
        return record.finish()

    def _search_photograph(
        self, stages: StillStages, excerpt: Excerpt, offset_ns: int, _: WarningLog
    ) -> Iterator[_Look]:
        step = stages.process(0, Sample(read_photograph(excerpt.clip.file), offset_ns, None)).step
        assert step
        yield _Look(Moment(0, 0, step.frame.size), step)

    def _search_video(
        self, pipeline: Pipeline, pauses: Pauses, excerpt: Excerpt, offset_ns: int, log: WarningLog
    ) -> Iterator[_Look]:
        """Damage is raised once all that could be read has been searched."""
        source = open_clip(excerpt.clip.file)
        pipeline.settings = calibrated(self.settings, source)
        stride, pace = stride_for(source.rate, self.rate), 1
        if excerpt.clip.has_assumed_rate:  # its frames may be seconds apart, so each counts as a whole stride
            stride, pace = 1, stride
        reading = Reading(source, replace(excerpt.span, stride=stride, max_lag=_MAX_LAG * source.rate))
        for number, sample in reading:
            step = pipeline.process(sample.image, offset_ns + pace * sample.stamp_ns)
            for notice in step.notices:
                if isinstance(notice, DetectorFailed):  # no tracks would read as an all-clear
                    raise SourceError(str(notice))
                if notice.level is not Level.INFO and not isinstance(notice, StampJump):
                    log.count(notice)
            step, is_still = pauses.review(step, offset_ns + sample.stamp_ns, stride / source.rate)
            yield _Look(Moment(number, sample.stamp_ns, step.frame.size), step, stride, is_still)
        for damage in reading.warnings():
            raise SourceError(damage)


class _Record:
    def __init__(self, ties: VideoTies | PhotographTies, rate: float, are_stills: bool) -> None:
        self.log, self._ties, self._findings = WarningLog(), ties, Findings(rate, are_stills)
        self._frames: list[SearchedFrame] = []
        self.faults: list[tuple[int, str]] = []
        self._albums: dict[int, Album] = defaultdict(Album)
        self._boxes: dict[int, dict[int, list[float]]] = defaultdict(dict)  # by track and frame

    def add(self, place: int, look: _Look, stamp_ns: int, is_own: bool) -> None:
        """The stamp counts over the whole piece."""
        moment, step = look.moment, look.step
        index, is_blind = len(self._frames), step.frozen_time > 0
        self._frames.append(SearchedFrame(place, moment, is_own and not is_blind, look.is_still))
        if is_blind:
            return
        if not look.is_still:
            self._ties.add(Moment(index, stamp_ns, moment.size), step.frame)
        seen = [track for track in step.tracks if track.status is Status.TRACKING]
        for track in seen:
            self._boxes[track.id][index] = [round(value, 2) for value in track.box]
        if is_own:
            self._findings.add(stamp_ns, seen, index=index)
            for track in seen:
                seen_time = self._findings.by_id[track.id].seen_time
                self._albums[track.id].offer(step.frame, track, moment.stamp_ns / NANOSECONDS, seen_time)

    def finish(self) -> tuple[Searched, Pictures]:
        tracks, pictures = [], []
        for key, finding in self._findings.by_id.items():
            boxes, album = self._boxes[key], self._albums[key]
            seen_time = 0.0 if self._findings.are_stills else finding.seen_time
            figures = finding.detector_score, finding.confidence, seen_time, finding.peak_temperature
            tracks.append(SeenTrack(list(boxes), list(boxes.values()), finding.label, *figures, list(album.box)))
            pictures.append([album.view, *album.crops])
        warnings = [str(each.cause) for each in self.log.of_frames]
        return Searched(self._frames, self._ties.finish(), tracks, self.faults, warnings), pictures
