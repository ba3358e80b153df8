"""Which telemetry goes with each file of a card."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.core.files import printable
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.runner.survey.plan import Clip, Sortie
from ir_tracking.sources.telemetry.flight_log import FlightLog
from ir_tracking.sources.telemetry.opening import open_telemetry
from ir_tracking.sources.telemetry.photo import PhotoTelemetry
from ir_tracking.sources.telemetry.telemetry import Telemetry

_NONE = "the video has no telemetry beside it or in it (--telemetry)"


class Logs:
    """A log that the user gives is for the videos that it fits. It is checked at once, before the long search."""

    def __init__(self, given: Path | None, sorties: Sequence[Sortie]) -> None:
        self._given, self._fitting, self.notes = given, set[tuple[Path, ...]](), list[str]()
        if given:
            firsts = {clip.parts: clip for sortie in sorties for clip in sortie.clips[::-1] if clip.parts}
            self._fit(given, list(firsts.values()))

    def of(self, clip: Clip) -> Telemetry | Unknown:
        if clip.is_photograph:
            return PhotoTelemetry([clip.file])
        try:
            log = open_telemetry(clip.file, self._given if clip.parts in self._fitting else None, clip.parts)
        except SourceError as error:
            return Unknown(Cause.NO_POSE, f"{_short(str(error), clip)} (--telemetry)")
        self.notes += [_short(warning, clip) for warning in log.warnings] if log else []
        return log or Unknown(Cause.NO_POSE, _NONE)

    def _fit(self, given: Path, firsts: Sequence[Clip]) -> None:
        if not firsts:
            raise SourceError("--telemetry is for videos, and there is none; a photograph has its own position")
        starts, faults = dict[object, Clip](), dict[str, SourceError]()
        for clip in firsts:
            try:
                log = open_telemetry(clip.file, given, clip.parts)
            except SourceError as error:
                faults[clip.name] = error
                continue
            assert isinstance(log, FlightLog)
            if (other := starts.setdefault(tuple(log.times[:1]), clip)) is not clip:
                raise SourceError(
                    f"{printable(given)} does not say whether it is of {other.name} or of {clip.name}; "
                    "survey its video alone, or give the log dates and times"
                )
            self._fitting.add(clip.parts)
        if not self._fitting:
            raise next(iter(faults.values()))
        self.notes += [f"--telemetry is not used for {name}: {error}" for name, error in faults.items()]


def _short(message: str, clip: Clip) -> str:
    return message.replace(f"{clip.file.parent}/", "")
