"""survey.html, gathered a frame at a time in bounded memory."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path

from ir_tracking.core import NANOSECONDS, Frame, Status
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.sink import FileSink, RunContext, TrackedFrame
from ir_tracking.outputs.survey.album import Album
from ir_tracking.outputs.survey.content import MAX_ENTRIES
from ir_tracking.outputs.survey.of_tracks import content_of_tracks
from ir_tracking.outputs.survey.page import render_page
from ir_tracking.pipeline import Track


class SurveyFile(FileSink):
    """`write` each frame after `findings` has had it. Past the most tracks, the weakest make room."""

    format = FileFormat("a web page", (".html", ".htm"))
    summary = "a page with a timeline, and pictures of each track"

    def __init__(self, path: Path, source_name: str, findings: Findings, notes: Sequence[object] = ()) -> None:
        super().__init__(path)
        self._source_name, self._findings, self._notes = source_name, findings, notes
        self._albums: dict[int, Album] = {}
        self._frame_size = 1, 1

    @classmethod
    def open(cls, path: Path, run: RunContext) -> SurveyFile:
        return cls(path, run.source.name, run.findings, run.notes)

    def consume(self, tracked: TrackedFrame) -> None:
        self.write(tracked.frame, tracked.sample.stamp_ns, tracked.tracks)

    def write(self, frame: Frame, stamp_ns: int, tracks: Collection[Track]) -> None:
        found, self._frame_size = self._findings.by_id, frame.size
        for track in tracks:
            if track.status is Status.TRACKING:
                album = self._albums.setdefault(track.id, Album())
                album.offer(frame, track, stamp_ns / NANOSECONDS, found[track.id].seen_time)
        while len(self._albums) > MAX_ENTRIES + len(tracks):
            ended = self._albums.keys() - {track.id for track in tracks}
            del self._albums[min(ended, key=lambda track_id: found[track_id].priority)]

    def close(self) -> None:
        pictured = [finding for finding in self._findings.people_first() if finding.id in self._albums]
        entries = [(finding, self._albums[finding.id]) for finding in pictured[:MAX_ENTRIES]]
        notes = list(map(str, self._notes))
        if left_out := len(self._findings.by_id) - len(entries):
            notes.append(f"this page has the {len(entries)} strongest tracks; the CSV has the other {left_out} too")
        page = render_page(content_of_tracks(self._source_name, self._findings, entries, self._frame_size, notes))
        with self._naming_faults():
            self._staged.write_text(page, "utf-8")
