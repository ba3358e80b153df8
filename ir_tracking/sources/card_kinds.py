"""Tell a card's thermal videos and photographs from its other files."""

from __future__ import annotations

import re
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, InputError
from ir_tracking.core.files import first_bytes
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.sources.cameras import CAMERA_SUFFIXES
from ir_tracking.sources.frames.folder import IMAGE_SUFFIXES
from ir_tracking.sources.frames.headers import JPEG_START
from ir_tracking.sources.kinds import open_file
from ir_tracking.sources.telemetry.cues import states_iso
from ir_tracking.sources.telemetry.lenses import has_thermal_shape
from ir_tracking.sources.telemetry.opening import first_cue
from ir_tracking.sources.telemetry.subtitles import SUBTITLE_SUFFIXES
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
    **dict.fromkeys(SUBTITLE_SUFFIXES, "subtitles of no video that is searched"),
    ".dng": "a raw photograph from the visible camera",
}
_THERMAL_WORDS = re.compile(r"(?<![a-z])(irx|ir|thrm|therm|thermal|infrared|lwir|flir)(?![a-z])")
# A camera's letter follows its counter. A mission may add a waypoint's name after it, and a copy its own number.
_CAMERA_LETTER = re.compile(r"\d_([trvwzsd]|wide|zoom|scrn)(?![a-z0-9])")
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
_LARGEST_THERMAL = 1280 * 1024
_GREY = 6  # levels between a pixel's channels
_OFF_PALETTE = 1 / 3  # of the colours' strength, by which compression moves them from a palette's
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
        return kind_of(file) or (Kind.PHOTOGRAPH if first_bytes(file).startswith(JPEG_START) else Kind.VIDEO)
    except OSError:
        return Kind.VIDEO


def reason_to_skip(file: Path) -> str:
    """Empty for what may be thermal footage, since to skip that would be a false all-clear."""
    kind, name = kind_of(file), file.stem.lower()
    if not kind:
        return _OTHER_FILES.get(file.suffix.lower(), "neither a video nor a photograph")
    if file.suffix.lower() in (".tif", ".tiff") and _is_map(file):
        return "a map or a terrain model, and no photograph"
    if (letter := _camera_letter(name)) in _VISIBLE_CAMERAS and _CAMERA_NAME.match(name):
        return _VISIBLE_CAMERAS[letter] + _HINT
    if _has_thermal_name(file) or file.suffix.lower() in CAMERA_SUFFIXES:
        return ""
    if _AUTEL_VISIBLE.match(name):
        return _VISIBLE_CAMERAS["v"] + _HINT
    if (image := _picture_if_large(file, kind)) is None:
        return ""
    if kind is Kind.VIDEO and states_iso(first_cue(file)[1]):  # by night its pictures have no colour
        return _VISIBLE_CAMERAS["v"] + _HINT
    return f"in colour and larger than a thermal camera's pictures{_HINT}" * _has_natural_colours(image)


def may_be_of_thermal_video(subtitles: Path) -> bool:
    """By their name, or by a DJI's name with no camera's letter and cues with no ISO."""
    name = subtitles.stem.lower()
    is_plain = name.startswith("dji_") and not _camera_letter(name)
    return _has_thermal_name(subtitles) or (is_plain and not states_iso(first_cue(subtitles)[1]))


def _has_thermal_name(file: Path) -> bool:
    return _camera_letter(name := file.stem.lower()) in ("t", "r") or bool(_THERMAL_WORDS.search(name))


def _camera_letter(name: str) -> str:
    return found[1][0] if (found := _CAMERA_LETTER.search(name) or _LAST_LETTER.search(name)) else ""


def _is_map(file: Path) -> bool:
    with suppress(Exception):  # whatever is wrong with the file, the search reports it
        import tifffile

        with tifffile.TiffFile(file) as tiff:
            return bool(tiff.is_geotiff)
    return False


def _picture_if_large(file: Path, kind: Kind) -> Array | None:
    """Its first, if that has a visible camera's size and shape."""
    image: Array | None
    try:
        if kind is Kind.PHOTOGRAPH:
            reduction, image = 8, cv2.imdecode(np.fromfile(file, np.uint8), cv2.IMREAD_REDUCED_COLOR_8)
        else:
            reduction, image = 1, next(open_file(file, lambda: False)(), None)
    except (InputError, OSError, cv2.error):
        return None
    if image is None or image.ndim < 3 or image.dtype != np.uint8:
        return None
    is_large = image[..., 0].size * reduction**2 > _LARGEST_THERMAL
    return image if is_large and not has_thermal_shape(image.shape[:2]) else None


def _has_natural_colours(image: Array) -> bool:
    """Neither grey nor in a palette, in which a colour follows from its brightness."""
    some = np.ascontiguousarray(image[:: max(len(image) // 96, 1), :: max(image.shape[1] // 96, 1)])
    by_brightness = some.reshape(-1, 3)[np.argsort(cv2.cvtColor(some, cv2.COLOR_BGR2GRAY), axis=None)].astype(float)
    strength = np.median(np.ptp(by_brightness, axis=1))
    scatter = np.quantile(np.abs(by_brightness - np.roll(by_brightness, 16, axis=0)).max(axis=1), 0.75)
    return bool(strength > _GREY and scatter > _OFF_PALETTE * strength and PaletteWatch().levels(some) is None)
