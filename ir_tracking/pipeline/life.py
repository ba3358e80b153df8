"""The one state machine that decides when a track is shown, and when it ends.

tentative ──▶ confirmed ◀──▶ unseen
    └──────────▶ ended ◀───────┘
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from ir_tracking.core import Status

# Evidence, in the units of pipeline/evidence.py.
CONFIRMING = 1.0
_MOST, _LEAST = 3.0, -3.0

# Seconds.
_MEMORY = 4.0  # for which a tentative track outlasts its last detection, so that scenery keeps its bad record
_COAST_TIME = 1.0  # from a refutation until `lost`
_TIME_AWAY = 2.0  # outside the picture; a camera that sways brings a target back sooner


class Stage(Enum):
    TENTATIVE = auto()  # no id, no tracker, and not published
    CONFIRMED = auto()
    UNSEEN = auto()  # by its tracker, or refuted by the detections; it keeps its id for when the target is back
    ENDED = auto()


@dataclass
class Life:
    stage: Stage = Stage.TENTATIVE
    is_users: bool = False  # then detections are never evidence against it, and it may leave the picture
    belief: float = 0.0
    detections: int = 0
    ending: str = ""  # why it ended
    _undetected_time: float = 0.0
    _refuted_time: float = 0.0
    _lost_time: float = 0.0
    _time_away: float = 0.0

    @property
    def is_refuted(self) -> bool:
        return self.stage is not Stage.TENTATIVE and self.belief <= 0 and not self.is_users

    @property
    def refuted_status(self) -> Status:
        return Status.LOST if self._refuted_time > _COAST_TIME else Status.COASTING

    def detected(self, evidence: float, may_confirm: bool = True) -> None:
        self.belief, self._undetected_time = min(self.belief + evidence, _MOST), 0.0
        self.detections += 1
        if self.stage is Stage.TENTATIVE and may_confirm and self.belief >= CONFIRMING:
            self.stage = Stage.CONFIRMED

    def missed(self, evidence: float) -> None:
        self.belief = max(self.belief - evidence, _LEAST)

    def wait(self, interval: float) -> None:
        """Time passes for a tentative track."""
        self._undetected_time += interval
        if self._undetected_time > _MEMORY:
            self.stage = Stage.ENDED

    def follow(self, status: Status, is_away: bool, interval: float, drop_after: float) -> None:
        """Time passes for a published track, which has this status."""
        self.stage = Stage.CONFIRMED if status is Status.TRACKING else Stage.UNSEEN
        if drop_after and (ending := self._reason_to_end(status, drop_after)):
            self.stage, self.ending = Stage.ENDED, ending
        self._refuted_time = self._refuted_time + interval if self.is_refuted else 0.0
        self._lost_time = self._lost_time + interval if status is Status.LOST else 0.0
        self._time_away = self._time_away + interval if is_away and self.stage is Stage.UNSEEN else 0.0

    def _reason_to_end(self, status: Status, drop_after: float) -> str:
        if status is Status.LOST and self._lost_time >= drop_after:
            return f"was lost for {drop_after:g} s"
        if self.is_users or status is Status.TRACKING:
            return ""
        if self.is_refuted and self.detections <= 1:
            return "was detected only once"
        return "left the picture" if self._time_away >= _TIME_AWAY else ""
