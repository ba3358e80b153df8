"""The rows of one target's label file, each as a box and whatever says which frame it is for."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import Box, SourceError
from ir_tracking.core.files import read_text
from ir_tracking.sources.labels.columns import (
    ADVICE,
    FRAME_NAMES,
    POLYGON,
    box_columns,
    box_from_columns,
    is_meant_as_header,
    uncommented,
)
from ir_tracking.sources.labels.fractions import refuse_yolo_rows
from ir_tracking.sources.labels.rows import (
    has_decimal_commas,
    is_comment,
    is_heading,
    is_number,
    plain_name,
    separator_of,
    split_line,
    to_number,
    trimmed,
)

ABSENCE_ADVICE = "; write NaN where the target is absent"
PLAIN_COLUMNS, CORNER_COLUMNS = ["x", "y", "w", "h"], ["x", "y", "right", "bottom"]

_OTHER_COLUMNS = {
    "frame": (*FRAME_NAMES, "index", "idx"),
    "file": ("file", "filename", "image", "imagename", "imagefile", "img", "path", "imagepath", "filepath"),
    "present": ("exist", "exists", "present"),
    "absent": ("absent", "outside"),
}
_UNITS = re.compile(r"\W*(px|pixels?|)\W*", re.IGNORECASE)
_REMARK = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|[^\W\d]")
_YES, _NO = ("1", "true"), ("0", "false")
_MAX_LINES_A_CELL = 20


class Kind(Enum):
    FILLED = 0
    EMPTY_CELLS = 1  # such as `,,,`
    BLANK = 2


class LabelRow(NamedTuple):
    line: int
    kind: Kind
    box: Box | None = None
    frame: str = ""  # its number or its picture's name, as written


class LabelRows:
    """From the header on, or else from the first line that is no title."""

    def __init__(self, file: Path, has_corners: bool) -> None:
        self._file, self._plain = file, CORNER_COLUMNS if has_corners else PLAIN_COLUMNS
        refuse_yolo_rows(file, text := uncommented(read_text(file)))
        self._lines = text.splitlines()
        self._columns: list[str] = []
        self._separator = ""
        self.header: list[str] = []  # its plain names
        self.frame_column = ""  # the plain name of the one that names frames, or "file"
        self._start = self._find_start()
        cells = ((line, trimmed(cells)) for line, cells in self._cells())
        self._commas_are_decimal = has_decimal_commas(cells)

    def __iter__(self) -> Iterator[LabelRow]:
        for line, cells in self._cells():
            if not any(cells):
                yield LabelRow(line, Kind.EMPTY_CELLS if len(cells) > 1 else Kind.BLANK)
            elif not is_comment(trimmed(cells)) and not self._restates_header(cells):
                try:
                    yield self._named(line, cells) if self._columns else self._unnamed(line, trimmed(cells))
                except ValueError as error:
                    raise SourceError(f"{self._file}, line {line}: {error}") from None

    def _find_start(self) -> int:
        start, title = 0, None
        for number, line in enumerate(self._lines, 1):
            if not (fields := trimmed(cells := split_line(line))) or is_comment(fields):
                continue
            if not is_heading(fields):
                is_alike = title and (separator_of(title[1]) == " ") <= (separator_of(line) == " ")
                if title and is_alike and is_meant_as_header(trimmed(split_line(title[1])), fields):
                    raise SourceError(
                        f"{self._file}, line {title[0]}: the header's columns ({title[1].strip()[:80]}) do not make "
                        f"a box; {ADVICE}, or put # before a title"
                    )
                break
            start, title = number, (number, line)
            if columns := box_columns(cells):
                self._take_header(cells, columns, separator_of(line))
                break
        return start

    def _take_header(self, cells: list[str], columns: list[str], separator: str) -> None:
        self.header, self._columns, self._separator = list(map(plain_name, cells)), columns, separator
        for column, names in _OTHER_COLUMNS.items():
            if name := next((name for name in names if name in self.header), None):
                columns[self.header.index(name)] = column
        if not cells[0] and "frame" not in columns and "file" not in columns:
            columns[0] = "frame"  # as pandas and R write a row's number
        if "frame" in columns:
            self.frame_column = self.header[columns.index("frame")] or "index"
        elif "file" in columns:
            self.frame_column = "file"

    def _cells(self) -> Iterator[tuple[int, list[str]]]:
        place = self._start
        while place < len(self._lines):
            lines = self._lines[place : place + _MAX_LINES_A_CELL] if self._lines[place].count('"') % 2 else []
            opens_cell = self._columns and lines and f'{self._separator}"' in self._separator + lines[0]
            more = (
                next((count for count, line in enumerate(lines[1:], 1) if line.count('"') % 2), 0) if opens_cell else 0
            )
            text = " ".join(self._lines[place : place + more + 1])
            cells = split_line(text, self._separator)
            yield place + 1, cells if len(cells) >= len(PLAIN_COLUMNS) or not self._separator else split_line(text)
            place += more + 1

    def _restates_header(self, cells: list[str]) -> bool:
        if not self._columns or any(map(is_number, cells)):
            return False
        are_units = all(map(_UNITS.fullmatch, cells)) and "p" in "".join(cells).lower()
        return are_units or trimmed(list(map(plain_name, cells))) == trimmed(self.header)

    def _unnamed(self, line: int, fields: list[str]) -> LabelRow:
        count = next((place for place, field in enumerate(fields) if not is_number(field)), len(fields))
        if count in (len(PLAIN_COLUMNS), len(POLYGON)) and count < len(fields) and _REMARK.match(fields[count]):
            fields = fields[:count]
        return LabelRow(line, Kind.FILLED, box_of([self._number(field) for field in fields], self._plain))

    def _named(self, line: int, cells: list[str]) -> LabelRow:
        columns, filled = self._columns, list(filter(None, cells))
        if any(cells[len(columns) :]):
            is_remark = not columns[-1] and _REMARK.match(cells[len(columns) - 1])  # with separators of its own
            if not is_remark and len(filled) != len(trimmed(self.header)):
                raise ValueError(f"found {len(trimmed(cells))} values under a header of {len(trimmed(self.header))}")
            cells = cells if is_remark else [""] * self.header.index(trimmed(self.header)[0]) + filled
        values = dict(zip(columns, cells, strict=False))
        parts = [column for column in columns if column and column not in _OTHER_COLUMNS]
        fields, frame = [values.get(part, "") for part in parts], values.get("frame") or values.get("file", "")
        if not frame and len(cells) <= columns.index(parts[0]):  # it does not reach the box's columns
            fields = filled
        numbers = [self._number(field) for field in fields if field]
        if 0 < len(numbers) < len(parts) and not (all(map(math.isnan, numbers)) or numbers == [0]):
            raise ValueError(f"found {len(numbers)} numbers of the box's {len(parts)}{ABSENCE_ADVICE}")
        is_absent = values.get("present", "").lower() in _NO or values.get("absent", "").lower() in _YES
        box = None if is_absent else box_of(numbers, parts)
        return LabelRow(line, Kind.FILLED, box, frame)

    def _number(self, field: str) -> float:
        return to_number(field, self._commas_are_decimal, ABSENCE_ADVICE)


def box_of(numbers: list[float], columns: list[str]) -> Box | None:
    """None where the target is absent. Eight numbers are a polygon, whatever the columns."""
    if all(map(math.isnan, numbers)) or numbers == [0]:  # a lone 0 is VOT's "unknown"
        return None
    if len(numbers) not in (4, 8):
        advice = ", and any other column needs a header, such as frame,x,y,w,h" * (len(numbers) > 4)
        raise ValueError(f"found {len(numbers)} numbers; a box has 4 (x, y, w, h) and a polygon 8{advice}")
    if any(map(math.isnan, numbers)):
        return None
    box = box_from_columns(dict(zip(columns if len(columns) == len(numbers) else POLYGON, numbers, strict=True)))
    return box if box.w > 0 and box.h > 0 else None
