"""What a tracker answers for one frame."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from ir_tracking.core.box import Box


class Status(str, Enum):
    TRACKING = "tracking"  # the target is seen in this frame
    COASTING = "coasting"  # it is not seen, and the box is a prediction
    LOST = "lost"  # it has not been seen for a while, and the box is a guess

    @classmethod
    def after(cls, unseen_time: float, coast_time: float) -> Status:
        """The status of a target that has gone unseen for this many seconds."""
        if unseen_time == 0:
            return cls.TRACKING
        return cls.LOST if unseen_time > coast_time else cls.COASTING

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Result:
    box: Box
    confidence: float  # 0 to 1
    status: Status
