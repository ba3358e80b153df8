"""A flight log as a CSV file of times, positions and angles."""

from __future__ import annotations

import csv
import math
import re
from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ir_tracking.core import Array, SourceError
from ir_tracking.core.files import printable, text_pieces
from ir_tracking.sources.telemetry.alignment import Footage, Start, start_by_clock, start_by_recording
from ir_tracking.sources.telemetry.flight_log import MAX_LOG_BYTES, Columns, FlightLog
from ir_tracking.sources.telemetry.table_cells import Time, to_degrees, to_number, to_time
from ir_tracking.sources.telemetry.table_columns import Column, find_columns

_SEPARATORS = ",;\t| "
_MAX_TITLE_LINES = 50
_MAX_LINE_LENGTH = 2**16
_TIME_COLUMNS = ("time", "clock", "frame")  # in the order of preference
_NOMINAL_RATE = 30.0  # Hz, to judge the gaps in a log that counts frames
_EXAMPLE = "time,latitude,longitude,height,yaw,pitch"
_OPEN_QUOTE = re.compile(r"""(?:^|[,;\t|]) *"(?![,;\t|\n])(?:[^"]|"")*\Z""")
_FEWEST_PLACES = 4  # with fewer, short numbers may be round ones and not coarse ones
_SUSPECT_STEP, _SUSPECT_LENGTH = 10, 100  # between rows, and as a multiple of the video's: the unit is not seconds


def read_table(file: Path, footage: Footage, skipped: float = 0.0) -> FlightLog:
    """`skipped` seconds of the recording come before the frame whose stamp is 0."""
    name = printable(file)
    try:
        table = _Table(_lines(file))
        columns = table.read()
        start = table.start(columns, footage)
    except (ValueError, csv.Error) as error:
        raise (error if isinstance(error, SourceError) else SourceError(f"{name}: {error}")) from None
    if table.first_time.is_dated and not table.first_time.is_utc:
        columns["clock"] = columns["time"]
    columns["time"] = columns["time"] - start.time - skipped
    warnings = [f"{name}: {text}" for text in (start.reason, *table.warnings) if text]
    is_varied = len(np.unique(np.nan_to_num(columns["latitude"] + 1j * columns["longitude"]))) >= _FEWEST_PLACES
    log = FlightLog(name, file, columns, table.decimals if is_varied else None, warnings)
    if table.timed_by == "frame":
        if skipped:
            raise SourceError(f"{name} counts frames, but the recording has several files; give it a column of times")
        log.count_frames_at(_NOMINAL_RATE)
    return log


