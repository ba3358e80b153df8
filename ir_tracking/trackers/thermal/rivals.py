"""Things that look like the target and are known not to be it."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array
from ir_tracking.trackers.thermal.evidence import Claim
from ir_tracking.trackers.thermal.motion import Motion

_MOST = 48
_SMALLEST = 10.0  # px; the scout places a speck no better than this
_SAME_PLACE = 0.7  # sizes of the target
_URGENT = 0.08  # seconds x match over squared distance, so none is examined beyond about four sizes away
_NEWCOMER = 0.25  # a likeness this much better than a rival's is something else in its place
_MATCH_UNDER_LIKENESS = 0.1  # as a rule
_PLACE, _WANDER = 0.5, 1.0  # the error of a rival's place in sizes of the target, and its growth in a second
_TARGETS_EDGE = 0.5  # the odds for the target where its path and a rival's fit alike

# What makes a rival's passing worth sitting out.
_LOOK_ALIKE = 0.5  # a match
_BRISK = 1.3  # sizes of the target a second, relative to it
_CLEARLY = 4.0  # that speed over the target's own unsteadiness, or else its path is no guide

# Seconds.
_PATIENCE, _LONG_PATIENCE = 0.5, 3.0  # for which an unseen rival is known for sure, and kept at most
_FRESH = 0.15  # for which its place is good enough for a close look
_VELOCITY_MEMORY, _VELOCITY_TRUST = 0.15, 0.5


@dataclass(eq=False)
class Rival:
    place: complex  # x + iy; for one point, this is many times quicker than an array
    likeness: float  # to the scout
    match: float | None = None  # to the filter, once it has had a close look
    unseen_time: float = 0.0
    unexamined_time: float = math.inf
    velocity: complex = 0j
    longest_gap: float = 0.0  # in its sightings since it was last seen apart from the target

    @property
    def centre(self) -> Array:
        return np.array([self.place.real, self.place.imag])

    @property
    def expected_match(self) -> float:
        return self.likeness - _MATCH_UNDER_LIKENESS if self.match is None else self.match

    @property
    def doubt_time(self) -> float:
        """For how long it may have been something else that was followed."""
        return max(self.unseen_time, self.longest_gap)

    def seen_at(self, place: complex, likeness: float, is_apart: bool) -> None:
        """One poor glimpse, as at a tile's edge, must not make the next good one a newcomer."""
        self.velocity += (place - self.place) / (self.unseen_time + _VELOCITY_MEMORY)
        self.longest_gap = 0.0 if is_apart else self.doubt_time
        self.place, self.unseen_time = place, 0.0
        if is_apart:
            self.likeness = max(likeness, 0.95 * self.likeness)

    def examined(self, match: float) -> None:
        self.match, self.unexamined_time = max(match, 0.9 * (self.match or 0)), 0.0


