"""Which of the frames that have come to handle next."""

from __future__ import annotations

from collections import deque
from typing import Generic, TypeVar

T = TypeVar("T")


class Backlog(Generic[T]):
    """A short hitch is made up for, frame by frame. A node that has been behind for long takes the newest.

    It is behind when a newer frame is waiting. That holds under any middleware, and the times that ROS gives with a
    message do not: Cyclone DDS says that it was received when it is taken.
    """

    def __init__(self, size: int, catch_up_time: float) -> None:
        self.waiting: deque[T] = deque()
        self._size, self._catch_up_time = size, catch_up_time
        self._behind_since: float | None = None

    def take(self, now: float) -> list[T]:
        """The frame to handle, after any that are skipped in its favour."""
        if len(self.waiting) <= 1:
            self._behind_since = None
        elif self._behind_since is None:
            self._behind_since = now
        is_overdue = self._behind_since is not None and now - self._behind_since >= self._catch_up_time
        kept = 0 if is_overdue else min(len(self.waiting), self._size) - 1
        return [self.waiting.popleft() for _ in range(len(self.waiting) - max(kept, 0))]
