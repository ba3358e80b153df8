"""What the text files of tracks share."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from pathlib import Path

from ir_tracking.outputs.staged_file import StagedFile


class RowFile(StagedFile):
    """Values between commas, written as they come."""

    def __init__(self, path: str | Path) -> None:
        super().__init__(path)
        with self._naming_faults():
            self._file = self._staged.open("w", newline="", encoding="utf-8", errors="replace")
        self._rows = csv.writer(self._file, lineterminator="\n")

    def close(self) -> None:
        with self._naming_faults():
            self._file.close()

    def _write_rows(self, rows: Iterable[Iterable[object]]) -> None:
        with self._naming_faults():
            self._rows.writerows(rows)


def decimals(values: Iterable[float], places: int = 4) -> list[str]:
    return [f"{value:.{places}f}" for value in values]
