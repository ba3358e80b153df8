"""One target in one frame."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Box, Status

Pair = tuple[float, float]


@dataclass(frozen=True)
class Track:
    """A measurement that is unknown is None."""

    id: int  # from 1, and never used twice
    label: str
    box: Box
    confidence: float
    status: Status
    velocity: Pair | None = None  # px a second, to the right and downwards
    bearing: Pair | None = None  # radians from the optical axis, to the right and upwards
    temperature: Pair | None = None  # degrees Celsius, the mean and the peak

    @property
    def caption(self) -> str:
        peak = f"{self.temperature[1]:.1f}C" if self.temperature else ""
        return " ".join(filter(None, (str(self.id), self.label, self.status.value, peak)))
