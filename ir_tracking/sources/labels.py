"""The labels of one target: one box a line."""

from __future__ import annotations

import json
import math
from pathlib import Path

from ir_tracking.core import Box, SourceError
from ir_tracking.sources.rows import has_decimal_commas, is_heading, plain_name, read_text, split_rows, to_number

_ADVICE = "; write NaN where the target is absent"
_COLUMN_NAMES = {
    "x": ("x", "x1", "xmin", "left", "bbleft"),
    "y": ("y", "y1", "ymin", "top", "bbtop"),
    "w": ("w", "width", "bbwidth"),
    "h": ("h", "height", "bbheight"),
    "right": ("x2", "xmax", "right"),
    "bottom": ("y2", "ymax", "bottom"),
    "centre_x": ("cx", "xc", "xcenter", "centerx", "centrex"),
    "centre_y": ("cy", "yc", "ycenter", "centery", "centrey"),
}
_COLUMN_OF = {name: column for column, names in _COLUMN_NAMES.items() for name in names}
_PLAIN_COLUMNS, _CORNER_COLUMNS = ["x", "y", "w", "h"], ["x", "y", "right", "bottom"]


def read_labels(file: Path, has_corners: bool = False) -> list[Box | None]:
    """Read a box for each frame: x, y, w, h (or two corners), or the four corners of a polygon.

    A row of NaN or with no area gives None. Blank lines, `#` comments and a title or header are passed over.
    """
    rows = list(split_rows(read_text(file)))
    commas_are_decimal = has_decimal_commas(rows)
    labels: list[Box | None] = []
    columns = _CORNER_COLUMNS if has_corners else _PLAIN_COLUMNS
    for number, fields in rows:
        try:
            if not labels and is_heading(fields):
                columns = box_columns(fields) or columns
            else:
                if len(fields) == len(columns):
                    fields = [field for field, column in zip(fields, columns, strict=True) if column]
                elif "" in columns:
                    raise ValueError(f"found {len(fields)} values under a header of {len(columns)}")
                labels.append(_box([to_number(field, commas_are_decimal, _ADVICE) for field in fields], columns))
        except ValueError as error:
            raise SourceError(f"{file}, line {number}: {error}") from None
    if not labels:
        raise SourceError(f"{file} holds no boxes; it needs a line of x, y, w, h for each frame")
    return labels


def read_json_labels(file: Path) -> list[Box | None]:
    """Anti-UAV's: `gt_rect` has x, y, w, h for each frame, and `exist` has 0 where the target is absent."""
    text = read_text(file)
    try:
        content = json.loads(text, parse_int=float)
    except (ValueError, RecursionError) as error:
        raise SourceError(f"{file} is not JSON: {error}") from None
    rows = content.get("gt_rect") if isinstance(content, dict) else None
    if not isinstance(rows, list) or not rows:
        raise SourceError(f"{file} holds no boxes; it needs a list gt_rect, with x, y, w, h for each frame")
    present = content.get("exist", [1] * len(rows))
    if not isinstance(present, list) or len(present) != len(rows):
        raise SourceError(f"{file}: exist must have a 0 or a 1 for each of the {len(rows)} entries of gt_rect")
    labels: list[Box | None] = []
    for index, (row, is_present) in enumerate(zip(rows, present, strict=True)):
        try:
            fields = map(str, row if isinstance(row, list) else [row]) if is_present and row else ()
            labels.append(_box([to_number(field, False, _ADVICE) for field in fields], _PLAIN_COLUMNS))
        except ValueError as error:
            raise SourceError(f"{file}, frame {index}: {error}") from None
    return labels


def box_columns(header: list[str]) -> list[str] | None:
    """What each column holds, with "" for one that is no part of the box."""
    columns = [_COLUMN_OF.get(plain_name(name), "") for name in header]
    return columns if sum(map(bool, columns)) == 4 else None


def _box(numbers: list[float], columns: list[str]) -> Box | None:
    if all(map(math.isnan, numbers)) or numbers == [0]:  # a lone 0 is VOT's "unknown"
        return None
    if len(numbers) not in (4, 8):
        raise ValueError(f"found {len(numbers)} numbers; a box has 4 (x, y, w, h) and a polygon 8")
    if any(map(math.isnan, numbers)):
        return None
    if len(numbers) == 8:
        xs, ys = numbers[::2], numbers[1::2]
        box = Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
    else:
        box = box_from_columns(dict(zip(filter(None, columns), numbers, strict=True)))
    return box if box.w > 0 and box.h > 0 else None


def box_from_columns(values: dict[str, float]) -> Box:
    match values:
        case {"x": x, "y": y, "w": w, "h": h}:
            return Box(x, y, w, h)
        case {"x": x, "y": y, "right": right, "bottom": bottom}:
            return Box(x, y, right - x, bottom - y)
        case {"centre_x": x, "centre_y": y, "w": w, "h": h}:
            return Box.around(x, y, w, h)
    raise ValueError(f"the header's columns ({', '.join(values)}) do not make a box; use x, y, w, h")
