"""Join the files of a recording that the camera split."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from ir_tracking.sources.telemetry.opening import drone_clock
from ir_tracking.sources.telemetry.video_header import VideoHeader, clock_in_name, read_header

_MAX_SEAM = 1.5  # seconds between one file's end and the next one's start, by clocks that count whole seconds
_MAX_INTERLEAVED = 4  # recordings of other drones that may come between two parts, in one folder


def join_parts(videos: Iterable[Path]) -> list[list[Path]]:
    """From videos in the order of their names. A part begins when the one before it ends."""
    recordings: list[list[_Part]] = []
    by_family: dict[tuple[Path, str, str], list[list[_Part]]] = {}
    for part in map(_Part, videos):
        others = by_family.setdefault(part.family, [])
        earlier = next((each for each in others[: -_MAX_INTERLEAVED - 1 : -1] if part.continues(each[-1])), None)
        if earlier:
            earlier.append(part)
        else:
            recordings.append([part])
            others.append(recordings[-1])
    return [[part.file for part in recording] for recording in recordings]


class _Part:
    def __init__(self, file: Path) -> None:
        self.file = file
        # A camera starts a new folder, such as 101MEDIA, when one is full.
        self.family = file.parent.parent, _pattern(file.parent.name), _pattern(file.name)

    @cached_property
    def header(self) -> VideoHeader:
        return read_header(self.file)

    @cached_property
    def clocks(self) -> tuple[float | None, ...]:
        """At its first frame, the most trusted first."""
        return drone_clock(self.file), clock_in_name(self.file), self.header.created

    def continues(self, other: _Part) -> bool:
        if not other.header.duration or self.header.size != other.header.size:
            return False
        for start, earlier in zip(self.clocks, other.clocks, strict=True):
            if start is not None and earlier is not None:
                return start > earlier and abs(start - earlier - other.header.duration) <= _MAX_SEAM
        return False


def _pattern(name: str) -> str:
    return re.sub(r"[\d_]+", "", name.lower())
