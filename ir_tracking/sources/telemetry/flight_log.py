"""Telemetry that was logged against time, whatever file it came from."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ir_tracking.core import NANOSECONDS, Array, SourceError
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.sources.telemetry.attitude import upright, wrapped
from ir_tracking.sources.telemetry.channel import Channel, Steps
from ir_tracking.sources.telemetry.telemetry import Telemetry

EPOCH = datetime(1970, 1, 1)
MAX_LOG_BYTES = 2**29
FOOT = 0.3048  # metres

_METRES_A_DEGREE = 111_200
_MAX_HEIGHT = 20_000  # metres; more is a placeholder
_HIGHEST_PITCH = 10.0  # degrees, for most of a flight
_FASTEST, _WILD_JUMP = 100.0, 100.0  # metres a second, and metres more, by which two true fixes may differ
_LONGEST_WILD = 2.0  # seconds
_CLOCK_RANGE = (0.0, 1e11)  # seconds from EPOCH


class Row(NamedTuple):
    """In the units of a DronePose. NaN is what was not logged."""

    time: float  # seconds from the first frame
    latitude: float = math.nan
    longitude: float = math.nan
    height: float = math.nan
    altitude: float = math.nan
    yaw: float = math.nan
    pitch: float = math.nan
    roll: float = math.nan
    focal_length: float = math.nan
    zoom: float = math.nan
    clock: float = math.nan  # seconds from EPOCH


Columns = dict[str, Array]  # by the names of a Row's fields


class FlightLog(Telemetry):
    warnings: list[str]

    def __init__(self, name: str, file: Path, columns: Columns, decimals: int | None, warnings: Sequence[str]) -> None:
        """`decimals` are those of the positions as they were written."""
        self.name, self.files, self.warnings = name, [file], list(warnings)
        self._frame_times, self._frame_rate = array("d"), 0.0
        self._position_step = 0.0 if decimals is None else _METRES_A_DEGREE / 10**decimals
        rows = self._in_order(columns["time"])
        log = {key: columns[key][rows] if key in columns else np.full(len(rows), math.nan) for key in Row._fields}
        self._times = times = log["time"]
        is_blank = (log["latitude"] == 0) & (log["longitude"] == 0)  # then its other zeros are no readings either
        log |= {key: np.where(is_blank, math.nan, log[key]) for key in ("height", "altitude", "yaw", "pitch", "roll")}
        latitude, longitude = self._fixes(log["latitude"], log["longitude"])
        self._latitude = Channel(times, latitude, longitude)
        self._longitude = Channel(times, longitude, latitude, is_angle=True)
        self._height, self._altitude = (
            Channel(times, _within(log[key], -_MAX_HEIGHT, _MAX_HEIGHT)) for key in ("height", "altitude")
        )
        angles = upright(*(_within(log[key], -720, 720) for key in ("yaw", "pitch", "roll")))
        if len(pitches := angles[1][np.isfinite(angles[1])]) and np.median(pitches) > _HIGHEST_PITCH:
            self.warnings.append(f"{name} has the camera looking up; a pitch is negative downwards, or give --pitch")
        self._yaw, self._pitch, self._roll = (Channel(times, angle, is_angle=True) for angle in angles)
        zoom = _within(log["zoom"], 1, 1000)
        self._focal_length = Steps(times, _without_zoom(_within(log["focal_length"], 1, 10_000), zoom))
        self._zoom = Steps(times, zoom)
        self._clock_at_start = Steps(times, _within(log["clock"] - times, *_CLOCK_RANGE).round(3))

    @property
    def times(self) -> Array:
        """Of the rows, in seconds from the first frame."""
        return self._times

    def match_rows_to_frames(self) -> None:
        """For a log with a row for each frame, whose times may drift from the video's."""
        self._frame_times = array("d", self._times)

    def count_frames_at(self, rate: float) -> None:
        """For a log whose times are the frames' numbers over this rate, whatever their stamps are."""
        self._frame_rate = rate

    def at(self, index: int, stamp_ns: int) -> DronePose | None:
        time = index / self._frame_rate if self._frame_rate else stamp_ns / NANOSECONDS
        if 0 <= index < len(self._frame_times):
            time = self._frame_times[index]
        latitude, longitude = self._latitude.at(time), self._longitude.at(time)
        if latitude is None or longitude is None:
            return None
        start = self._clock_at_start.at(time)
        return DronePose(
            latitude,
            longitude,
            self._height.at(time),
            self._altitude.at(time),
            self._yaw.at(time),
            self._pitch.at(time),
            self._roll.at(time) or 0.0,
            self._focal_length.at(time),
            self._zoom.at(time) or 1.0,
            clock=None if start is None else EPOCH + timedelta(seconds=start + time),
            position_step=self._position_step,
        )

    def _in_order(self, times: Array) -> Array:
        """The rows to take: the first of each time, without single ones whose time is out of line."""
        rows = np.arange(len(times))
        if (np.diff(times) <= 0).all() and times[0] > times[-1]:
            rows = rows[::-1]
        before, middle, after = times[rows[:-2]], times[rows[1:-1]], times[rows[2:]]
        is_stray = (before <= after) & ((middle < before) | (middle > after))
        rows = np.delete(rows, np.flatnonzero(is_stray) + 1)
        steps = np.diff(times[rows], prepend=-math.inf)
        if len(back := np.flatnonzero(steps < 0)):
            late, early = times[rows[back[0] - 1]], times[rows[back[0]]]
            raise SourceError(
                f"{self.name}: the time goes back from {late:g} s to {early:g} s; a log has one recording, in order"
            )
        taken: Array = rows[steps > 0]
        return taken

    def _fixes(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        """NaN where there was no fix, which a drone says with zeros or with a place that is not on Earth."""
        is_fixed = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & ((latitude != 0) | (longitude != 0))
        if not is_fixed.any():
            stated = np.flatnonzero(np.abs(latitude) + np.abs(longitude) > 0)
            cause = "the drone had no satellite fix, and logged zeros or nothing"
            if len(stated):
                cause = f"latitude {latitude[stated[0]]:g} and longitude {longitude[stated[0]]:g} are not on Earth"
            raise SourceError(f"{self.name} has no position: {cause}")
        fixed = np.flatnonzero(is_fixed)
        if len(wild := fixed[_are_wild(self._times[fixed], latitude[fixed], longitude[fixed])]):
            self.warnings.append(
                f"{self.name} jumps further than a drone can fly, first at {self._times[wild[0]]:g} s; "
                "those positions are left out"
            )
        first = int(is_fixed.argmax())
        if first:
            self.warnings.append(
                f"{self.name} has no satellite fix, and so no position, before {self._times[first]:g} s"
            )
        if lost := int((~is_fixed[first:]).sum()):
            since = self._times[first + int(is_fixed[first:].argmin())]
            self.warnings.append(f"{self.name} lacks a position in {lost} of its entries, first at {since:g} s")
        is_fixed[wild] = False
        return np.where(is_fixed, latitude, math.nan), np.where(is_fixed, longitude, math.nan)


def _are_wild(times: Array, latitude: Array, longitude: Array) -> Array:
    """Short runs of fixes that no flight joins to the others, as from a receiver that is starting up."""
    east = wrapped(np.diff(longitude)) * np.cos(np.radians(latitude[1:]))
    jumps = _METRES_A_DEGREE * np.hypot(np.diff(latitude), east) > _WILD_JUMP + _FASTEST * np.diff(times)
    ends = np.append(np.flatnonzero(jumps) + 1, len(times))
    counts = np.diff(ends, prepend=0)
    is_short = (times[ends - 1] - times[ends - counts] < _LONGEST_WILD) & (counts < counts.max())
    return np.repeat(is_short, counts)


def _within(values: Array, low: float, high: float) -> Array:
    return np.where((low <= values) & (values <= high), values, math.nan)


def _without_zoom(focal_length: Array, zoom: Array) -> Array:
    """The lens's own focal length, where the log shows that the stated one rises and falls with the digital zoom."""
    own = focal_length / zoom
    is_known = np.isfinite(own)
    if is_known.any() and np.ptp(np.log(own[is_known])) < np.ptp(np.log(focal_length[is_known])) / 4:
        return np.where(is_known, np.median(own[is_known]), math.nan)
    return focal_length
