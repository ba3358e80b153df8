"""A photograph's pose, from its XMP and EXIF."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from scipy.spatial.transform import Rotation

from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.sources.frames.headers import Headers, read_headers
from ir_tracking.sources.telemetry.telemetry import Telemetry

_AXES = ("yaw", "pitch", "roll")
# Autel's newer firmware has DJI's names under a prefix of its own.
_DJI_PREFIXES = ("drone-dji", "drone")
_GIMBAL_ANGLES = (
    *(f"{prefix}:gimbal{{}}degree" for prefix in _DJI_PREFIXES),
    "drone-parrot:camera{}degree",
    "drone-skydio:cameraorientationned/drone-skydio:{}",
)
_OTHER_HEIGHTS = (  # 0 where no autopilot told the camera
    "drone-skydio:camerapositionflu/drone-skydio:z",
    "camera:abovegroundaltitude",
    "flir:mavrelativealtitude",
)
_PIX4D = re.compile("pix4d|sensefly|autel", re.IGNORECASE)
_MAX_BACKWARD_TILT = 30.0  # degrees; a lower Camera:Pitch may count from the horizon instead
_NEARLY_DOWN = -80.0
_ROLL_OF_ORIENTATION = {3: 180.0, 6: -90.0, 8: 90.0}
_MIRRORED_ORIENTATIONS = (2, 4, 5, 7)
_TIME = re.compile(r"(\d{4})\D(\d\d)\D(\d\d)\D(\d\d):(\d\d):(\d\d)(?:\.(\d+))?")

Angles = tuple[float | None, float | None, float]


class PhotoTelemetry(Telemetry):
    def __init__(self, files: Sequence[Path]) -> None:
        self.name, self.files = "the photographs' XMP and EXIF", files

    def at(self, index: int, stamp_ns: int) -> DronePose | None:
        return read_photo_pose(self.files[index]) if 0 <= index < len(self.files) else None


def read_photo_pose(file: Path) -> DronePose | None:
    """None unless it has a position. The angles are those of the picture as EXIF's orientation turns it."""
    exif, xmp = headers = read_headers(file)
    if not (position := _position(headers)):
        return None
    focal_length, zoom = _number(exif.get("FocalLengthIn35mmFilm")), _number(exif.get("DigitalZoomRatio"))
    yaw, pitch, roll = _as_shown(_angles(headers), exif.get("Orientation"))
    return DronePose(
        *position,
        _first(_dji(headers, "relativealtitude"), *(_number(xmp.get(name)) or None for name in _OTHER_HEIGHTS)),
        _first(_dji(headers, "absolutealtitude"), _gps_altitude(headers)),
        yaw,
        pitch,
        roll,
        focal_length=focal_length if focal_length and focal_length > 0 else None,
        zoom=max(zoom or 1.0, 1.0),
        model=_text(exif.get("Model")) or xmp.get("tiff:model", ""),
        clock=_clock(headers),
    )


def is_photograph(file: Path) -> bool:
    """Whether it has a position, or would have had if the drone had had a fix."""
    headers = read_headers(file)
    return bool(_position(headers)) or any(name.startswith(("drone:", "drone-")) for name in headers.xmp)


def read_photo_clock(file: Path) -> datetime | None:
    """When it was taken, with or without a position."""
    return _clock(read_headers(file))


