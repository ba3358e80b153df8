"""What the detections have said of one thing."""

from __future__ import annotations

from collections import Counter

from ir_tracking.core import Array
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.evidence import Witness
from ir_tracking.pipeline.life import Life
from ir_tracking.pipeline.path import Path

_MOST_LABELS = 8


class Record:
    """By itself this is a tentative track. Its boxes are in the newest frame's pixels."""

    def __init__(self, path: Path, life: Life | None = None) -> None:
        self.path, self.life = path, life or Life()
        self.origin = path  # where it was first detected
        self.in_picture = path.box  # where it was last detected, left behind by the camera's motion
        self.witnesses: set[Witness] = set()  # only these are expected to see it again
        self.score = 0.0  # of its latest detection
        self.has_moved = False  # against the scene
        self._votes: Counter[str] = Counter()

    @property
    def label(self) -> str:
        return max(self._votes, key=self._votes.__getitem__, default="")

    def carry(self, warp: Array) -> None:
        self.path, self.origin = self.path.carried(warp), self.origin.carried(warp)

    def vote(self, detection: Detection, witness: Witness) -> None:
        self.witnesses.add(witness)
        self.score = detection.score
        if detection.label:
            self._votes.update({detection.label: detection.score})
            self._votes = Counter(dict(self._votes.most_common(_MOST_LABELS)))

    def continue_with(self, other: Record) -> None:
        """The other has turned out to be of the same thing."""
        self.path, self.score, self.life.belief = other.path, other.score, other.life.belief
        self.life.detections += other.life.detections
        self.has_moved |= other.has_moved
        self.witnesses |= other.witnesses
        self._votes.update(other._votes)
