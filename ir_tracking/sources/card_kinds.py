"""Tell a card's thermal videos and photographs from its other files."""

from __future__ import annotations

import re
from enum import Enum, auto
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, InputError
from ir_tracking.core.files import first_bytes
from ir_tracking.sources.cameras import CAMERA_SUFFIXES
from ir_tracking.sources.frames.folder import IMAGE_SUFFIXES
from ir_tracking.sources.opening import open_source
from ir_tracking.sources.video.opening import VIDEO_SUFFIXES


class Kind(Enum):
    VIDEO = auto()
    PHOTOGRAPH = auto()


_PICTURE_SUFFIXES = {*IMAGE_SUFFIXES, ".rjpg", ".rjpeg"}
_OTHER_FILES = {
    ".lrf": "a small copy of a video",
    ".lrv": "a small copy of a video",
    ".thm": "a thumbnail",
    ".scr": "a thumbnail",
    ".srt": "subtitles of no video that is searched",
    ".dng": "a raw photograph from the visible camera",
}
_THERMAL_WORDS = re.compile(r"(?<![a-z])(irx|ir|thrm|therm|thermal|infrared|lwir|flir)(?![a-z])")
# A camera's letter follows its counter. A mission may add a waypoint's name after it, and a copy its own number.
_CAMERA_LETTER = re.compile(r"\d_([trvwzsd])(?![a-z0-9])")
_LAST_LETTER = re.compile(r"_([tr])$")
_VISIBLE_CAMERAS = {
    "v": "from the visible camera",
    "d": "from the visible camera",
    "w": "from the wide camera",
    "z": "from the zoom camera",
    "s": "a copy of the controller's screen, with the cameras side by side",
}
_CAMERA_NAME = re.compile(r"dji_|.*\d{4}_[a-z]$")
_AUTEL_VISIBLE = re.compile(r"max_\d+")
_SENSOR_SHAPE = 1.25  # 640 x 512 and its multiples, which no visible camera has
_LARGEST_THERMAL = 1280 * 1024
_GREY = 6  # levels between a pixel's channels
_COLOUR_BITS = 4
_PALETTE_COLOURS, _PALETTE_SHARE = 96, 0.97  # a palette is a line through the colours, and a scene a cloud
_HINT = "; name the file to search it"


def kind_of(file: Path) -> Kind | None:
    """By its suffix."""
    suffix = file.suffix.lower()
    if suffix in _PICTURE_SUFFIXES:
        return Kind.PHOTOGRAPH
    return Kind.VIDEO if suffix in VIDEO_SUFFIXES or suffix in CAMERA_SUFFIXES else None


def kind_of_named(file: Path) -> Kind:
    """A file that the user named is footage, whatever its suffix."""
    try:
        return kind_of(file) or (Kind.PHOTOGRAPH if first_bytes(file).startswith(b"\xff\xd8") else Kind.VIDEO)
    except OSError:
        return Kind.VIDEO


def reason_to_skip(file: Path) -> str:
    """Empty for what may be thermal footage, since to skip that would be a false all-clear."""
    kind, name = kind_of(file), file.stem.lower()
    if not kind:
        return _OTHER_FILES.get(file.suffix.lower(), "neither a video nor a photograph")
    letter = found[1] if (found := _CAMERA_LETTER.search(name) or _LAST_LETTER.search(name)) else ""
    if letter in _VISIBLE_CAMERAS and _CAMERA_NAME.match(name):
        return _VISIBLE_CAMERAS[letter] + _HINT
    if letter in ("t", "r") or _THERMAL_WORDS.search(name) or file.suffix.lower() in CAMERA_SUFFIXES:
        return ""
    if _AUTEL_VISIBLE.match(name):
        return _VISIBLE_CAMERAS["v"] + _HINT
    return f"in colour and larger than a thermal camera's pictures{_HINT}" if _looks_visible(file, kind) else ""


def _looks_visible(file: Path, kind: Kind) -> bool:
    try:
        if kind is Kind.PHOTOGRAPH:
            reduction, image = 8, cv2.imdecode(np.fromfile(file, np.uint8), cv2.IMREAD_REDUCED_COLOR_8)
        else:
            reduction, image = 1, next((sample.image for _, sample in open_source(file).read()), None)
    except (InputError, OSError, cv2.error):
        return False
    if image is None or image.ndim < 3 or image.dtype != np.uint8:
        return False
    short, long = sorted(side * reduction for side in image.shape[:2])
    if short * long <= _LARGEST_THERMAL or abs(long / short - _SENSOR_SHAPE) < 0.01:
        return False
    return _has_natural_colours(image)


def _has_natural_colours(image: Array) -> bool:
    """Neither grey nor in a palette, in which a colour follows from its brightness."""
    colours = image[:: max(len(image) // 96, 1), :: max(image.shape[1] // 96, 1)].reshape(-1, 3)
    return bool(np.median(np.ptp(colours, axis=1)) > _GREY)
