"""What a survey page shows, whether its entries are tracks or individuals."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ir_tracking.outputs.finds.marker import Marker
from ir_tracking.outputs.markup import Markup
from ir_tracking.outputs.survey.album import Picture

MAX_ENTRIES = 1000  # on a page


class Figure(NamedTuple):
    picture: Picture
    caption: str
    source: str = ""  # the file that it is from, where there are several


@dataclass(frozen=True)
class Entry:
    noun: str  # "track", "detection" or "find"
    marker: Marker
    when: str
    spans: Sequence[tuple[float, float]]  # on the timeline, in which it was seen
    crops: Sequence[Figure]
    best_crop: int  # its thumbnail, of those
    view: Figure | None
    place: Markup | None
    facts: Mapping[str, str]
    measures: Mapping[str, float | None]  # that the menus sort and filter by
    sightings: Markup | None = None

    @property
    def id(self) -> str:
        """Stored marks rely on this form."""
        return f"{self.noun}-{self.marker.number}"

    @property
    def name(self) -> str:
        return f"{self.noun.capitalize()} {self.marker.number}"

    @property
    def start(self) -> float:
        return self.spans[0][0]

    @property
    def end(self) -> float:
        return self.spans[-1][1]


class Stretch(NamedTuple):
    """A part of the timeline."""

    start: float
    end: float
    name: str


@dataclass(frozen=True)
class Content:
    title: str
    headline: str
    fingerprint: str  # under which the browser keeps the marks
    entries: Sequence[Entry]
    orders: Mapping[str, str]  # the sort menu's words for a measure, or for its reverse as in "-seen"
    start: float  # of the timeline
    end: float
    explanation: Sequence[str]  # paragraphs on how far to trust the page
    description: Sequence[str]  # sentences for the files that the page saves
    notes: Sequence[str] = ()
    alert: Markup | None = None  # what was not searched
    maps: Markup | None = None
    file_lists: Sequence[Markup] = ()
    time_caption: str = ""
    files: Sequence[Stretch] = ()
    gaps: Sequence[Stretch] = ()  # that were not searched


def fingerprint(identity: object) -> str:
    """So that the browser never shows one run's marks on the finds of another. Stored marks rely on this form."""
    return hashlib.sha256(ascii(identity).encode()).hexdigest()[:16]
