"""Boxes that are not in pixels. Whether they give a corner or a centre is not known, so they are refused."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from ir_tracking.core import Box, SourceError
from ir_tracking.sources.labels.rows import is_heading, is_number, split_rows

_TRIED_ROWS = 100
_YOLO_COLUMNS = range(5, 8)  # with a score and a track's id, or without
_OVERHANG = 1.5  # frames that a box in fractions may reach


def refuse_yolo_rows(file: Path, text: str) -> None:
    rows = [fields for _, fields in islice(split_rows(text), _TRIED_ROWS)]
    if rows and not is_heading(rows[0]) and all(map(_is_yolo_row, rows)):
        raise SourceError(
            f"{file} has YOLO's rows, of a class and a box in fractions of the picture, which name no frame; "
            "write each as frame, id, x, y, w, h, with frames from 1 and the top-left corner in pixels"
        )


def refuse_fractions(file: Path, boxes: Iterable[Box | None]) -> None:
    is_any_under_a_pixel = False
    for box in filter(None, boxes):
        if max(box) > _OVERHANG:
            return
        is_any_under_a_pixel |= min(box.w, box.h) < 1
    if is_any_under_a_pixel:
        raise SourceError(
            f"{file} has its boxes in fractions of the frame; multiply them by its width and height, "
            "so that x, y, w, h are the top-left corner and the size in pixels"
        )


def _is_yolo_row(fields: list[str]) -> bool:
    if len(fields) not in _YOLO_COLUMNS or not all(map(is_number, fields)):
        return False
    kind, x, y, w, h = (float(field.replace(",", ".")) for field in fields[:5])
    return kind.is_integer() and 0 < x < 1 and 0 < y < 1 and 0 < w <= 1 and 0 < h <= 1
