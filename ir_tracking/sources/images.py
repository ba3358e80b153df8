"""A folder with one file a frame."""

from __future__ import annotations

import re
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, SourceError
from ir_tracking.core.tracker import ASSUMED_RATE
from ir_tracking.sources.source import Source

_SUFFIXES = {".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff"}


def list_images(folder: Path) -> list[Path]:
    """The folder's pictures in natural order, so that 2.png comes before 10.png."""
    files = [file for file in folder.iterdir() if file.suffix.lower() in _SUFFIXES and not file.name.startswith(".")]
    return sorted(files, key=_natural_key)


def open_images(files: list[Path]) -> Source:
    return Source(files[0].parent.name, lambda: map(_read_image, files), len(files), ASSUMED_RATE, files=files)


def _natural_key(file: Path) -> list[int | str]:
    parts = re.split(r"([0-9]+)", file.name.lower())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


def _read_image(file: Path) -> Array:
    try:
        image = cv2.imdecode(np.fromfile(file, np.uint8), cv2.IMREAD_ANYDEPTH | cv2.IMREAD_ANYCOLOR)
    except OSError as error:
        raise SourceError(f"cannot read {file}: {error.strerror}") from None
    except cv2.error:
        image = None
    if image is None:
        raise SourceError(f"{file} is damaged, or is no PNG, JPEG, BMP or TIFF picture")
    return image
