"""The result of a survey, from which its page and its map files are made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ir_tracking.core import Array, Box
from ir_tracking.outputs.survey.album import Picture


@dataclass(frozen=True)
class Footage:
    """One video or photograph. Its times are seconds on the survey's timeline, where the files follow each other."""

    name: str  # its path on the card
    start: float
    end: float
    is_photograph: bool = False
    clock: datetime | None = None  # the drone's, at its start
    unsearched: Sequence[tuple[float, float]] = ()  # the times within it that were damaged or not reached

    @property
    def is_searched(self) -> bool:
        """Any of it."""
        return list(self.unsearched) != [(self.start, self.end)]


@dataclass(frozen=True)
class Sighting:
    """One track in a video, or one detection in a photograph."""

    footage: Footage
    start: float  # on the survey's timeline
    end: float
    seen_time: float  # seconds; 0 in a photograph
    box: Box  # in `view`'s frame, in the footage's pixels
    view: Picture | None  # the whole frame; its time, and each crop's, count from the start of the file
    crops: Sequence[Picture]


class Position(NamedTuple):
    latitude: float
    longitude: float
    error_radius: float  # metres, which hold the truth 95% of the time
    method: str  # what gave the range: "terrain", "parallax", "measured ground" or "level ground"


@dataclass(frozen=True)
class Individual:
    number: int  # from 1, in the order of the list
    label: str  # empty if no detector recognised it
    score: float | None  # the detector's, at its surest
    confidence: float  # that it is something, from 0 to 1
    sightings: Sequence[Sighting]  # the clearest first
    position: Position | None  # of one that moves, where it was last seen
    why_unplaced: str = ""
    speed: float | None = None  # m/s, if it was seen to move
    course: float | None = None  # degrees clockwise from north, likewise
    path: Sequence[tuple[float, float]] = ()  # latitudes and longitudes, likewise
    peak_temperature: float | None = None


class LeftOut(NamedTuple):
    name: str  # a file's path on the card
    reason: str


@dataclass(frozen=True)
class SurveyReport:
    name: str  # of the card or cards
    individuals: Sequence[Individual]  # people first, and then the surest
    footage: Sequence[Footage]  # that was searched, in the timeline's order
    skipped: Sequence[LeftOut] = ()  # what is no thermal footage
    not_searched: Sequence[LeftOut] = ()  # thermal footage, or a part of it, that could not be searched
    flight_paths: Sequence[Array] = ()  # each has rows of latitude and longitude
    footprints: Sequence[Array] = ()  # likewise: the outline of the ground in a searched picture; they overlap
    notes: Sequence[str] = ()  # each a clause that begins in lower case and has no full stop
