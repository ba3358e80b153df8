"""Which column of a flight log holds what, and in which unit, by its heading."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ir_tracking.sources.telemetry.flight_log import FOOT


class Column(NamedTuple):
    place: int
    heading: str
    scale: float | None  # from the unit that the heading names, to seconds, metres or degrees


def _names(*ranks: str) -> list[re.Pattern[str]]:
    return [re.compile(rank) for rank in ranks]


_DRONE = "(?:gps|drone|aircraft|uav|osd|sensor|position|pos|flight|body)?"
_CAMERA = "(?:gimbal|gb|camera|cam)"
# For each quantity, the names in the order of preference. They are in lower case, with no unit or punctuation.
_NAMES = {
    "time": _names(
        "video(time)?|timeinvideo",
        "time|t|elapsed(time)?|timeelapsed|(time)?offset|timecode|(osd)?flytime|flighttime|",
        "(time)?stamp",
    ),
    "clock": _names(
        "datetime(local)?|local(date)?time|clock",
        "(datetime|time|timestamp)utc|(unix|epoch|utc)(datetime|time|timestamp)?",
    ),
    "date": _names("date"),
    "frame": _names("frame(number|index|no|id)?"),
    "latitude": _names("lat(itude)?", f"{_DRONE}lat(itude)?"),
    "longitude": _names("lon|lng|long|longt?itude", f"{_DRONE}(lon|lng|long|longt?itude)"),
    "height": _names(
        "(height|alt|altitude)(above(takeoff|home|launch)|rel|relative)|rel(ative)?(alt|altitude|height)",
        f"{_DRONE}height|h",
        "(height|alt|altitude)?(agl|aboveground(level)?)",
    ),
    "altitude": _names(
        "(height|alt|altitude)?(abovesea(level)?|a?msl|asl)|abs(olute)?(alt|altitude|height)|(alt|altitude)abs",
        f"{_DRONE}(alt|altitude)",
    ),
    "yaw": _names(f"{_CAMERA}(yaw|heading|azimuth|pan)(raw)?", "yaw", f"{_DRONE}(yaw|(compass)?heading|azimuth|hdg)"),
    "pitch": _names(f"{_CAMERA}(pitch|tilt)(raw)?", "pitch", "tilt"),
    "roll": _names(f"{_CAMERA}roll(raw)?", "roll"),
    "focal_length": _names("focal(len|length)?(35|35mm|in35mmfilm)?"),
    "zoom": _names("d(igital)?zoom(ratio)?|zoom"),
    "is_recording": _names("(camera)?is(taking)?video|(is)?recording"),
}
_UNITS = {
    "s|secs?|seconds?|m|meters?|metres?|mm|deg|degs|degrees?|dd": 1.0,
    "ms|msecs?|millis|milliseconds?": 1e-3,
    "us|µs|usecs?|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
    "min|minutes?": 60.0,
    "ft|feet|foot": FOOT,
    "cm": 0.01,
    "rad|radians?": math.degrees(1),
}
_RAW_ANGLE = 0.1  # degrees; Litchi's gimbalPitchRaw
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-zµ]+|\d+")
_REMARK = re.compile(r"\(.*\)|\[.*\]")


def find_columns(headings: Sequence[str]) -> dict[str, Column]:
    """By quantity. A ValueError names two columns that have the same claim."""
    named = [(*_name_and_scale(heading), place) for place, heading in enumerate(headings)]
    columns = {}
    for quantity, ranks in _NAMES.items():
        for rank in ranks:
            found = [
                Column(place, headings[place], _RAW_ANGLE if name.endswith("raw") else scale)
                for name, scale, place in named
                if (name or (scale and quantity == "time")) and rank.fullmatch(name)
            ]
            if len({each.scale for each in found}) < len(found):  # one quantity in two units is no conflict
                first, second = (f"{each.heading[:40]!r}" for each in found[:2])
                raise ValueError(f"both {first} and {second} may be the {quantity}; rename or remove one")
            if found:
                columns[quantity] = found[0]
                break
    return _as_flight_apps_mean(columns, [name for name, *_ in named])


def _as_flight_apps_mean(columns: dict[str, Column], names: list[str]) -> dict[str, Column]:
    """Beside a gimbal's angles, or in a log of a whole flight, a plain pitch and roll are the body's."""
    is_of_gimbal = [bool(re.match(_CAMERA + "(pitch|tilt)", name)) for name in names]
    if any(is_of_gimbal) or "isvideo" in names or "istakingvideo" in names:
        for angle in ("pitch", "roll"):
            if angle in columns and names[columns[angle].place] == angle:
                del columns[angle]
    if "istakingvideo" in names and "altitude" in columns:  # Litchi counts it from the take-off point
        columns.setdefault("height", columns.pop("altitude"))
    return columns


def _name_and_scale(heading: str) -> tuple[str, float | None]:
    words = [word.lower() for word in _WORDS.findall(_REMARK.sub("", heading))]
    remarks = [word.lower() for remark in _REMARK.findall(heading) for word in _WORDS.findall(remark)]
    if words and (scale := _scale_of(words[-1])):
        return "".join(words[: -2 if words[-2:-1] == ["in"] else -1]), scale
    datum = [word for word in remarks if word in ("agl", "msl", "amsl", "asl", "rel", "relative", "abs")]
    zone = ["utc"] * ("".join(words) == "datetime" and "utc" in remarks)
    return "".join(words + datum + zone), next(filter(None, map(_scale_of, remarks)), None)


def _scale_of(word: str) -> float | None:
    return next((scale for unit, scale in _UNITS.items() if re.fullmatch(unit, word)), None)
