"""Find the moment of a flight log at which a video begins. A ValueError says why it cannot be found."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.sources.telemetry.flight_log import EPOCH

_SLACK = 2.0  # seconds by which two lengths, or two clocks, may differ
_ZONES = np.arange(-12, 14.5, 0.5) * 3600
_ADVICE = "give the log a column video_time, in seconds from the first frame"


class Footage(NamedTuple):
    """What is known of a whole recording. Clocks are in seconds from 1970, at the first frame."""

    duration: float | None = None
    local_clock: float | None = None  # from the subtitles or the file's name
    created: float | None = None  # from the file's header


class Start(NamedTuple):
    time: float  # as the log counts it
    reason: str = ""  # to be told to the user


def start_by_clock(times: Array, is_utc: bool, footage: Footage) -> Start:
    """For a log of dates and times."""
    first, last, duration = times.min(), times.max(), footage.duration or 0
    clocks = {"the drone's clock": None if is_utc else footage.local_clock, "the video's header": footage.created}
    if footage.local_clock is not None and is_utc:
        starts = footage.local_clock - _ZONES
        fitting = starts[(first - _SLACK <= starts) & (starts + duration <= last + _SLACK)]
        clocks["the drone's clock, in the only time zone that fits"] = fitting[0] if len(fitting) == 1 else None
    for witness, start in clocks.items():
        if start is not None and first - duration - _SLACK < start <= last:
            return Start(start, f"the first frame is taken to be at {_shown(start)}, by {witness}")
    if not duration or abs(last - first - duration) <= _SLACK:
        return Start(first, f"the first frame is taken to be at its first row, {_shown(first)}; if not, {_ADVICE}")
    stated = footage.local_clock or footage.created
    video = f"begins at {_shown(stated)}" if stated else "does not say when it begins"
    raise ValueError(
        f"it runs from {_shown(first)} to {_shown(last)}, but the video {video} and lasts {duration:.0f} s; {_ADVICE}"
    )


def start_by_recording(times: Array, is_recording: Array, footage: Footage) -> Start:
    """For the log of a whole flight, which says when the camera ran."""
    edges = np.diff((is_recording > 0).astype(int), prepend=0, append=0)
    starts, ends = times[edges[:-1] > 0], times[edges[1:] < 0]
    lengths = ends - starts
    fitting = starts if len(starts) == 1 else starts[np.abs(lengths - (footage.duration or np.inf)) <= _SLACK]
    if len(fitting) != 1:
        shown = ", ".join(f"{length:.0f} s" for length in lengths[:8])
        marked = f"it marks recordings of {shown}" if len(starts) else "it marks no recording"
        raise ValueError(f"{marked}, and the video's length does not single one out; {_ADVICE}")
    since = fitting[0] - times[0]
    return Start(fitting[0], f"the first frame is taken to be where it marks a recording, {since:g} s after its start")


def _shown(clock: float) -> str:
    return f"{EPOCH + timedelta(seconds=min(max(clock, 0), 1e11)):%Y-%m-%d %H:%M:%S}"
