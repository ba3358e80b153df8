"""tracks.csv: a row for each target in each frame."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from ir_tracking.core import NANOSECONDS, Box, SourceError, Status
from ir_tracking.outputs.staged_file import StagedFile
from ir_tracking.pipeline import Track

COLUMNS = ("frame", "stamp", "id", "x", "y", "width", "height", "confidence", "status")


class TrackFile(StagedFile):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with self._naming_faults():
            self._file = self._staged.open("w", newline="", encoding="utf-8")
            self._rows = csv.writer(self._file, lineterminator="\n")
            self._rows.writerow(COLUMNS)

    def write(self, frame_index: int, stamp_ns: int, tracks: Iterable[Track]) -> None:
        stamp = f"{stamp_ns / NANOSECONDS:.6f}"
        with self._naming_faults():
            for track in tracks:
                numbers = (f"{value:.4f}" for value in (*track.box, track.confidence))
                self._rows.writerow((frame_index, stamp, track.id, *numbers, track.status.value))

    def close(self) -> None:
        with self._naming_faults():
            self._file.close()


def read_tracks(path: Path) -> Iterator[tuple[int, float, Track]]:
    """The frame, the stamp in seconds and the track of each row, from a file of this release or an earlier one."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        try:
            for row in rows:
                box = Box(*(float(row[column]) for column in ("x", "y", "width", "height")))
                track = Track(int(row["id"]), "", box, float(row["confidence"]), Status(row["status"]))
                yield int(row["frame"]), float(row["stamp"]), track
        except (KeyError, TypeError, ValueError, csv.Error):
            raise SourceError(f"{path}, line {rows.line_num}: this is no row of {','.join(COLUMNS)}") from None
