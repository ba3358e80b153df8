"""Numbers, coordinates and times, as flight logs and spreadsheets write them. A ValueError says what is wrong."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ir_tracking.sources.telemetry.cues import clock_in
from ir_tracking.sources.telemetry.flight_log import FOOT

_BLANKS = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none"}
_WORDS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
_DECIMAL = r"\d+(?:[.,]\d*)?"
_WITH_UNIT = re.compile(rf"'?([-+]?(?:{_DECIMAL}|[.,]\d+)(?:e[-+]?\d+)?)\s*(°|\ufffd|deg|m|mm|s|x|ft)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([,. '\u2019\xa0\u202f])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_SECONDS = rf"['\u2032\u2019: ]\s*(?:({_DECIMAL})[\"\u2033\u201d']*)?"
_MINUTES = rf"[°\ufffd: ]\s*(?:({_DECIMAL})(?:{_SECONDS})?)?"
_COORDINATE = re.compile(rf"([nsew])?\s*([-+])?({_DECIMAL})(?:{_MINUTES})?\s*([nsew])?")
_ELAPSED = re.compile(rf"(?:(\d+):)?(\d+):({_DECIMAL})")
_YEAR_LAST = re.compile(r"\d\d?[-./]\d\d?[-./]\d{2,4}\b")
_ZONE = re.compile(r":\d\d(?:[.,]\d+)?\s*(?:z|utc|gmt|([-+])(\d\d):?(\d\d)?)$")


class Time(NamedTuple):
    seconds: float
    is_dated: bool = False  # it counts from 1970
    is_utc: bool = False


def to_number(cell: str) -> float:
    """NaN for an empty cell. A single comma is a decimal one."""
    text = cell.strip().lower()
    if text in _BLANKS:
        return math.nan
    if found := _WITH_UNIT.fullmatch(text):
        return float(found[1].replace(",", ".")) * (FOOT if found[2] == "ft" else 1)
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if text in _WORDS:
        return _WORDS[text]
    raise ValueError(f"{cell[:30]!r} is not a number")


def to_degrees(cell: str) -> tuple[float, int]:
    """A latitude or a longitude, and how many decimals of a degree its digits are worth."""
    if not (found := _COORDINATE.fullmatch(cell.strip().lower())):
        if _GROUPED.fullmatch(cell.strip()):
            raise ValueError(f"{cell[:30]!r} has lost its decimal point to a spreadsheet; export the log again")
        return to_number(cell), 0
    before, sign, *parts, after = found.groups()
    parts = [part.replace(",", ".") for part in parts if part]
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    is_negative = sign == "-" or (before or after) in ("s", "w")
    return -degrees if is_negative else degrees, len(parts[-1].partition(".")[2]) + 2 * (len(parts) - 1)


def to_time(cell: str, scale: float | None) -> Time:
    """`scale` is that of the heading's unit, if it names one."""
    text = cell.strip().lower()
    if ":" not in text:
        number = to_number(text)
        if scale is None:  # a time since 1970 shows its unit by its size
            scale = next((unit for unit in (1e-9, 1e-6, 1e-3) if number * unit > 1e9), 1)
        is_dated = number * scale > 1e9
        return Time(number * scale, is_dated, is_dated)
    if elapsed := _ELAPSED.fullmatch(text):
        return Time(int(elapsed[1] or 0) * 3600 + int(elapsed[2]) * 60 + float(elapsed[3].replace(",", ".")))
    if _YEAR_LAST.match(text):
        raise ValueError(f"{cell[:30]!r} may have the day or the month first; write it as 2031-03-04 22:15:00")
    if math.isnan(clock := clock_in(text)) or text.endswith(("am", "pm")):
        raise ValueError(f"{cell[:30]!r} is not a time, such as 65.2, 1:05.2 or 2031-03-04 22:15:00.2")
    zone = _ZONE.search(text)
    if zone and zone[1]:
        clock -= int(f"{zone[1]}1") * (int(zone[2]) * 3600 + int(zone[3] or 0) * 60)
    return Time(clock, True, bool(zone))