class Rivals:
    """A candidate that is seen beside the target is a rival, and stays one for as long as it is followed."""

    def __init__(self) -> None:
        self._rivals: list[Rival] = []
        self.clutter = 0.3  # how well the better of the wrong things in this scene match

    def _note_clutter(self, match: float) -> None:
        self.clutter += (0.3 if match > self.clutter else 0.05) * (match - self.clutter)

    def note_rejected(self, centre: Array, size: Array, match: float) -> None:
        """A close look that the search turned down also tells how well the rival there can match."""
        self._note_clutter(match)
        if (rival := self.at(centre, size)) and rival.doubt_time < _PATIENCE:
            rival.examined(match)
            rival.seen_at(complex(*centre.tolist()), match, is_apart=False)
            rival.likeness = max(rival.likeness, min(match, 1))

    def age(self, interval: float, is_target_missing: bool) -> None:
        """What hides the target may hide its rivals too, so they are remembered for longer meanwhile."""
        for rival in self._rivals:
            rival.place += rival.velocity * interval * math.exp(-rival.unseen_time / _VELOCITY_TRUST)
            rival.unseen_time += interval
            rival.unexamined_time += interval
        patience = _LONG_PATIENCE if is_target_missing else _PATIENCE
        self._rivals = [rival for rival in self._rivals if rival.unseen_time < patience]

    def claims(self, centre: Array, size: Array, surprise: float, reach: float) -> list[Claim]:
        """Of the rivals that may be at `centre`. The target is expected within `reach` sizes, `surprise` reaches off.

        Each one's odds are the ratio of two normal densities: that of its place, and that of the target's.
        """
        distances = self._distances(centre[None], _reach_of(size))[0].tolist()
        spreads = [_PLACE + _WANDER * rival.doubt_time for rival in self._rivals]
        against_target = min(surprise, 2) ** 2 + 2 * math.log(reach) - _TARGETS_EDGE
        return [
            Claim(against_target - (distance / spread) ** 2 - 2 * math.log(spread), rival.expected_match)
            for rival, distance, spread in zip(self._rivals, distances, spreads, strict=True)
            if distance < 3 * spread
        ]

    def passing_time(self, target: Motion) -> float:
        """How long a look-alike that is about to run into the target will take to pass it. 0 if there is none."""
        (width, height), longest = np.maximum(target.size, _SMALLEST).tolist(), 0.0
        place, course = complex(*target.centre.tolist()), complex(*target.course.tolist())
        for rival in self._rivals:
            if (rival.match or 0) < _LOOK_ALIKE or abs(rival.velocity - course) < _CLEARLY * target.unsteadiness:
                continue
            offset, velocity = (
                complex(each.real / width, each.imag / height)
                for each in (place - rival.place, rival.velocity - course)
            )
            if abs(offset) < 1 and abs(velocity) > _BRISK and abs(cmath.phase(offset / velocity)) < math.pi / 4:
                longest = max(longest, 2 * (offset / velocity).real)
        return longest

    def at(self, centre: Array, size: Array) -> Rival | None:
        distances = self._distances(centre[None], size)[0]
        return self._rivals[distances.argmin()] if distances.min(initial=math.inf) < _SAME_PLACE else None

    def most_pressing(self, centre: Array, size: Array) -> Rival | None:
        """The one that most needs a close look: near the target, like it, and long without one."""
        waits = np.array([min(rival.unexamined_time, 2) * (rival.unseen_time < _FRESH) for rival in self._rivals])
        distances = self._distances(centre[None], size)[0]
        urgency = waits * [rival.expected_match for rival in self._rivals] / np.maximum(distances, 1) ** 2
        return self._rivals[urgency.argmax()] if urgency.max(initial=0) > _URGENT else None

    def note(self, candidates: Array, likenesses: Array, size: Array, target: Array, seen: bool) -> Array:
        """Take in a scan's candidates, given where the target is seen or expected. Returns the sure rivals."""
        reach = _reach_of(size)
        distances = self._distances(candidates, reach)
        distances[_separations(candidates, target[None], reach) < distances] = math.inf  # the target's claim is better
        apart = seen & (_separations(candidates, target[None], size)[:, 0] > _SAME_PLACE)
        if seen:
            distances[~apart] = math.inf
            matches = (rival.likeness / 2 if rival.match is None else rival.match for rival in self._rivals)
            self._note_clutter(max(matches, default=0))
        (followed, is_known), taken = np.zeros((2, len(candidates)), bool), set()
        places, scores = [complex(*centre) for centre in candidates.tolist()], likenesses.tolist()
        is_near = distances < _SAME_PLACE
        for candidate, index in np.argwhere(is_near)[distances[is_near].argsort(kind="stable")].tolist():
            rival = self._rivals[index]
            if not followed[candidate] and index not in taken and scores[candidate] < rival.likeness + _NEWCOMER:
                followed[candidate] = True
                taken.add(index)
                is_known[candidate] = rival.doubt_time < _PATIENCE
                rival.seen_at(places[candidate], scores[candidate], seen)
        self._rivals += [Rival(places[new], scores[new]) for new in np.flatnonzero(apart & ~followed)]
        self._rivals = sorted(self._rivals, key=lambda rival: rival.unseen_time)[:_MOST]
        return is_known | apart

    def _distances(self, places: Array, size: Array) -> Array:
        centres = np.array([rival.place for rival in self._rivals], complex).view(float).reshape(-1, 2)
        return _separations(places, centres, size)


def _reach_of(size: Array) -> Array:
    """A narrow thing may move by more than its width."""
    return np.maximum(size, math.sqrt(math.prod(size.tolist())))


def _separations(these: Array, those: Array, size: Array) -> Array:
    """From each of these to each of those, in sizes of the target."""
    across, down = (np.abs(these[:, axis, None] - those[:, axis]) / max(size[axis], _SMALLEST) for axis in (0, 1))
    return np.maximum(across, down)
