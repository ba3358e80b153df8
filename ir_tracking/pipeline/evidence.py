"""What a detection says for a track, and what a look without one says against it.

Evidence adds up, and 1 confirms a track.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Box
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.settings import MAX_TARGETS

_FRESH_LOOK = 0.2  # seconds; looks closer together than this tend to repeat each other's errors
_LEAST_FRESHNESS = 1 / 12
_HASTE = 0.25  # the power of the freshness for a tentative track, which loses frames while it waits
_AWAITED = 0.6  # added to the weight of a hit near an unseen track
_SECOND_TRACK = 2.0  # times the weight of a tentative miss
_LEAST_HIT = 0.25  # of the weight of a hit, for a published track
_SILENCE = 2.0  # seconds, after which a message is a first one again
_USUAL_RECALL = _USUAL_SCORE = 0.85
_MEMORY = 20.0  # fresh looks at a track


@dataclass(frozen=True)
class Weights:
    """Of a fresh look by one kind of witness."""

    hit: float  # a detection with a score of 1
    moving_hit: float  # the same, of something that moves against the scene
    tentative_miss: float
    miss: float  # of a published track
    moving_miss: float  # the same, while what is in its box moves against the scene
    traveller_miss: float  # the same, once it has moved against the scene and stopped
    box_error: float  # as a share of the box's size
    score_power: float = 1.0  # a network's false boxes thin out only at its highest scores
    defers: bool = True  # to a user's box, and to another witness's


DETECTOR = Weights(
    hit=1.15,
    score_power=3,
    moving_hit=1.5,
    tentative_miss=0.6,
    miss=1.0,
    moving_miss=0.15,
    traveller_miss=1.0,
    box_error=0.08,
    defers=False,
)
FINDER = Weights(
    hit=0.95, moving_hit=0.95, tentative_miss=0.5, miss=0.6, moving_miss=0.0, traveller_miss=0.8, box_error=0.2
)
HOT_SPOTS = Weights(
    hit=0.47, moving_hit=0.47, tentative_miss=0.3, miss=0.0, moving_miss=0.0, traveller_miss=0.0, box_error=0.5
)


class Witness:
    """A detector or a finder: how often it looks, and how often it sees the tracks that it vouches for."""

    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        self.is_first = False  # whether the latest look is its first, or its first after a silence
        self._freshness = 1.0
        self._last_look_ns: int | None = None
        self._recall, self._usual_score = _USUAL_RECALL, _USUAL_SCORE

    def note_look(self, time_ns: int) -> bool:
        """False if it has answered for this frame or a later one already, as when each class has its message."""
        interval = math.inf if self._last_look_ns is None else (time_ns - self._last_look_ns) / NANOSECONDS
        if interval <= 0:
            return False
        self.is_first = interval > _SILENCE
        self._freshness = min(max(interval / _FRESH_LOOK, _LEAST_FRESHNESS), 1)
        self._last_look_ns = time_ns
        return True

    def note_outcome(self, score: float | None) -> None:
        """Of its look at a published track; None for a miss."""
        self._recall += self._freshness / _MEMORY * ((score is not None) - self._recall)
        if score is not None and self.weights.score_power > 1:
            self._usual_score += self._freshness / _MEMORY * (min(score, 1) - self._usual_score)

    def of_tentative_hit(self, score: float, moves: bool, is_awaited: bool) -> float:
        """`is_awaited` if a track has gone unseen about there."""
        weight = self.weights.moving_hit * min(score, 1) if moves else self.weights.hit * self._strength(score)
        return (weight + _AWAITED * min(score, 1) * is_awaited) * self._freshness**_HASTE

    def of_tentative_miss(self) -> float:
        return self.weights.tentative_miss * self._freshness**_HASTE

    def of_second_track(self) -> float:
        return _SECOND_TRACK * self.of_tentative_miss()

    def of_hit(self, score: float) -> float:
        return self.weights.hit * max(self._strength(score), _LEAST_HIT) * self._freshness

    def of_miss(self, moves: bool, has_moved: bool) -> float:
        """A witness that often misses says little by it, unless the thing may be scenery that it often mistakes."""
        if not (moves or has_moved):
            return self.weights.miss * self._freshness
        telling = math.log(1 - min(max(self._recall, 0.2), 0.95)) / math.log(1 - _USUAL_RECALL)
        return (self.weights.moving_miss if moves else self.weights.traveller_miss) * self._freshness * telling

    def _strength(self, score: float) -> float:
        """A network that gives its true targets low scores is judged by those."""
        return (
            min(score * max(_USUAL_SCORE / max(self._usual_score, _USUAL_SCORE / 2), 1), 1) ** self.weights.score_power
        )


class Look(NamedTuple):
    """All that a witness saw in one frame."""

    witness: Witness
    detections: list[Detection]
    moments: list[Moment]  # that frame, and those since
    start_score: float  # a lower one may keep a track, but does not start one
    is_believed: bool = False  # then each detection is a target, as it may be the only word of it
    is_news: bool = True  # whether the witness is yet to be heard on this frame
    faint: tuple[Detection, ...] = ()  # too weak to use, but a track under one has not been missed
    occupied: tuple[Box, ...] = ()  # where a target that has moved may be standing, though nothing is detected
    most_new: int = MAX_TARGETS  # tracks that it may start
