"""A folder with one file a frame."""

from __future__ import annotations

from pathlib import Path

from ir_tracking.core import Array, FrameError, SourceError
from ir_tracking.core.tracker import ASSUMED_RATE
from ir_tracking.imaging.compressed import decode_compressed
from ir_tracking.sources.folders import visible_entries
from ir_tracking.sources.source import Source

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff")
MAX_IMAGE_BYTES = 2**30

_PREVIEWS = ("folder.jpg", "thumbnail.jpg", "thumbnail.png", "preview.jpg", "preview.png")


def list_images(folder: Path) -> list[Path]:
    """The folder's pictures in natural order, so that 2.png comes before 10.png."""
    return [
        file
        for file in visible_entries(folder)
        if (name := file.name.lower()).endswith(IMAGE_SUFFIXES) and name not in _PREVIEWS
    ]


def open_images(files: list[Path]) -> Source:
    return Source(files[0].parent.name, lambda: map(_read_image, files), len(files), ASSUMED_RATE, files=files)


def _read_image(file: Path) -> Array:
    try:
        if file.stat().st_size > MAX_IMAGE_BYTES:
            raise SourceError(f"{file} is too large; a frame's file may have at most {MAX_IMAGE_BYTES // 2**20} MB")
        return decode_compressed(file.read_bytes())
    except OSError as error:
        raise SourceError(f"cannot read {file}: {error.strerror}") from None
    except FrameError as error:
        raise SourceError(f"{file} is damaged or unusable: {error}") from None
