"""What a tracker is told of the other targets in its frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ir_tracking.core.box import Box, overlaps

_SAME_OBJECT = 0.45  # overlap


@dataclass(frozen=True)
class Others:
    """A method may ignore these."""

    taken: Sequence[Box] = ()  # in this frame, by tracks with a better claim
    expected: Sequence[Box] = ()  # of the rest, from the frame before

    def claim(self, box: Box, own_last: Box) -> bool:
        """Whether one of them has a better claim to this box than the target that was in `own_last`."""
        if self.taken and overlaps(self.taken, box).max() > _SAME_OBJECT:
            return True
        return bool(self.expected and overlaps(own_last, box) < _SAME_OBJECT < overlaps(self.expected, box).max())

    def overlap(self, box: Box) -> float:
        """The most with any of them."""
        return float(overlaps([*self.taken, *self.expected], box).max()) if self.taken or self.expected else 0.0
