"""What every kind of telemetry offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from ir_tracking.geometry.drone_pose import DronePose


class Telemetry(ABC):
    name: str  # for messages
    files: Sequence[Path] = ()  # all that it is read from
    warnings: Sequence[str] = ()

    @abstractmethod
    def at(self, index: int, stamp_ns: int) -> DronePose | None:
        """The pose for a frame of the source, in any order. None where the drone logged no position."""
