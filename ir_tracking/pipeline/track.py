"""One target in one frame."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Box, Status


@dataclass(frozen=True)
class Track:
    id: int  # from 1, and never used twice
    label: str
    box: Box
    confidence: float
    status: Status

    @property
    def caption(self) -> str:
        return " ".join(filter(None, (str(self.id), self.label, self.status.value)))
