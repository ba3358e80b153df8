"""Sort a card's footage into flights, and cut it into pieces that can be searched apart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, SourceError
from ir_tracking.core.files import naming_faults
from ir_tracking.geometry.flight.flight import MAX_BREAK
from ir_tracking.outputs.finds.report import LeftOut
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Interrupted, Source
from ir_tracking.sources.card import Card
from ir_tracking.sources.frames.folder import ImageFolder, list_images
from ir_tracking.sources.kinds import open_file
from ir_tracking.sources.recording import OTHER_SOURCES
from ir_tracking.sources.source import source_of, within_memory
from ir_tracking.sources.span import WHOLE, Span
from ir_tracking.sources.telemetry.flight_log import EPOCH
from ir_tracking.sources.telemetry.opening import start_clock
from ir_tracking.sources.telemetry.photo import read_photo_clock
from ir_tracking.sources.telemetry.video_header import read_header

_MAX_PIECE_SECONDS, _MAX_PIECE_PHOTOGRAPHS = 20.0, 16
_LEAD_IN_NS = round(1.2 * NANOSECONDS)  # searched again before a piece, so that its tracks are confirmed by its start
_MAX_OVERLAP = 2.0  # seconds of two videos, beyond which they are two cameras'


class Clip(NamedTuple):
    """One video, one folder of frames or one photograph."""

    file: Path
    name: str  # on the card
    clock: float | None  # the drone's at its start, in seconds from 1970
    parts: tuple[Path, ...] = ()  # of a video's recording; a photograph has none
    duration: float = 0.0  # seconds that it should have; 0 if only reading it can tell
    frames: int = 1
    has_assumed_rate: bool = False

    @property
    def files(self) -> Sequence[Path]:
        return list_images(self.file) if self.file.is_dir() else [self.file]

    @property
    def is_photograph(self) -> bool:
        return not self.parts

    def shown(self, message: object) -> str:
        """With the card's name for the file."""
        text = str(message).removesuffix(f"; {OTHER_SOURCES}").replace(f"{self.file}/", "")
        return text.replace(str(self.file), "it")


class Excerpt(NamedTuple):
    clip: Clip
    span: Span = WHOLE
    own_from_ns: float = 0  # what comes before is a lead-in, for which another piece answers

    @property
    def is_searched(self) -> bool:
        return self.own_from_ns < math.inf


class Piece(NamedTuple):
    excerpts: tuple[Excerpt, ...]  # which follow each other with no break
    frames: int  # about


@dataclass
class Sortie:
    """Footage of one flight, in the order of time."""

    recordings: list[list[Clip]] = field(default_factory=list)  # each is the parts of a video, or one photograph

    @property
    def clips(self) -> list[Clip]:
        return [clip for recording in self.recordings for clip in recording]

    @property
    def pieces(self) -> list[Piece]:
        videos = (each for each in self.recordings if not each[0].is_photograph)
        pieces = [piece for recording in videos for piece in _video_pieces(recording)]
        return pieces + list(_photograph_pieces([clip for clip in self.clips if clip.is_photograph]))

    def goes_on_with(self, clip: Clip) -> bool:
        last = self.recordings[-1][-1]
        if clip.clock is None or last.clock is None:
            return clip.clock is last.clock and clip.is_photograph and last.is_photograph
        end = max((each.clock or 0) + each.duration for each in self.clips)
        return clip.clock - end <= MAX_BREAK and (clip.is_photograph or clip.clock - end >= -_MAX_OVERLAP)


class Plan(NamedTuple):
    sorties: list[Sortie]
    not_searched: list[LeftOut]
    unreadable: list[Path]  # the videos among those
    notes: list[str]


