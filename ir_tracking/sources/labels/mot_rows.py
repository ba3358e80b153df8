"""The rows of MOTChallenge's files: frame, id, x, y, w, h, and then perhaps a score and a class."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import Box, SourceError, Status
from ir_tracking.core.files import read_text
from ir_tracking.sources.labels.columns import (
    ADVICE,
    FRAME_NAMES,
    box_columns,
    box_from_columns,
    is_meant_as_header,
    uncommented,
)
from ir_tracking.sources.labels.fractions import refuse_fractions, refuse_yolo_rows
from ir_tracking.sources.labels.rows import (
    has_decimal_commas,
    is_heading,
    is_number,
    plain_name,
    split_rows,
    to_number,
)

MAX_ROWS = 2_000_000
UNKNOWN = -1.0  # what the format has in a column that it does not use
PLAIN_COLUMNS = ("frame", "id", "x", "y", "w", "h", "score", "class", "", "")

_MIN_COLUMNS = 6
_COLUMN_NAMES = {
    "frame": FRAME_NAMES,
    "id": ("id", "track", "trackid", "target", "targetid", "objectid", "objid", "identity"),
    "score": ("score", "conf", "confidence", "flag", "notignored"),
    "class": ("class", "classid", "classname", "cls", "category", "label"),
    "stamp": ("stamp",),
    "status": ("status",),
}
_COLUMN_OF = {name: column for column, names in _COLUMN_NAMES.items() for name in names}
_DOTTED_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_FORMAT = "a row is frame, id, x, y, w, h, and up to four more"


class Row(NamedTuple):
    line: int
    frame: int  # from 0
    id: str
    box: Box | None  # None where it has no area
    score: float | None
    label: str


def read_rows(file: Path) -> Iterator[Row]:
    """A header may name the columns, in any order. Our own tracks.csv is read too, with its frames from 0."""
    text = uncommented(read_text(file))
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise SourceError(f"{file} is too long; a file of boxes may have at most {MAX_ROWS:,} lines")
    refuse_yolo_rows(file, text)
    refuse_fractions(file, (row.box for row in _rows(file, text)))
    return _rows(file, text)


def _rows(file: Path, text: str) -> Iterator[Row]:
    may_have_commas = "," in text and any(mark in text for mark in ';\t| "')
    commas_are_decimal = may_have_commas and has_decimal_commas(split_rows(text))
    columns, title, heading, has_begun, counts_from_0 = None, None, [], False, False
    for line, fields in split_rows(text):
        if not has_begun and is_heading(fields):
            columns, title, heading = named_columns(fields) or columns, title or line, fields
            counts_from_0 |= "framefrom0" in map(plain_name, fields)
            if columns and "frame" not in columns:
                raise SourceError(f"{file}, line {line}: the header has no column for the frame; name it frame")
            continue
        if heading and not (has_begun or columns) and is_meant_as_header(heading, fields):
            raise SourceError(
                f"{file}, line {title}: the header's columns do not make a box; {ADVICE}, or put # before a title"
            )
        has_begun = True
        try:
            yield _row(line, _cells(fields, columns), commas_are_decimal, counts_from_0)
        except ValueError as error:
            raise SourceError(f"{file}, line {line}: {error}") from None
    if title and not (has_begun or columns):
        raise SourceError(f"{file}, line {title}: found words, and no boxes; {_FORMAT}")


def named_columns(header: list[str]) -> list[str] | None:
    """What each column holds, with "" for one of no use. None unless a box is among them."""
    if [plain_name(name) for name in header[-3:]] == ["x", "y", "z"]:  # a place in the world
        header = [*header[:-3], "", "", ""]
    box = box_columns(header) or []
    columns = [part or _COLUMN_OF.get(plain_name(name), "") for part, name in zip(box, header, strict=False)]
    return columns or None


def _cells(fields: list[str], columns: list[str] | None) -> dict[str, str]:
    if columns:
        needed = max(place for place, name in enumerate(columns, 1) if name == "frame" or _is_of_box(name))
        if not needed <= len(fields) <= len(columns):
            raise ValueError(f"found {len(fields)} values under a header of {len(columns)}")
        return dict(zip(columns, fields, strict=False))
    if not _MIN_COLUMNS <= len(fields) <= len(PLAIN_COLUMNS):
        raise ValueError(f"found {len(fields)} values; {_FORMAT}")
    is_in_the_world = len(fields) == len(PLAIN_COLUMNS) and not fields[-1].startswith("-1")
    return dict(zip(PLAIN_COLUMNS, fields[:-3] if is_in_the_world else fields, strict=False))


def _is_of_box(column: str) -> bool:
    return bool(column) and column not in _COLUMN_NAMES


def _row(line: int, cells: dict[str, str], commas_are_decimal: bool, counts_from_0: bool) -> Row:
    def number(field: str) -> float:
        if commas_are_decimal and _DOTTED_THOUSANDS.fullmatch(field):
            raise ValueError(f"{field!r} may be {field.replace('.', '')}, as other numbers have a decimal comma")
        return to_number(field, commas_are_decimal)

    def name(field: str) -> str:
        """A spreadsheet or NumPy may write the class or id 2 as 2.00."""
        if not is_number(field):
            return field
        value = float(field.replace(",", "."))
        return "" if value == UNKNOWN or math.isnan(value) else f"{value:.15g}"

    is_ours = "stamp" in cells and "status" in cells
    frame = number(cells["frame"]) - (not (is_ours or counts_from_0))
    if not (frame >= 0 and frame.is_integer()):
        raise ValueError(f"there is no frame {cells['frame'][:30]}; frames are whole numbers, and count from 1")
    box = _box({column: number(field) for column, field in cells.items() if _is_of_box(column)})
    if is_ours and cells["status"] != Status.TRACKING:
        box = None
    field = cells.get("score", "")
    score = number(field.rstrip("% ")) / (100 if field.endswith("%") else 1) if field else None
    return Row(line, int(frame), name(cells.get("id", "")), box, score, name(cells.get("class", "")))


def _box(values: dict[str, float]) -> Box | None:
    if all(value == UNKNOWN or math.isnan(value) for value in values.values()):
        return None
    box = box_from_columns(values)
    if math.isnan(sum(box)) or min(box.w, box.h) < 0:
        raise ValueError(f"{box} is no box; it needs x, y, and a width and a height that are not negative")
    return box if box.w and box.h else None
