"""tracks.csv: a row for each target in each frame."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ir_tracking.core import NANOSECONDS, Box, SourceError, Status
from ir_tracking.geometry.place import Place
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.row_file import RowFile, decimals
from ir_tracking.outputs.sink import RunContext, TrackedFrame
from ir_tracking.outputs.wording import as_cell
from ir_tracking.pipeline import Track

_REQUIRED = ("frame", "stamp", "id", "x", "y", "width", "height", "confidence", "status")
_VELOCITY, _TEMPERATURE = ("velocity_x", "velocity_y"), ("mean_temperature", "peak_temperature")
COLUMNS = (*_REQUIRED, "label", *_VELOCITY, *_TEMPERATURE)
PLACE_COLUMNS = (
    *("world_x", "world_y", "world_z", "range", "covariance_xx", "covariance_xy", "covariance_yy"),
    *("world_velocity_x", "world_velocity_y", "latitude", "longitude", "altitude"),
)
_SCORE = "detector_score"  # after the places, so that no earlier column moves

_APOSTROPHE = re.compile(r"(^|;)'")  # that `as_cell` added


class TrackFile(RowFile):
    format = FileFormat("CSV", (".csv",))
    summary = "the tracks"

    def __init__(self, path: str | Path, has_places: bool = False) -> None:
        super().__init__(path, header=(*COLUMNS, *PLACE_COLUMNS * has_places, _SCORE))
        self._has_places = has_places

    @classmethod
    def open(cls, path: Path, run: RunContext) -> TrackFile:
        return cls(path, run.has_places)

    def consume(self, tracked: TrackedFrame) -> None:
        self.write(tracked.index, tracked.sample.stamp_ns, tracked.tracks, tracked.places)

    def write(
        self, frame_index: int, stamp_ns: int, tracks: Iterable[Track], places: Mapping[int, Place] | None = None
    ) -> None:
        stamp, rows = f"{stamp_ns / NANOSECONDS:.6f}", []
        for track in tracks:
            where = _place_cells((places or {}).get(track.id)) if self._has_places else []
            score = [""] if track.detector_score is None else decimals([track.detector_score])
            rows.append((frame_index, stamp, *_cells(track), *where, *score))
        self._write_rows(rows)


def read_tracks(path: str | Path) -> Iterator[tuple[int, float, Track]]:
    """The frame, the stamp in seconds and the track of each row, from a file of this release or an earlier one."""
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        try:
            for row in rows:
                yield int(row["frame"]), float(row["stamp"]), _track(row)
        except (KeyError, TypeError, ValueError, csv.Error):
            raise SourceError(f"{path}, line {rows.line_num}: this is no row of {','.join(_REQUIRED)}") from None


def _cells(track: Track) -> list[object]:
    cells: list[object] = [track.id, *decimals((*track.box, track.confidence)), track.status.value]
    cells.append(as_cell(track.label))
    for pair in (track.velocity, track.temperature):
        cells += decimals(pair, 2) if pair else ["", ""]
    return cells


def _place_cells(place: Place | None) -> list[str]:
    if place is None:
        return [""] * len(PLACE_COLUMNS)
    velocity = place.velocity.vector[:2] if place.velocity else (math.nan,) * 2
    latitude, longitude, altitude = place.geodetic or (math.nan,) * 3
    cells = decimals((*place.position, place.range), 3) + decimals(place.covariance[(0, 0, 1), (0, 1, 1)], 5)
    cells += decimals(velocity, 2) + decimals((latitude, longitude), 8) + decimals([altitude], 2)
    return ["" if cell == "nan" else cell for cell in cells]


def _track(row: Mapping[str, str]) -> Track:
    box = Box(*(float(row[column]) for column in ("x", "y", "width", "height")))
    velocity, temperature = (
        (float(row[first]), float(row[second])) if row.get(first) else None
        for first, second in (_VELOCITY, _TEMPERATURE)
    )
    label = _APOSTROPHE.sub(r"\1", row.get("label") or "")
    confidence, score = float(row["confidence"]), float(row[_SCORE]) if row.get(_SCORE) else None
    return Track(int(row["id"]), label, box, confidence, Status(row["status"]), velocity, None, temperature, score)
