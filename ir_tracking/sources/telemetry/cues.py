"""What the text of a drone's subtitle says, in each of the layouts that DJI and Autel write."""

from __future__ import annotations

import math
import re
from datetime import datetime

from ir_tracking.sources.telemetry.flight_log import EPOCH, FOOT, Row

# The text is in lower case. Each pattern begins with a literal, which Python finds many times faster than a class.
_NUMBER = r"([-+]?\d+(?:[.,]\d+)?)"
_DEGREES = r"([-+]?\d+[.,]\d+)"
_IS = r"\s*[:=]\s*"
_NEXT = r"[^-+\d,;()]{0,4}[,;]\s*"  # past a unit, such as a degree sign in any encoding
_LETTERED = rf"(?:([nsew])\s*:?\s*)?{_DEGREES}\s*°?\s*([nsew]\b)?"

_LATITUDE = re.compile(rf"latitude{_IS}(?:([ns])\s*)?{_NUMBER}°?\s*([ns]\b)?")
_LONGITUDE = re.compile(rf"longt?itude{_IS}(?:([ew])\s*)?{_NUMBER}°?\s*([ew]\b)?")
_FIX = re.compile(rf"(?:gps|rtk)\s*:?\s*\(\s*{_LETTERED}\s*[,;]\s*{_LETTERED}(?:\s*[,;]\s*{_NUMBER}\s*(m)?)?")
_RELATIVE, _ABSOLUTE, _ALTITUDE, _YAW, _PITCH, _ROLL, _FOCAL_LENGTH = (
    re.compile(name + _IS + _NUMBER)
    for name in ("rel_alt", "abs_alt", "altitude", "gb_yaw", "gb_pitch", "gb_roll", "focal_len")
)
_BAROMETER = re.compile(rf"\b(?:barometer|hb|h)\s*[:=]?\s*{_NUMBER}\s*(ft)?")
_GIMBAL_YAW, _GIMBAL_PITCH, _GIMBAL_ROLL = (
    re.compile(rf"gimbal(?:_|\s*:[^][]*?){angle}{_IS}{_NUMBER}") for angle in ("(?:yaw|heading)", "pitch", "roll")
)
_BODY_YAW = re.compile(rf"drone(?:_|\s*:\s*)yaw{_IS}{_NUMBER}")
_GIMBAL, _BODY = (re.compile(rf"{part}\.pry\s*:?\s*\(\s*{_NEXT.join([_NUMBER] * 3)}") for part in "gf")
_ZOOM = re.compile(rf"dzoom(?:_ratio)?\s*:?\s*{_NUMBER}")
_CLOCK = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)[ t]+(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,6}))?")
_ISO = re.compile(r"\biso[ :]+\d")
_CAMERA_SETTINGS = re.compile(r"framecnt|srtcnt|\[iso|\biso[ :]+\d+.*(shutter|ev)|gps\s*\(")

_ZOOM_UNIT = 10_000  # of a ratio that is written as a whole number


class CueReader:
    def __init__(self) -> None:
        self.decimals = 0  # the most that a position had
        self.is_from_drone = False  # as opposed to a film's dialogue
        self._next_clock = -math.inf

    def read(self, time: float, text: str) -> Row:
        """`text` is in lower case."""
        clock = math.nan
        if time >= self._next_clock:  # it runs with the cues' times, so once a second is enough
            clock, self._next_clock = clock_in(text), time + 1
            self.is_from_drone = self.is_from_drone or bool(_CAMERA_SETTINGS.search(text))
        if (latitude := _LATITUDE.search(text)) and (longitude := _LONGITUDE.search(text)):
            place = self._degrees(*latitude.groups()), self._degrees(*longitude.groups())
            return Row(time, *place, *_named_heights(text), *_named_angles(text), *_lens(text), clock)
        if fix := _FIX.search(text):
            return Row(time, *self._listed_place(fix, text), *_listed_angles(text), *_lens(text), clock)
        return Row(time, clock=clock)

    def _degrees(self, before: str | None, digits: str, after: str | None) -> float:
        digits = digits.replace(",", ".")
        self.decimals = max(self.decimals, len(digits.partition(".")[2]))
        return -abs(float(digits)) if (before or after) in ("s", "w") else float(digits)

    def _listed_place(self, fix: re.Match[str], text: str) -> tuple[float, float, float, float]:
        """GPS(a, b, c). Autel names the hemispheres, and its c is an altitude. DJI's c mostly counts satellites."""
        first, second = self._degrees(*fix.group(1, 2, 3)), self._degrees(*fix.group(4, 5, 6))
        letter, has_unit = fix[1] or fix[3], bool(fix[8])
        is_latitude_first = letter in "ns" if letter else abs(first) <= 90 and (has_unit or abs(second) > 90)
        barometer = _BAROMETER.search(text)
        height = _value(barometer) * (FOOT if barometer and barometer[2] else 1)
        altitude = float(fix[7].replace(",", ".")) if letter and has_unit else math.nan
        return (first, second, height, altitude) if is_latitude_first else (second, first, height, altitude)


def clock_in(text: str) -> float:
    """The first date and time, in seconds from EPOCH, or NaN."""
    if not (found := _CLOCK.search(text)):
        return math.nan
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    try:
        return (datetime(year, month, day, hour, minute, second) - EPOCH).total_seconds() + float(f"0.{found[7] or 0}")
    except ValueError:
        return math.nan


def states_iso(text: str) -> bool:
    """As a visible camera does."""
    return bool(_ISO.search(text))


def _named_heights(text: str) -> tuple[float, float]:
    return _value(_RELATIVE.search(text)), _value(_ABSOLUTE.search(text) or _ALTITUDE.search(text))


def _named_angles(text: str) -> tuple[float, float, float]:
    """A gimbal follows the body's yaw, but not its pitch or its roll."""
    return (
        _value(_YAW.search(text) or _GIMBAL_YAW.search(text) or _BODY_YAW.search(text)),
        _value(_PITCH.search(text) or _GIMBAL_PITCH.search(text)),
        _value(_ROLL.search(text) or _GIMBAL_ROLL.search(text)),
    )


def _listed_angles(text: str) -> tuple[float, float, float]:
    if gimbal := _GIMBAL.search(text):
        return _value(gimbal, 3), _value(gimbal, 1), _value(gimbal, 2)
    return _value(_BODY.search(text), 3), math.nan, math.nan


def _lens(text: str) -> tuple[float, float]:
    stated, zoom = _FOCAL_LENGTH.search(text), _value(_ZOOM.search(text))
    focal_length = _value(stated) / (10 if stated and stated[1].isdigit() else 1)
    return focal_length, zoom / _ZOOM_UNIT if zoom >= _ZOOM_UNIT else zoom


def _value(found: re.Match[str] | None, group: int = 1) -> float:
    return float(found[group].replace(",", ".")) if found else math.nan