def make_plan(card: Card, has_outside_log: bool, should_stop: ShouldStop) -> Plan:
    """Videos with a log from outside do not share the errors of the photographs' poses, and so no sortie with them."""

    def origin(recording: Sequence[Clip]) -> tuple[Path, bool]:
        return recording[0].file.parent, has_outside_log and recording[0].is_photograph

    not_searched = [LeftOut(card.name_of(path), reason) for path, reason in card.unreadable]
    recordings = [each for parts in card.recordings for each in _opened(parts, card, not_searched, should_stop)]
    for file in card.photographs:
        if should_stop():
            raise Interrupted
        clock = read_photo_clock(file)
        recordings.append([Clip(file, card.name_of(file), (clock - EPOCH).total_seconds() if clock else None)])
    recordings.sort(key=lambda each: (origin(each), each[0].clock or math.inf))
    sorties: list[Sortie] = []
    for _, in_folder in groupby(recordings, origin):
        for place, recording in enumerate(in_folder):
            if not (place and sorties[-1].goes_on_with(recording[0])):
                sorties.append(Sortie())
            sorties[-1].recordings.append(recording)
    sorties.sort(key=lambda each: each.recordings[0][0].clock or math.inf)
    clips = {clip.file: clip for recording in recordings for clip in recording}
    unreadable = [file for parts in card.recordings for file in parts if file not in clips]
    notes = [
        f"the pictures in {clip.name} have no position and follow each other, so they are taken for a video at "
        f"{clip.frames / clip.duration:.0f} Hz; ir-tracking track takes --rate, or --stills to search each alone"
        for clip in clips.values()
        if clip.has_assumed_rate and clip.duration
    ]
    return Plan(sorties, not_searched, unreadable, notes)


def open_clip(file: Path, should_stop: ShouldStop = lambda: False) -> Source:
    with naming_faults(file), within_memory(str(file)):
        return source_of(str(file), ImageFolder(list_images(file)) if file.is_dir() else open_file(file, should_stop))


def _opened(parts: Sequence[Path], card: Card, not_searched: list[LeftOut], stop: ShouldStop) -> list[list[Clip]]:
    """The parts that can be read, in runs with none missing."""
    runs: list[list[Clip]] = [[]]
    for file in parts:
        clip = Clip(file, card.name_of(file), None, tuple(parts))
        try:
            source = open_clip(file, stop)
        except SourceError as error:
            not_searched.append(LeftOut(clip.name, clip.shown(error)))
            runs.append([])
            continue
        not_searched += [LeftOut(clip.name, clip.shown(warning)) for warning in source.warnings]
        duration = source.duration or 0.0
        if source.warnings:  # the part that is lost belongs on the timeline
            duration = max(duration, read_header(file).duration or 0.0)
        before = runs[-1][-1] if runs[-1] else None
        clock = before.clock and before.clock + before.duration if before else start_clock(file)
        is_assumed = isinstance(source.read_images, ImageFolder) and not source.read_images.has_stamps
        runs[-1].append(Clip(file, clip.name, clock, clip.parts, duration, source.length or 0, is_assumed))
    return [run for run in runs if run]


def _video_pieces(recording: Sequence[Clip]) -> Iterator[Piece]:
    """They do not depend on the number of jobs, so neither do the results."""
    for before, clip in zip([None, *recording], recording, strict=False):
        count = max(math.ceil(clip.duration / _MAX_PIECE_SECONDS), 1)
        starts = [round(clip.duration * NANOSECONDS * number / count) for number in range(count)]
        for start, end in pairwise([*starts, math.inf]):
            excerpts = [Excerpt(clip, Span(first_ns=max(int(start) - _LEAD_IN_NS, 0), last_ns=end - 1), start)]
            if before and before.duration and not start:
                first_ns = max(round(before.duration * NANOSECONDS) - _LEAD_IN_NS, 0)
                excerpts.insert(0, Excerpt(before, Span(first_ns=first_ns), math.inf))
            yield Piece(tuple(excerpts), max(clip.frames // count, 1))


def _photograph_pieces(clips: Sequence[Clip]) -> Iterator[Piece]:
    """The photograph before a piece gives ties with its first."""
    for first in range(0, len(clips), _MAX_PIECE_PHOTOGRAPHS):
        own = [Excerpt(clip) for clip in clips[first : first + _MAX_PIECE_PHOTOGRAPHS]]
        lead_in = [Excerpt(clips[first - 1], own_from_ns=math.inf)] if first else []
        yield Piece((*lead_in, *own), len(own))
