"""Which telemetry goes with each file of a card."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.core.files import printable
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.runner.survey.plan import Clip, Plan
from ir_tracking.sources.telemetry.flight_log import FlightLog
from ir_tracking.sources.telemetry.opening import open_telemetry, part_begun_with
from ir_tracking.sources.telemetry.photo import PhotoTelemetry
from ir_tracking.sources.telemetry.telemetry import Telemetry

_NONE = "the video has no telemetry beside it or in it (--telemetry)"
_MIN_SHARED = 0.5  # seconds of a log and a video


class Logs:
    """A log that the user gives is for the videos that it fits. It is checked at once, before the long search."""

    def __init__(self, given: Path | None, plan: Plan) -> None:
        self._given, self._fitting, self.notes = given, set[tuple[Path, ...]](), list[str]()
        if given:
            firsts = {clip.parts: clip for sortie in plan.sorties for clip in sortie.clips[::-1] if clip.parts}
            if its_own := [parts for parts in firsts if part_begun_with(given.expanduser(), parts)]:
                self._fit(given, [firsts[parts] for parts in its_own], [])
            else:
                self._fit(given, list(firsts.values()), plan.unreadable)

    def of(self, clip: Clip) -> Telemetry | Unknown:
        if clip.is_photograph:
            return PhotoTelemetry([clip.file])
        try:
            log = self._given_for(clip) or open_telemetry(clip.file)
        except SourceError as error:
            return Unknown(
                Cause.NO_POSE, _short(str(error), clip) + " (--telemetry)" * ("--telemetry" not in str(error))
            )
        self.notes += [_short(warning, clip) for warning in log.warnings] if log else []
        return log or Unknown(Cause.NO_POSE, _NONE)

    def _given_for(self, clip: Clip) -> FlightLog | None:
        """None for a part of the recording that the log does not reach."""
        if clip.parts not in self._fitting:
            return None
        log = open_telemetry(clip.file, self._given, clip.parts)
        assert log
        is_before, is_after = log.times[-1] < _MIN_SHARED, log.times[0] > (clip.duration or math.inf) - _MIN_SHARED
        return None if len(clip.parts) > 1 and (is_before or is_after) else log

    def _fit(self, given: Path, firsts: Sequence[Clip], unreadable: Sequence[Path]) -> None:
        if not firsts:
            raise SourceError("--telemetry is for videos, and there is none; a photograph has its own position")
        starts, faults = dict[object, Clip](), dict[str, SourceError]()
        for clip in firsts:
            try:
                log = open_telemetry(clip.file, given, clip.parts)
            except SourceError as error:
                faults[clip.name] = error
                continue
            assert log
            if (other := starts.setdefault(log.times[0], clip)) is not clip:
                raise _ambiguity(given, other.name, clip.name)
            for lost in (file for file in unreadable if file.parent == clip.file.parent and file < clip.parts[0]):
                if _start_of(given, lost) == log.times[0]:  # it may be the first part, of a length that nothing tells
                    raise _ambiguity(given, f"{printable(lost.name)}, which cannot be read,", clip.name)
            self._fitting.add(clip.parts)
        if not self._fitting:
            raise next(iter(faults.values()))
        self.notes += [f"--telemetry is not used for {name}: {error}" for name, error in faults.items()]


def _start_of(given: Path, video: Path) -> float | None:
    with suppress(SourceError):
        if log := open_telemetry(video, given):
            return float(log.times[0])
    return None


def _ambiguity(given: Path, one: str, other: str) -> SourceError:
    return SourceError(
        f"{printable(given)} does not say whether it is of {one} or of {other}; "
        "give a log with dates and times, or survey alone the video with which it begins"
    )


def _short(message: str, clip: Clip) -> str:
    return message.replace(f"{clip.file.parent}/", "")