class _Table:
    def __init__(self, lines: Iterator[tuple[int, str]]) -> None:
        self._lines, self.decimals, self.first_time = lines, 0, Time(math.nan)
        self.warnings: list[str] = []
        self._separator, self._headings, self._columns = _find_header(lines)
        self.timed_by = next(name for name in _TIME_COLUMNS if name in self._columns)
        self._time, self._date = self._columns[self.timed_by], self._columns.get("date")
        self._columns = {key: value for key, value in self._columns.items() if key not in (*_TIME_COLUMNS, "date")}
        if "height" not in self._columns and (altitude := self._columns.get("altitude")):
            self.warnings.append(
                f"{altitude.heading!r} is taken as above the sea; if it is above the take-off point, name it height"
            )

    def read(self) -> Columns:
        numbers, fault = array("d"), ""
        for number, line in self._lines:
            cells = _split(line, self._separator)
            if not any(cells) or line.lstrip().startswith("#") or cells == self._headings:
                continue
            if fault and numbers:
                raise ValueError(fault)
            try:
                if not line.endswith("\n") and len(cells) < len(self._headings):
                    raise ValueError("it is cut short")
                numbers.extend(self._row(cells))
                fault = ""
            except ValueError as error:
                if fault:
                    raise ValueError(fault) from None
                fault = f"line {number}: {error}"  # forgiven in the first row, of units, and in the last, of totals
                if not (numbers or math.isnan(self.first_time.seconds)):  # its time may be the video's start
                    raise ValueError(fault) from None
                self.warnings.append(f"left out {fault}")
        rows = np.frombuffer(numbers).reshape(-1, 1 + len(self._columns))
        rows = rows[np.isfinite(rows[:, 0])]
        if not len(rows):
            raise ValueError(fault or "there is no row with a time below the header")
        return dict(zip(["time", *self._columns], rows.T, strict=True))

    def start(self, columns: Columns, footage: Footage) -> Start:
        times: Array = columns["time"]
        if "is_recording" in columns and self.timed_by != "frame" and "video" not in self._time.heading.lower():
            return start_by_recording(times, columns["is_recording"], footage)
        if self.first_time.is_dated:
            return start_by_clock(times, self.first_time.is_utc or "utc" in self._time.heading.lower(), footage)
        if self.timed_by == "clock":
            raise ValueError(
                f"{self._time.heading!r} begins at {times[0]:g} and has no date, as when a spreadsheet has made "
                "numbers of the dates; write them as 2031-03-04 22:15:00, or give a column time in seconds"
            )
        is_sparse = len(times) > 2 and np.median(np.abs(np.diff(times))) >= _SUSPECT_STEP
        if is_sparse and not self._time.scale and np.ptp(times) > _SUSPECT_LENGTH * (footage.duration or 0):
            raise ValueError(
                f"{self._time.heading!r} runs to {times.max():g}, which may not be seconds; name it time_s or time_ms"
            )
        return Start(0.0)

    def _row(self, cells: list[str]) -> list[float]:
        if any(cells[len(self._headings) :]):
            raise ValueError(
                f"found {len(cells)} cells under {len(self._headings)} headings; "
                "with decimal commas, part the cells with semicolons"
            )
        cells += [""] * (len(self._headings) - len(cells))
        text = cells[self._time.place]
        if self._date and ":" in text[:3]:
            text = f"{cells[self._date.place]} {text}"
        time = Time(to_number(text) / _NOMINAL_RATE) if self.timed_by == "frame" else to_time(text, self._time.scale)
        if math.isnan(self.first_time.seconds):
            self.first_time = time
        return [time.seconds, *(self._value(name, each, cells[each.place]) for name, each in self._columns.items())]

    def _value(self, name: str, column: Column, cell: str) -> float:
        try:
            if name not in ("latitude", "longitude"):
                return to_number(cell) * (1 if cell.lower().endswith("ft") else column.scale or 1)
            degrees, decimals = to_degrees(cell)
        except ValueError as error:
            raise ValueError(f"under {column.heading[:40]!r}, {error}") from None
        self.decimals = max(self.decimals, min(decimals, 12))
        return degrees * (column.scale or 1)


def _find_header(lines: Iterator[tuple[int, str]]) -> tuple[str, list[str], dict[str, Column]]:
    """The separator, the headings and their meanings, past any title."""
    best: tuple[str, list[str], dict[str, Column]] = "", [], {}
    missing = ["time", "latitude", "longitude"]
    for _, line in islice(lines, _MAX_TITLE_LINES):
        for separator in _SEPARATORS:
            headings = _split(line.lstrip("# "), separator)
            if separator == " " and any(mark in line for mark in _SEPARATORS[:-1]):
                continue
            if len(columns := find_columns(headings)) > len(best[2]):
                best = separator, headings, columns
        missing = ["time"] * best[2].keys().isdisjoint(_TIME_COLUMNS)
        missing += [name for name in ("latitude", "longitude") if name not in best[2]]
        if not missing:
            return best
    among = f" among {', '.join(best[1])[:200]!r}" if best[1] else ""
    raise ValueError(
        f"found no column for the {' or the '.join(missing)}{among}; "
        f"telemetry is a drone's subtitles, or a CSV file with a header such as {_EXAMPLE}"
    )


def _split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line.rstrip("\n")
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _lines(file: Path) -> Iterator[tuple[int, str]]:
    """With their numbers and their line ends. A quoted cell may hold more lines."""
    number, rest = 1, ""
    for piece in text_pieces(file, MAX_LOG_BYTES):
        *lines, rest = (rest + piece.replace("\0", "")).split("\n")
        held = ""
        for line in lines:
            held += f"{line}\n"
            if '"' not in held or not _OPEN_QUOTE.search(held):
                yield number, held
                number, held = number + held.count("\n"), ""
        rest = held + rest
        if len(rest) > _MAX_LINE_LENGTH:
            raise ValueError(f"line {number} is too long for a CSV file, or has a quote that is never closed")
    if rest.count("\n") > 1:
        raise ValueError(f"line {number} has a quote that is never closed")
    yield number, rest
