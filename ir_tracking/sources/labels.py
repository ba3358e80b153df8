"""Label files: one box a line, however an editor or a spreadsheet saved them."""

from __future__ import annotations

import codecs
import csv
import json
import math
import re
from pathlib import Path

from ir_tracking.core import Box, SourceError

MAX_LABEL_BYTES = 64 * 2**20
MAX_LINE_LENGTH = 2000
MAX_PIXELS = 1e9

_NUMBER = re.compile(r"[+-]?(([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]+)?|nan)", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|#{4,}$)")  # but not a spreadsheet's #N/A, #DIV/0! or #####
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9],[0-9]{3}")
_COLUMN_NAMES = {
    "x": ("x", "x1", "xmin", "left"),
    "y": ("y", "y1", "ymin", "top"),
    "w": ("w", "width"),
    "h": ("h", "height"),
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
    rows = [(number, _split(line)) for number, line in enumerate(read_text(file).splitlines(), 1)]
    rows = [(number, fields) for number, fields in rows if fields and not _COMMENT.match(fields[0])]
    commas_are_decimal = any(
        "," in field and _NUMBER.fullmatch(field) and not _MAYBE_THOUSANDS.fullmatch(field)
        for _, fields in rows
        for field in fields
    )
    labels: list[Box | None] = []
    columns = _CORNER_COLUMNS if has_corners else _PLAIN_COLUMNS
    for number, fields in rows:
        try:
            if not labels and _is_heading(fields):
                columns = _columns_of(fields) or columns
            else:
                if len(fields) == len(columns):
                    fields = [field for field, column in zip(fields, columns, strict=True) if column]
                elif "" in columns:
                    raise ValueError(f"found {len(fields)} values under a header of {len(columns)}")
                labels.append(_box([_number(field, commas_are_decimal) for field in fields], columns))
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
            labels.append(_box([_number(field, commas_are_decimal=False) for field in fields], _PLAIN_COLUMNS))
        except ValueError as error:
            raise SourceError(f"{file}, frame {index}: {error}") from None
    return labels


def read_text(file: Path) -> str:
    if file.exists() and not file.is_file():
        raise SourceError(f"{file} is a folder or a device; it must be a text file")
    if file.stat().st_size > MAX_LABEL_BYTES:
        raise SourceError(f"{file} is too large; a label file may have at most {MAX_LABEL_BYTES // 2**20} MB")
    data = file.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"  # a legacy code page differs only in a title's letters, which do not matter
    return data.decode(encoding, "replace").translate({0xFEFF: None, 0x1A: None, 0x2212: "-"})


def _split(line: str) -> list[str]:
    if len(line) > MAX_LINE_LENGTH:
        return [line[:20] + "..."]
    words = line.split()
    if len(words) in (4, 8) and all(map(_NUMBER.fullmatch, words)):
        return words
    separator = next((mark for mark in ";\t|," if mark in line.strip()), " ")
    cells = next(csv.reader([line.strip().replace("\0", "?")], delimiter=separator, skipinitialspace=True), [])
    fields = [cell.strip() for cell in cells]
    if separator == "\t":  # as in "1,<tab>2,<tab>3,<tab>4"
        fields = [field.rstrip(",") for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    while fields and not fields[0]:
        fields.pop(0)
    return fields


def _is_heading(fields: list[str]) -> bool:
    """Mostly words. A first row with one slip in it is not dropped, as that would shift every label."""
    if len(fields) > 1 and len(set(fields)) == 1:  # such as N/A four times
        return False
    words = [word for field in fields for word in field.split()]
    return 2 * sum(bool(re.match(r"[\[(+-]*([0-9.]|nan$)", word, re.IGNORECASE)) for word in words) <= len(words)


def _columns_of(header: list[str]) -> list[str] | None:
    """What each column holds, with "" for one that is no part of the box."""
    columns = [_COLUMN_OF.get(re.sub(r"\(.*\)|[\W_]", "", name.lower()), "") for name in header]
    return columns if sum(map(bool, columns)) == 4 else None


def _number(field: str, commas_are_decimal: bool) -> float:
    if not _NUMBER.fullmatch(field):
        raise ValueError(f"{field[:30]!r} is not a number; write NaN where the target is absent")
    if "," in field and not commas_are_decimal:
        raise ValueError(
            f"{field!r} may be {field.replace(',', '')} or {field.replace(',', '.')}; write it as one of them"
        )
    value = float(field.replace(",", "."))
    if abs(value) > MAX_PIXELS:
        raise ValueError(f"{field[:30]!r} is too large to be a number of pixels")
    return value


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
        box = _box_from_columns(dict(zip(filter(None, columns), numbers, strict=True)))
    return box if box.w > 0 and box.h > 0 else None


def _box_from_columns(values: dict[str, float]) -> Box:
    match values:
        case {"x": x, "y": y, "w": w, "h": h}:
            return Box(x, y, w, h)
        case {"x": x, "y": y, "right": right, "bottom": bottom}:
            return Box(x, y, right - x, bottom - y)
        case {"centre_x": x, "centre_y": y, "w": w, "h": h}:
            return Box.around(x, y, w, h)
    raise ValueError(f"the header's columns ({', '.join(values)}) do not make a box; use x, y, w, h")
