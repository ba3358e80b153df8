"""Spread the costly work over the frames."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

Chore = TypeVar("Chore")

_TURN = 0.05  # seconds from one chore to the next
_HEAD_START = 12.0  # extra turns, because a young model has the most to learn
_LONGEST_LESSON = 0.4  # seconds that one frame may stand for, however long the gap before it


class Rota(Generic[Chore]):
    """Chores take turns by the clock, so a fast camera has them done no more often than a slow one."""

    def __init__(self, chores: Iterable[Chore]) -> None:
        self._chores = deque(chores)
        self._turns_due = _HEAD_START

    def due(self, interval: float) -> Iterator[tuple[Chore, float]]:
        """The chores for a frame that came after this interval, each with the seconds that it makes up for."""
        count = len(self._chores)
        earned = min(max(interval / _TURN, 1 / count), count)
        turns = min(int(self._turns_due + earned), math.ceil(earned))
        self._turns_due += earned - turns
        for _ in range(turns):
            self._chores.rotate(-1)
            yield self._chores[-1], min(max(interval, _TURN * count), _LONGEST_LESSON)
