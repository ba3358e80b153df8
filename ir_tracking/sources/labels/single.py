"""The labels of one target: a box for each frame."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PureWindowsPath

from ir_tracking.core import Box, SourceError
from ir_tracking.core.files import naming_faults, read_text
from ir_tracking.sources.labels.fractions import refuse_fractions
from ir_tracking.sources.labels.rows import to_number
from ir_tracking.sources.labels.single_rows import ABSENCE_ADVICE, PLAIN_COLUMNS, Kind, LabelRow, LabelRows, box_of

MAX_FRAME = 10_000_000

_WHOLE_NUMBER = re.compile(
    r"\+?([0-9]{1,3}(?:[, '][0-9]{3})+|[0-9]{1,18})(?:[.,]0*)?|([0-9]\.[0-9]+e\+?[0-9]{1,2})", re.IGNORECASE
)


class Labels(list[Box | None]):
    """None is a frame with no box. The target is absent there, unless the frame is one of the `unknown`."""

    def __init__(
        self, boxes: Iterable[Box | None], unknown: Sequence[range] = (), warnings: Sequence[str] = ()
    ) -> None:
        super().__init__(boxes)
        self.unknown, self.warnings = unknown, warnings


def read_labels(
    file: str | Path, has_corners: bool = False, frames: int | None = None, pictures: Sequence[Path] = ()
) -> Labels:
    """Read a box for each frame: x, y, w, h (or two corners), or the four corners of a polygon.

    The footage's number of `frames`, and its `pictures` if it has a file for each, settle what the file leaves open.
    """
    file = Path(file)
    with naming_faults(file):
        table = LabelRows(file, has_corners)
    rows = list(table)
    refuse_fractions(file, (row.box for row in rows))
    filled = [row for row in rows if row.kind is Kind.FILLED]
    if not filled:
        raise SourceError(f"{file} holds no boxes; it needs a line of x, y, w, h for each frame")
    if not any(row.frame for row in filled):
        return Labels(row.box for row in _rows_of_frames(rows, frames))
    if table.frame_column != "file" and any(
        _WHOLE_NUMBER.fullmatch(row.frame) or not _is_name(row.frame) for row in filled
    ):
        numbers = [_frame_number(file, row) for row in filled]
        first, warnings = _first_frame(file, table, numbers, frames)
        return _placed(file, filled, [number - first for number in numbers], warnings)
    if numbers := _picture_numbers(file, filled, pictures):
        return _placed(file, filled, numbers)
    return Labels(row.box for row in _rows_of_frames(rows, frames))


def read_json_labels(file: Path) -> Labels:
    """Anti-UAV's: `gt_rect` has x, y, w, h for each frame, and `exist` has 0 where the target is absent."""
    text = read_text(file)
    try:
        content = json.loads(text, parse_int=float)
    except (ValueError, RecursionError) as error:
        raise SourceError(f"{file} is not JSON: {error}") from None
    rows = content.get("gt_rect", content.get("res")) if isinstance(content, dict) else None
    if not isinstance(rows, list) or not rows:
        raise SourceError(f"{file} holds no boxes; it needs a list gt_rect, with x, y, w, h for each frame")
    present = content.get("exist")
    if present is not None and (not isinstance(present, list) or len(present) != len(rows)):
        raise SourceError(f"{file}: exist must have a 0 or a 1 for each of the {len(rows)} entries of gt_rect")
    boxes: list[Box | None] = []
    for index, row in enumerate(rows):
        try:
            fields = (
                map(str, row if isinstance(row, list) else [row]) if row and (not present or present[index]) else ()
            )
            boxes.append(box_of([to_number(field, False, ABSENCE_ADVICE) for field in fields], PLAIN_COLUMNS))
        except ValueError as error:
            raise SourceError(f"{file}, frame {index}: {error}") from None
    # The toolkit leaves out a frame in which the target exists but has no box.
    return Labels(
        boxes, [range(index, index + 1) for index, exists in enumerate(present or ()) if exists and not boxes[index]]
    )


