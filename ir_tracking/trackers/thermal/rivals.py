"""Things that look like the target and are known not to be it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array

_MOST = 48
_SMALLEST = 10.0  # px; the scout places a speck no better than this
_SAME_PLACE = 0.7  # sizes of the target
_PATIENCE = 0.5  # seconds that a rival is kept without being seen
_VELOCITY_MEMORY = 0.15  # seconds
_URGENT = 0.08  # seconds x match over squared distance, so none is examined beyond about four sizes away
_UNEXAMINED_MATCH = 0.75
_NEWCOMER = 0.25  # a likeness this much better than a rival's is something else in its place


@dataclass(eq=False)
class Rival:
    place: complex  # x + iy; for one point, this is many times quicker than an array
    likeness: float  # to the scout
    match: float | None = None  # to the filter, once it has had a close look
    unseen_time: float = 0.0
    unexamined_time: float = math.inf
    velocity: complex = 0j

    @property
    def centre(self) -> Array:
        return np.array([self.place.real, self.place.imag])

    @property
    def expected_match(self) -> float:
        return _UNEXAMINED_MATCH if self.match is None else self.match

    def seen_at(self, place: complex, likeness: float) -> None:
        """One poor glimpse, as at a tile's edge, must not make the next good one a newcomer."""
        self.velocity += (place - self.place) / (self.unseen_time + _VELOCITY_MEMORY)
        self.place, self.likeness, self.unseen_time = place, max(likeness, 0.95 * self.likeness), 0.0

    def examined(self, match: float) -> None:
        self.match, self.unexamined_time = max(match, 0.9 * (self.match or 0)), 0.0


class Rivals:
    """A candidate that is seen beside the target is a rival, and stays one for as long as it is followed."""

    def __init__(self) -> None:
        self._rivals: list[Rival] = []
        self.clutter = 0.3  # how well the better of the wrong things in this scene match

    def note_clutter(self, match: float) -> None:
        self.clutter += (0.3 if match > self.clutter else 0.05) * (match - self.clutter)

    def age(self, interval: float) -> None:
        for rival in self._rivals:
            rival.place += rival.velocity * interval
            rival.unseen_time += interval
            rival.unexamined_time += interval

    def at(self, centre: Array, size: Array) -> Rival | None:
        distances = self._distances(centre[None], size)[0]
        return self._rivals[distances.argmin()] if distances.min(initial=math.inf) < _SAME_PLACE else None

    def dismiss(self, rival: Rival) -> None:
        self._rivals.remove(rival)

    def most_pressing(self, centre: Array, size: Array) -> Rival | None:
        """The one that most needs a close look: near the target, like it, and long without one."""
        waits = np.array([min(rival.unexamined_time, 2) * (rival.unseen_time == 0) for rival in self._rivals])
        distances = self._distances(centre[None], size)[0]
        urgency = waits * [rival.expected_match for rival in self._rivals] / np.maximum(distances, 1) ** 2
        return self._rivals[urgency.argmax()] if urgency.max(initial=0) > _URGENT else None

    def note(self, candidates: Array, likenesses: Array, size: Array, target: Array, seen: bool) -> Array:
        """Take in a scan's candidates, given where the target is seen or expected. Returns which are rivals."""
        self._rivals = [rival for rival in self._rivals if rival.unseen_time < _PATIENCE]
        reach = np.maximum(size, math.sqrt(size.prod()))  # a narrow thing may move by more than its width
        distances = self._distances(candidates, reach)
        distances[_separations(candidates, target[None], reach) < distances] = math.inf  # the target's claim is better
        apart = seen & (_separations(candidates, target[None], size)[:, 0] > _SAME_PLACE)
        if seen:
            distances[~apart] = math.inf
            matches = (rival.likeness / 2 if rival.match is None else rival.match for rival in self._rivals)
            self.note_clutter(max(matches, default=0))
        followed, taken = np.zeros(len(candidates), bool), set()
        places, scores = [complex(*centre) for centre in candidates.tolist()], likenesses.tolist()
        is_near = distances < _SAME_PLACE
        for candidate, index in np.argwhere(is_near)[distances[is_near].argsort(kind="stable")].tolist():
            rival = self._rivals[index]
            if not followed[candidate] and index not in taken and scores[candidate] < rival.likeness + _NEWCOMER:
                followed[candidate] = True
                taken.add(index)
                rival.seen_at(places[candidate], scores[candidate])
        self._rivals += [Rival(places[new], scores[new]) for new in np.flatnonzero(apart & ~followed)]
        self._rivals = sorted(self._rivals, key=lambda rival: rival.unseen_time)[:_MOST]
        return followed | apart

    def _distances(self, places: Array, size: Array) -> Array:
        centres = np.array([rival.place for rival in self._rivals], complex).view(float).reshape(-1, 2)
        return _separations(places, centres, size)


def _separations(these: Array, those: Array, size: Array) -> Array:
    """From each of these to each of those, in sizes of the target."""
    across, down = (np.abs(these[:, axis, None] - those[:, axis]) / max(size[axis], _SMALLEST) for axis in (0, 1))
    return np.maximum(across, down)
