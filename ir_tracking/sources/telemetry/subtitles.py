"""A drone's subtitles, from an SRT or ASS file or from a stream in the video."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from ir_tracking.core import SourceError
from ir_tracking.core.files import printable, text_pieces
from ir_tracking.sources.telemetry.cues import CueReader
from ir_tracking.sources.telemetry.flight_log import MAX_LOG_BYTES, FlightLog, Row

Cue = tuple[float, str]  # when it begins, in seconds, and its text in lower case

SUBTITLE_SUFFIXES = (".srt", ".ass")

# A cue ends where the next one's times begin, since some cameras put blank lines and bare numbers inside it.
_TIMES = re.compile(
    r"\n[ \t]*(dialogue:[^,\n]*,)?(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:([,.:])(\d{1,9}))?(?(1),[^,\n]*,|[ \t]*--? ?>.*)"
)
_MAX_CUE_LENGTH = 4000  # characters
_NOT_LAYOUT = re.compile(r"[-+\d.,:\s\0]")


def are_subtitles(file: Path) -> bool:
    return bool(_TIMES.search("\n" + next(text_pieces(file, MAX_LOG_BYTES), "").lower()))


def subtitle_names(video: Path) -> list[str]:
    """Those that a file beside it may have, the most usual first."""
    return [name + suffix for suffix in SUBTITLE_SUFFIXES for name in (video.stem, video.name)]


def subtitles_beside(video: Path) -> Path | None:
    """The file of the same name, in any letter case."""
    with suppress(OSError):
        if (usual := video.with_suffix(".SRT")).is_file():
            return usual
        present = {file.name.lower(): file for file in sorted(video.parent.iterdir())}
        for name in subtitle_names(video):
            if name.lower() in present:
                return present[name.lower()]
    return None


def cues_in(file: Path) -> Iterator[Cue]:
    rest = "\n"
    for piece in text_pieces(file, MAX_LOG_BYTES):
        text = rest + piece.lower()
        starts = list(_TIMES.finditer(text))
        yield from (_cue(start, following.start()) for start, following in pairwise(starts))
        rest = text[starts[-1].start() :] if starts else text
        if len(rest) > 2 * _MAX_CUE_LENGTH:
            rest = rest[:_MAX_CUE_LENGTH] + rest[-_MAX_CUE_LENGTH:]
    if last := _TIMES.search(rest):
        yield _cue(last, len(rest))


def read_subtitles(cues: Iterable[Cue], file: Path, name: str = "") -> FlightLog | None:
    """None if they are not a drone's."""
    name, reader, numbers, warnings = name or printable(file), CueReader(), array("d"), []
    previous = last = ""
    for time, text in cues:
        numbers.extend(reader.read(time, text))
        previous, last = last, text
    rows = np.frombuffer(numbers).reshape(-1, len(Row._fields))
    if len(rows) and _is_cut(last, previous):
        warnings.append(f"{name} is cut short in its last cue, at {rows[-1, 0]:g} s")
        rows = rows[:-1]
    columns = dict(zip(Row._fields, rows.T, strict=True))
    if np.isnan(columns["latitude"]).all():
        if not reader.is_from_drone:
            return None
        cause = "it is cut short" if warnings else "this drone logs none, or it had no satellite fix"
        raise SourceError(f"{name} has no position: {cause}; give a flight log with --telemetry")
    return FlightLog(name, file, columns, reader.decimals, warnings)


def _cue(times: re.Match[str], end: int) -> Cue:
    _, hours, minutes, seconds, point, digits = times.groups("0")
    are_milliseconds = point == "," and len(digits) <= 4  # which some writers neither pad nor carry over
    fraction = int(digits) / (1000 if are_milliseconds else 10 ** len(digits))
    text = times.string[times.end() : min(end, times.end() + _MAX_CUE_LENGTH)]
    return int(hours) * 3600 + int(minutes) * 60 + int(seconds) + fraction, text.replace("\\n", "\n")


def _is_cut(last: str, previous: str) -> bool:
    """Its last number may lack digits, and would then be read as another place."""
    layout, whole = _NOT_LAYOUT.sub("", last), _NOT_LAYOUT.sub("", previous)
    is_open = last.count("[") > last.count("]") or last.count("(") > last.count(")")
    return is_open or (layout != whole and whole.startswith(layout))
