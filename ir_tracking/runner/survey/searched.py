"""What the search of one piece found, in the pictures' own pixels. No telemetry has gone into it."""

from __future__ import annotations

from typing import NamedTuple

from ir_tracking.imaging.ties import Moment, Tie
from ir_tracking.outputs.survey.album import Picture


class SearchedFrame(NamedTuple):
    excerpt: int  # its place in the piece
    moment: Moment
    counts: bool  # as searched: it is no lead-in, and its picture was neither frozen nor blank
    is_still: bool = False  # its picture is that of the frame before, be it frozen or from a hovering drone


class SeenTrack(NamedTuple):
    """A track, or a detection in a photograph."""

    frames: list[int]  # the searched ones in which it was seen, by their places in the piece
    boxes: list[list[float]]  # x, y, width and height in each
    label: str
    score: float | None  # the detector's highest
    confidence: float
    seen_time: float  # seconds
    peak_temperature: float | None
    view_box: list[float]  # in the frame of its first picture


class Searched(NamedTuple):
    frames: list[SearchedFrame]
    ties: list[Tie]  # between those
    tracks: list[SeenTrack]
    faults: list[tuple[int, str]]  # an excerpt, and why some of it was not searched
    warnings: list[str]  # why targets may have been missed


Pictures = list[list[Picture]]  # for each track the whole frame, and then its crops
