"""tracks.csv: a row for each target in each frame."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from pathlib import Path

from ir_tracking.core import NANOSECONDS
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