def _position(headers: Headers) -> tuple[float, float] | None:
    """XMP has more digits than EXIF."""
    in_xmp = _dji(headers, "gpslatitude", "latitude"), _dji(headers, "gpslongitude", "gpslongtitude", "longitude")
    in_exif = _gps_degrees(headers, "GPSLatitude"), _gps_degrees(headers, "GPSLongitude")
    is_void = _text(headers.exif.get("GPSStatus")) == "V" or headers.xmp.get("drone-dji:gpsstatus") == "Invalid"
    for latitude, longitude in () if is_void else (in_xmp, in_exif):
        if latitude is None or longitude is None:
            continue
        if (latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    return None


def _gps_degrees(headers: Headers, name: str) -> float | None:
    """An editor may have moved it to XMP, which spells it as 51,24.1419N."""
    value, side = headers.exif.get(name), _text(headers.exif.get(f"{name}Ref"))
    if value is None and (text := headers.xmp.get(f"exif:{name.lower()}")):
        value, side = tuple(text[:-1].split(",")), text[-1]
    parts = [_number(part) for part in (value if isinstance(value, tuple) else [value])]
    if None in parts or side[:1].upper() not in ("N", "S", "E", "W"):
        return None
    degrees = sum(abs(part or 0) / 60**place for place, part in enumerate(parts[:3]))
    return -degrees if side[0].upper() in "SW" else degrees


def _gps_altitude(headers: Headers) -> float | None:
    altitude = _number(headers.exif.get("GPSAltitude"))
    return -altitude if altitude and headers.exif.get("GPSAltitudeRef") in (1, b"\1") else altitude


def _angles(headers: Headers) -> Angles:
    for pattern in _GIMBAL_ANGLES:
        yaw, pitch, roll = (_number(headers.xmp.get(pattern.format(axis))) for axis in _AXES)
        if yaw or pitch or roll:  # a gimbal that reports nothing writes zeros
            return yaw, pitch, roll or 0.0
    # Pix4D's names, which Autel's older firmware has too, are the angles of a body whose camera looks down.
    yaw, pitch, roll = (_number(headers.xmp.get(f"camera:{axis}")) for axis in _AXES)
    origin = headers.xmp.get("xmlns:camera", "") + _text(headers.exif.get("Make"))
    # Others mean something else by them. A FLIR passes on those of any gimbal, however it is mounted.
    if not (_PIX4D.search(origin) and (yaw or pitch or roll)) or "flir:mavversionid" in headers.xmp:
        return None, None, 0.0
    if yaw is None or pitch is None or pitch < -_MAX_BACKWARD_TILT:
        return yaw, None, 0.0
    if not roll:
        return yaw, pitch - 90, 0.0
    top, right, view = Rotation.from_euler("ZYX", (yaw, pitch, roll), degrees=True).as_matrix().T
    return (
        math.degrees(math.atan2(view[1], view[0])),
        math.degrees(math.atan2(-view[2], math.hypot(*view[:2]))),
        math.degrees(math.atan2(right[2], -top[2])),
    )


def _as_shown(angles: Angles, orientation: Any) -> Angles:
    yaw, pitch, roll = angles
    if orientation in _MIRRORED_ORIENTATIONS:  # no attitude gives such a picture
        return None, None, 0.0
    roll = _wrapped(roll + _ROLL_OF_ORIENTATION.get(orientation, 0.0))
    if yaw is not None and pitch is not None and pitch < _NEARLY_DOWN and abs(roll) > 90:  # the same attitude
        return _wrapped(yaw + 180), -180 - pitch, _wrapped(roll + 180)
    return yaw, pitch, roll


def _clock(headers: Headers) -> datetime | None:
    exif, xmp = headers
    original = f"{_text(exif.get('DateTimeOriginal'))}.{_text(exif.get('SubsecTimeOriginal'))}"
    for text in original, xmp.get("xmp:createdate", ""), _text(exif.get("DateTime")):
        if found := _TIME.match(text):
            year, month, day, hour, minute, second = map(int, found.groups()[:6])
            with suppress(ValueError):
                return datetime(year, month, day, hour, minute, second, int((found[7] or "").ljust(6, "0")[:6]))
    return None


def _dji(headers: Headers, *names: str) -> float | None:
    return _first(*(_number(headers.xmp.get(f"{prefix}:{name}")) for prefix in _DJI_PREFIXES for name in names))


def _first(*numbers: float | None) -> float | None:
    return next((number for number in numbers if number is not None), None)


def _number(value: Any) -> float | None:
    """XMP may have a fraction or a decimal comma."""
    try:
        above, _, below = value.replace(",", ".").partition("/") if isinstance(value, str) else (value, "", "")
        number = float(above) / float(below or 1)
    except (TypeError, ValueError, ArithmeticError):
        return None
    return number if math.isfinite(number) else None


def _text(value: object) -> str:
    text = value.decode("ascii", "replace") if isinstance(value, bytes) else value
    return text.partition("\0")[0].strip() if isinstance(text, str) else ""


def _wrapped(degrees: float) -> float:
    return math.remainder(degrees, 360)
