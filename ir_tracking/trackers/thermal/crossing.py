"""Two that overlap look like neither, so the target's path counts for more than its match, and nothing is learnt."""

from __future__ import annotations

import math

from ir_tracking.core.fading import share_for
from ir_tracking.trackers.thermal.appearance import Sighting
from ir_tracking.trackers.thermal.evidence import odds_by_looks
from ir_tracking.trackers.thermal.motion import Motion
from ir_tracking.trackers.thermal.rivals import Rivals
from ir_tracking.trackers.thermal.trail import Trail

_CONTACT = 0.1  # overlap with another track
_LONGEST = 1.5  # seconds, after which the two are moving together
_INERTIA = 0.4  # seconds in which the box moves from its path to the match


class Crossing:
    """With another track, whose box is known, or with a look-alike, whose passing is foreseen as it comes."""

    def __init__(self) -> None:
        self._time = self._passing_time = 0.0

    def is_under_way(self, trail: Trail, rivals: Rivals, overlap: float, interval: float) -> bool:
        """`overlap` is that of the predicted box with the other tracks."""
        self._passing_time = max(self._passing_time - interval, 0)
        if not self._passing_time and not trail.is_missing:
            self._passing_time = rivals.passing_time(trail.motion)
        if self._passing_time:
            trail.motion.keep_course()
        self._time = self._time + interval if self._passing_time or overlap > _CONTACT else 0.0
        return 0 < self._time < _LONGEST


def cross(motion: Motion, sighting: Sighting, interval: float) -> bool:
    """Move along the path, leaning to the sighting. False if that does not show the target on its path."""
    expected = motion.predict(interval)
    if odds_by_looks(sighting.match) <= 0 or math.dist(sighting.centre, expected) > motion.scale / 4:
        return False
    motion.jump_to(expected + share_for(interval, _INERTIA) * (sighting.centre - expected))
    return True
