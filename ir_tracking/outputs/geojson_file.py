"""The tracks for a map program."""

from __future__ import annotations

from pathlib import Path

from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.finds.geojson import geojson
from ir_tracking.outputs.finds.tracks import track_marker
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.sink import FileSink, RunContext


class GeoJsonFile(FileSink):
    """For each track with a latitude and a longitude, a point where it was last seen and a line along its path."""

    format = FileFormat("GeoJSON", (".geojson", ".json"))
    summary = "each track's path and last place as GeoJSON"
    needs_coordinates = True

    def __init__(self, path: Path, findings: Findings) -> None:
        super().__init__(path)
        self._findings = findings

    @classmethod
    def open(cls, path: Path, run: RunContext) -> GeoJsonFile:
        return cls(path, run.findings)

    def close(self) -> None:
        with self._naming_faults():
            self._staged.write_text(geojson(map(track_marker, self._findings.by_id.values())), "ascii")
