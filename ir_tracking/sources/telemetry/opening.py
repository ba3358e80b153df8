"""Find the telemetry that goes with some footage."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ir_tracking.core import SourceError
from ir_tracking.core.files import naming_faults, printable
from ir_tracking.sources.recording import Recording
from ir_tracking.sources.source import Source
from ir_tracking.sources.telemetry.alignment import Footage
from ir_tracking.sources.telemetry.cues import clock_in, states_iso
from ir_tracking.sources.telemetry.flight_log import FlightLog
from ir_tracking.sources.telemetry.lenses import has_thermal_shape
from ir_tracking.sources.telemetry.photo import PhotoTelemetry
from ir_tracking.sources.telemetry.subtitles import (
    SUBTITLE_SUFFIXES,
    Cue,
    are_subtitles,
    cues_in,
    read_subtitles,
    subtitles_beside,
)
from ir_tracking.sources.telemetry.table import read_table
from ir_tracking.sources.telemetry.telemetry import Telemetry
from ir_tracking.sources.telemetry.video_header import VideoHeader, clock_in_name, embedded_cues, read_header

_SPARE_CUES = 2  # by which subtitles with a cue for each frame may be longer or shorter than their video
_DRIFT = 0.03  # of their times from the video's
_SAME_START = 2.5  # seconds between a clock in subtitles and one in a name
_UNCOVERED = 1.5  # seconds at either end of a video that may pass without a word


def open_telemetry(video: Path | None, given: Path | None = None, parts: Sequence[Path] = ()) -> FlightLog | None:
    """The `given` log, or else the subtitles beside the video or in it. A SourceError says why they are unusable.

    If the video is one of the `parts` of a split recording, a given log counts its time from the first of them.
    Subtitles count from the part whose clock they have.
    """
    return _open(video, given, parts, None)


def telemetry_of(source: Source, given: Path | None = None) -> Telemetry | None:
    if source.are_photographs and not given:
        return PhotoTelemetry(source.files[: source.length])
    recording = source.read_images
    is_one_file = isinstance(recording, Recording) and len(recording.files) == 1 and not source.is_live
    video = source.files[0] if is_one_file and source.files[0].is_file() else None
    log = _open(video, given, (), source.duration)
    if (
        log
        and isinstance(recording, Recording)
        and source.rate != recording.rate
        and (not given or are_subtitles(log.files[0]))
    ):
        log.count_frames_at(recording.rate)  # subtitles keep the video's own times, whatever --rate says
    return log


def drone_clock(video: Path) -> float | None:
    """At the first frame, by the subtitles, in seconds from 1970."""
    return _clock_at_start(first_cue(video))


def start_clock(video: Path) -> float | None:
    """The same, or else by its name."""
    return drone_clock(video) or clock_in_name(video)


def part_begun_with(log: Path, videos: Sequence[Path]) -> Path | None:
    """The video that began when these subtitles did. None also for a table, and where there are no clocks."""
    with naming_faults(log):
        cue = next(cues_in(log), None) if are_subtitles(log) else None
    if not (cue and (clock := _clock_at_start(cue))):
        return None
    return next((video for video in videos if abs((start_clock(video) or math.inf) - clock) <= _SAME_START), None)


def _clock_at_start(cue: Cue) -> float | None:
    time, text = cue
    return None if math.isnan(clock := clock_in(text)) else clock - time


def first_cue(video: Path) -> Cue:
    """Its text is empty if there is none that can be read."""
    with suppress(OSError, SourceError):
        if (beside := subtitles_beside(video)) and (cue := next(cues_in(beside), None)):
            return cue
    return next(embedded_cues(video), (0.0, ""))


def _open(video: Path | None, given: Path | None, parts: Sequence[Path], duration: float | None) -> FlightLog | None:
    header = read_header(video) if video else VideoHeader()
    header = header._replace(duration=duration or header.duration)
    with naming_faults(given or video or ""):
        log = _own_log(video, header) if video and not given else None
        if given:
            log = _given_log(given.expanduser(), list(parts or filter(None, [video])), video, header)
    if log and header.duration:
        first, last = log.times[[0, -1]]
        if first > _UNCOVERED or last < header.duration - _UNCOVERED:
            log.warnings.append(
                f"{log.name} runs from {first:.1f} to {last:.1f} s, and the footage from 0 to {header.duration:.1f} s; "
                "the other frames have no position"
            )
    return log


def _given_log(file: Path, parts: list[Path], video: Path | None, header: VideoHeader) -> FlightLog:
    headers = [header if part == video else read_header(part) for part in parts] or [header]
    durations = [each.duration or 0 for each in headers]
    skipped = sum(durations[: parts.index(video)]) if video in parts else 0.0
    if not are_subtitles(file):
        if file.suffix.lower() in SUBTITLE_SUFFIXES:
            raise _without_cues(file)
        clock = start_clock(parts[0]) if parts else None
        return read_table(file, Footage(sum(durations) or None, clock, headers[0].created), skipped)
    if first := part_begun_with(file, parts):
        skipped -= sum(durations[: parts.index(first)])
    if not (log := read_subtitles(((time - skipped, text) for time, text in cues_in(file)), file)):
        raise SourceError(f"{printable(file)} has no position: these subtitles are not a drone's")
    _, text = cue = next(cues_in(file))
    if not first and parts and start_clock(parts[0]) and _clock_at_start(cue):
        log.warnings.append(f"by their clocks {log.name} is of another video, but the two are taken to begin together")
    if header.size and has_thermal_shape(header.size) and states_iso(text) and "focal_len" in text:
        log.warnings.append(
            f"{log.name} states an ISO, so its lens may be the visible camera's; "
            "give the thermal one's with --focal-length"
        )
    return _fitted(log, header)


def _own_log(video: Path, header: VideoHeader) -> FlightLog | None:
    """A file beside the video that is unusable gives way to a stream in it."""
    fault = None
    if beside := subtitles_beside(video):
        try:
            if log := read_subtitles(cues_in(beside), beside):
                return _fitted(log, header)
            if not are_subtitles(beside):
                raise _without_cues(beside)
        except SourceError as error:
            fault = error
    for number in range(header.subtitle_streams):
        try:
            if log := read_subtitles(embedded_cues(video, number), video, f"the subtitle stream of {printable(video)}"):
                return _fitted(log, header)
        except SourceError as error:
            fault = fault or error
    if fault:
        raise fault
    return None


def _without_cues(file: Path) -> SourceError:
    return SourceError(f"{printable(file)} has no position: it is empty or damaged, with no cue that has its times")


def _fitted(log: FlightLog, header: VideoHeader) -> FlightLog:
    if header.frames and header.duration and abs(len(log.times) - header.frames) <= _SPARE_CUES:
        spacing = np.ptp(log.times) / max(len(log.times) - 1, 1)
        if abs(spacing * header.frames / header.duration - 1) < _DRIFT and abs(log.times[0]) < spacing:
            log.match_rows_to_frames()
    return log
