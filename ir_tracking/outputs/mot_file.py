"""Tracks in MOTChallenge's format, for its tools to score."""

from __future__ import annotations

from collections.abc import Iterable

from ir_tracking.core import Status
from ir_tracking.outputs.row_file import RowFile, decimals
from ir_tracking.pipeline import Track

_NO_WORLD_POSITION = (-1, -1, -1)


class MotFile(RowFile):
    """Frames count from 1, and pixels as ours do. The format has no status, so it gets only boxes that were seen."""

    def write(self, frame_index: int, tracks: Iterable[Track]) -> None:
        self._write_rows(
            (frame_index + 1, track.id, *decimals((*track.box, track.confidence)), *_NO_WORLD_POSITION)
            for track in tracks
            if track.status is Status.TRACKING
        )
