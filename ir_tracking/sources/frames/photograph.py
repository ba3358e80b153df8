"""A thermal photograph as a picture of intensity."""

from __future__ import annotations

from numbers import Real
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, Frame, SourceError
from ir_tracking.core.files import first_bytes, naming_faults
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.sources.frames.folder import read_image
from ir_tracking.sources.frames.headers import JPEG_START, jpeg_segments, read_headers
from ir_tracking.sources.video.display import Orientation

_RAW_SEGMENTS = 0xE3, 0xE4  # APP3, and the Zenmuse XT S's APP4
_BASELINE, _HUFFMAN_TABLES = 0xC0, 0xC4
_SECTOR = 512  # bytes
_SENSORS = {2 * width * height: (height, width) for width, height in ((640, 512), (1280, 1024))}  # by their bytes
_ORIENTATIONS: dict[object, Orientation] = {  # by EXIF's number
    number: Orientation(number > 4, x_step, y_step)
    for number, (x_step, y_step) in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)] * 2, 1)
}
_MAX_ZOOM = 32.0
_MAX_SHIFT = 0.03  # of the width
_MIN_LIKENESS = 0.6  # the correlation of two pictures' edges, from which they show the same
_CHROMA_NOISE = 40  # levels, by which compression may part the channels of a grey
_MIN_REDNESS = 3  # times any other hue, which compression makes at the edges of red


def read_photograph(file: Path) -> Array:
    """2-D, in the pixels of the picture as a viewer shows it: DJI's raw counts, or else the picture's own levels."""
    with naming_faults(file):
        is_jpeg = file.is_file() and first_bytes(file).startswith(JPEG_START)
    image = read_image(file, ignores_orientation=is_jpeg)  # OpenCV overlooks EXIF that comes after XMP
    if _has_blank_sector(file):
        raise SourceError(f"{file} is damaged: a part of its picture's data is blank, as from a faulty card")
    exif = read_headers(file).exif
    orientation = _ORIENTATIONS.get(exif.get("Orientation") if is_jpeg else None, Orientation())
    return orientation.apply(_intensity(image, _raw_counts(file), _zooms(exif.get("DigitalZoomRatio"))))


def _intensity(image: Array, raw_counts: list[Array], zooms: list[float]) -> Array:
    for counts in raw_counts:
        for zoom in zooms:
            if (fitted := _fitted(counts, image, zoom)) is not None:
                return fitted
    if _is_tinted(image):
        return (2 * image[..., 2].astype(np.int16) - image[..., 1]).clip(0).astype(np.uint16)
    return Frame(image, PaletteWatch()).pixels


def _has_blank_sector(file: Path) -> bool:
    """A decoder would make up the rest of the picture. Zeros are data only in a flat one with its own code tables."""
    with naming_faults(file), file.open("rb") as stream:
        tables = b"".join(jpeg_segments(stream, _HUFFMAN_TABLES))
        scan = stream.read().partition(b"\xff\xd9")[0] if list(jpeg_segments(stream, _BASELINE)) else b""
    return b"\xff" * _SECTOR in scan or (bytes(_SECTOR) in scan and not _may_code_as_zeros(tables))


def _may_code_as_zeros(tables: bytes) -> bool:
    """Whether the first code for the brightness's AC terms ends a block."""
    while len(tables) > 17 and tables[0] != 0x10:
        tables = tables[17 + sum(tables[1:17]) :]
    return tables[17:18] == b"\0"


def _raw_counts(file: Path) -> list[Array]:
    with naming_faults(file), file.open("rb") as stream:
        joined = [b"".join(jpeg_segments(stream, marker)) for marker in _RAW_SEGMENTS]
    return [np.frombuffer(raw, "<u2").reshape(_SENSORS[len(raw)]) for raw in joined if len(raw) in _SENSORS]


def _is_tinted(image: Array) -> bool:
    """Whether it goes from black through white to red. A person may be all the red there is, so every pixel counts."""
    if image.ndim != 3 or image.dtype != np.uint8:
        return False
    blue, green, red = cv2.split(image)[:3]
    others = cv2.max(cv2.absdiff(blue, green), cv2.subtract(green, red))
    return bool(cv2.subtract(red, green).max() > max(_CHROMA_NOISE, _MIN_REDNESS * int(others.max())))


def _zooms(stated: object) -> list[float]:
    """Whether the counts are zoomed as the picture is, the file does not say."""
    return [1.0, float(stated)] if isinstance(stated, Real) and 1 < float(stated) <= _MAX_ZOOM else [1.0]


def _fitted(counts: Array, image: Array, zoom: float) -> Array | None:
    """The counts in the picture's pixels, or None if they show something else.

    Some cameras take the two a moment apart, so that in flight they differ by a few pixels.
    """
    height, width = counts.shape
    if image.shape[0] * width != image.shape[1] * height:
        return None
    top, left = (round(side * (1 - 1 / zoom) / 2) for side in counts.shape)
    counts = counts[top : height - top, left : width - left]
    ours, theirs = _edges(counts), _edges(cv2.resize(image, counts.shape[::-1], interpolation=cv2.INTER_AREA))
    reach = round(_MAX_SHIFT * counts.shape[1]) + 1
    likenesses = cv2.matchTemplate(ours, theirs[reach:-reach, reach:-reach], cv2.TM_CCOEFF_NORMED)
    _, likeness, _, (x, y) = cv2.minMaxLoc(likenesses)
    if not (likeness >= _MIN_LIKENESS and theirs.any()):
        return None
    shifted = np.pad(counts, reach, "reflect")[y : y + counts.shape[0], x : x + counts.shape[1]]
    return cv2.resize(shifted, image.shape[1::-1], interpolation=cv2.INTER_LINEAR)


def _edges(image: Array) -> Array:
    """They lie in the same places whatever the palette."""
    smooth = cv2.GaussianBlur(np.atleast_3d(image).astype(np.float32), (0, 0), 1)
    squares = sum(np.square(cv2.Sobel(smooth, -1, *order)) for order in ((1, 0), (0, 1)))
    strength = np.atleast_3d(squares).sum(axis=2) ** 0.25
    return strength - cv2.blur(strength, (15, 15))