def _rows_of_frames(rows: list[LabelRow], frames: int | None) -> list[LabelRow]:
    """Empty cells stand for a frame and a blank line for none, unless the footage's length shows otherwise."""
    last = max(place for place, row in enumerate(rows) if row.kind is Kind.FILLED)
    cells = [row for row in rows if row.kind is not Kind.BLANK]
    usual = [row for row in rows[: last + 1] if row.kind is not Kind.BLANK]
    filled = [row for row in rows if row.kind is Kind.FILLED]
    for reading in (usual, cells, filled, rows[: last + 1]):
        if len(reading) == frames:
            return reading
    is_double_spaced = cells[::2] == filled and len(cells) == 2 * len(filled)
    return filled if is_double_spaced else usual


def _is_name(text: str) -> bool:
    return bool(re.search(r"\.[a-z]\w+$", text, re.IGNORECASE))


def _frame_number(file: Path, row: LabelRow) -> int:
    found = _WHOLE_NUMBER.fullmatch(row.frame)
    number = (float(found[2]) if found[2] else int(re.sub(r"\D", "", found[1]))) if found else -1
    if not (0 <= number <= MAX_FRAME and number == int(number)):
        raise SourceError(f"{file}, line {row.line}: {row.frame[:30]!r} is no frame's number, from 0 to {MAX_FRAME:,}")
    return int(number)


def _first_frame(file: Path, table: LabelRows, numbers: list[int], frames: int | None) -> tuple[int, list[str]]:
    """The number that the file gives to the footage's first frame, and warnings."""
    name, header = table.frame_column, {*table.header}
    if name.startswith("framefrom"):
        return int(name[-1]), []
    if 0 in numbers or {"stamp", "status"} <= header:  # the latter is our own tracks.csv
        return 0, []
    if max(numbers) == frames or "bbleft" in header:  # the latter is MOTChallenge's
        return 1, []
    advice = "name that column frame_from_0 or frame_from_1"
    if numbers == list(range(1, len(numbers) + 1)) and len(numbers) + 1 != frames:
        return 1, [f"{file} numbers its rows from 1, which is taken for the first frame; to settle it, {advice}"]
    raise SourceError(
        f"{file}: its frames, {min(numbers)} to {max(numbers)}, may be counted from 0 or from 1; to say which, {advice}"
    )


def _picture_numbers(file: Path, rows: list[LabelRow], pictures: Sequence[Path]) -> list[int]:
    """Empty if the rows name none of these pictures, as when a video was made of them."""
    known = {picture.stem.lower(): number for number, picture in enumerate(pictures)}
    names = [PureWindowsPath(row.frame.lower()) for row in rows]
    numbers = [known.get(name.stem if _is_name(name.name) else name.name, -1) for name in names]
    if min(numbers) < 0 <= max(numbers):
        row = rows[numbers.index(-1)]
        raise SourceError(f"{file}, line {row.line}: {row.frame[:60]!r} is none of the sequence's pictures")
    return numbers if max(numbers) >= 0 else []


def _placed(file: Path, rows: list[LabelRow], numbers: list[int], warnings: Sequence[str] = ()) -> Labels:
    by_frame: dict[int, LabelRow] = {}
    for row, number in zip(rows, numbers, strict=True):
        if number < 0:
            raise SourceError(f"{file}, line {row.line}: there is no frame 0 where frames count from 1")
        if (earlier := by_frame.setdefault(number, row)).box != row.box:
            raise SourceError(
                f"{file}, line {row.line}: frame {row.frame[:30]} has another box on line {earlier.line}; "
                "for several targets, add a column id"
            )
    known = sorted(by_frame)
    boxes = (by_frame[number].box if number in by_frame else None for number in range(known[-1] + 1))
    gaps = [range(early + 1, late) for early, late in zip([-1, *known], known, strict=False) if late > early + 1]
    return Labels(boxes, gaps, warnings)
