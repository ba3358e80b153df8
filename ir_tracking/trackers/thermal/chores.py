"""Spread the costly work over the frames."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

Chore = TypeVar("Chore")

_TURN = 0.05  # seconds from one chore to the next
_HEAD_START = 20.0  # extra turns, which double the rate at first, because a young model has the most to learn
_FIRST_DUE = 0.93  # not whole, or else at the usual frame rates a stamp's rounding would decide each turn
_BACKLOG = 2  # turns
_LONGEST_LESSON = 0.4  # seconds that one frame may stand for, however long the gap before it


class Rota(Generic[Chore]):
    """Chores take turns by the clock, so a fast camera has them done no more often than a slow one."""

    def __init__(self, chores: Iterable[Chore]) -> None:
        self._chores = deque(chores)
        self._turns_due, self._head_start = _FIRST_DUE, _HEAD_START

    def due(self, interval: float, is_idle: bool, effort: float) -> Iterator[tuple[Chore, float]]:
        """The chores for a frame that came after this interval, each with the seconds that it makes up for.

        They wait for a frame that `is_idle`, unless they fall behind. An `effort` under 1 slows the clock.
        """
        count = len(self._chores)
        usual = min(effort * interval / _TURN, count)
        extra = min(usual, count - usual, self._head_start)
        self._turns_due, self._head_start = self._turns_due + usual + extra, self._head_start - extra
        is_time = is_idle or self._turns_due >= _BACKLOG
        for _ in range(min(int(self._turns_due), math.ceil(usual + extra)) if is_time else 0):
            self._turns_due -= 1
            self._chores.rotate(-1)
            yield self._chores[-1], min(max(interval, _TURN * count / effort), _LONGEST_LESSON)
