"""A pose as a Mavic 3T writes it: in a video's subtitles, and in a photograph's XMP and EXIF."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence

import cv2

from ir_tracking.core import Array
from ir_tracking.geometry.drone_pose import DronePose

_MAKE, _MODEL = "DJI", "M3T"
_ASCII, _SHORT, _LONG, _RATIONAL = 2, 3, 4, 5  # TIFF's types
_Field = tuple[int, int, bytes]  # type, count and value


def subtitles(poses: Sequence[DronePose], rate: float) -> str:
    """A cue for each frame."""
    cues = []
    for number, pose in enumerate(poses, 1):
        assert pose.clock
        start, end = int((number - 1) * 1000 / rate), int(number * 1000 / rate)
        cues += [
            str(number),
            f"{_cue_time(start)} --> {_cue_time(end)}",
            f'<font size="28">FrameCnt: {number}, DiffTime: {end - start}ms',
            pose.clock.isoformat(" ", "milliseconds"),
            f"[focal_len: {pose.focal_length:.2f}] [dzoom_ratio: {pose.zoom:.2f}], "
            f"[latitude: {pose.latitude:.6f}] [longitude: {pose.longitude:.6f}] "
            f"[rel_alt: {pose.height:.3f} abs_alt: {pose.altitude:.3f}] "
            f"[gb_yaw: {pose.yaw:.1f} gb_pitch: {pose.pitch:.1f} gb_roll: {pose.roll:.1f}] </font>",
            "",
        ]
    return "\n".join([*cues, ""])


def photograph(picture: Array, pose: DronePose) -> bytes:
    """A JPEG with no raw counts."""
    jpeg = cv2.imencode(".jpg", cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR), [cv2.IMWRITE_JPEG_QUALITY, 92])[1].tobytes()
    bodies = b"Exif\0\0" + _exif(pose), b"http://ns.adobe.com/xap/1.0/\0" + _xmp(pose).encode()
    return jpeg[:2] + b"".join(struct.pack(">HH", 0xFFE1, len(body) + 2) + body for body in bodies) + jpeg[2:]


def _cue_time(milliseconds: int) -> str:
    seconds = milliseconds // 1000
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02},{milliseconds % 1000:03}"


def _xmp(pose: DronePose) -> str:
    values = {
        "ImageSource": "InfraredCamera",
        "GpsStatus": "Normal",
        "GpsLatitude": f"{pose.latitude:+.9f}",
        "GpsLongitude": f"{pose.longitude:+.9f}",
        "AbsoluteAltitude": f"{pose.altitude:+.3f}",
        "RelativeAltitude": f"{pose.height:+.3f}",
        "GimbalRollDegree": f"{pose.roll:+.2f}",
        "GimbalYawDegree": f"{pose.yaw:+.2f}",
        "GimbalPitchDegree": f"{pose.pitch:+.2f}",
        "DroneModel": _MODEL,
    }
    attributes = "".join(f'\n drone-dji:{name}="{value}"' for name, value in values.items())
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description rdf:about="DJI Meta Data" xmlns:tiff="http://ns.adobe.com/tiff/1.0/"'
        ' xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:drone-dji="http://www.dji.com/drone-dji/1.0/"'
        f' xmp:CreateDate="{pose.clock:%Y-%m-%dT%H:%M:%S}" tiff:Make="{_MAKE}" tiff:Model="{_MODEL}"{attributes}>'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    )


def _exif(pose: DronePose) -> bytes:
    """The exposure's and the position's directories come first, so that the main one can point to them."""
    taken = _text(f"{pose.clock:%Y:%m:%d %H:%M:%S}")
    focal_length = _SHORT, 1, struct.pack("<H", round(pose.focal_length or 0))
    exposure = _directory({0x9003: taken, 0xA405: focal_length}, exposure_at := 8)
    latitude = {1: _text("NS"[pose.latitude < 0]), 2: _angle(pose.latitude)}
    longitude = {3: _text("EW"[pose.longitude < 0]), 4: _angle(pose.longitude)}
    position = _directory(latitude | longitude, position_at := exposure_at + len(exposure))
    pointers = {tag: (_LONG, 1, struct.pack("<I", at)) for tag, at in ((0x8769, exposure_at), (0x8825, position_at))}
    main = _directory({0x10F: _text(_MAKE), 0x110: _text(_MODEL)} | pointers, main_at := position_at + len(position))
    return struct.pack("<2sHI", b"II", 42, main_at) + exposure + position + main


def _directory(fields: Mapping[int, _Field], offset: int) -> bytes:
    entries, long_values = struct.pack("<H", len(fields)), b""
    for tag, (kind, count, value) in fields.items():
        value_at = offset + 6 + 12 * len(fields) + len(long_values)
        entries += struct.pack("<HHI4s", tag, kind, count, value if len(value) <= 4 else struct.pack("<I", value_at))
        long_values += value if len(value) > 4 else b""
    return entries + bytes(4) + long_values


def _text(text: str) -> _Field:
    return _ASCII, len(text) + 1, text.encode() + b"\0"


def _angle(degrees: float) -> _Field:
    minutes, rest = divmod(round(abs(degrees) * 36_000_000), 600_000)
    return _RATIONAL, 3, struct.pack("<6I", minutes // 60, 1, minutes % 60, 1, rest, 10_000)
