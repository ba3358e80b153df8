"""What else is about: where a missing target may have turned up, and what could be mistaken for it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.trackers.thermal.evidence import Circumstances
from ir_tracking.trackers.thermal.fixtures import Fixtures
from ir_tracking.trackers.thermal.motion import Motion
from ir_tracking.trackers.thermal.picture import Picture
from ir_tracking.trackers.thermal.rivals import Rivals
from ir_tracking.trackers.thermal.scout import Scout

_PAN_SPEED = 600.0  # px a second of unnoticed camera motion, which widens the search
_NEARBY = 2.0  # the surprise within which something may take over from a sighting that is good enough


class Lookout:
    """`taken` are the boxes of other targets. Those are no rivals: their own tracks follow them better."""

    def __init__(self, picture: Picture, motion: Motion, avoid_rivals: bool) -> None:
        self.scout, self.rivals = Scout(picture, motion.centre, motion.size), Rivals()
        self._fixtures = Fixtures(picture, motion.centre) if avoid_rivals else None

    def survey(self, picture: Picture, motion: Motion, taken: Sequence[Box]) -> None:
        """While the target is seen, note what else is about."""
        if self._fixtures is None:
            return
        self._fixtures = Fixtures(picture, motion.centre)
        self.rivals.note(*self._scan(picture, motion.centre, motion.size, taken), motion.size, motion.centre, seen=True)

    def candidate(
        self, picture: Picture, path: Motion, interval: float, taken: Sequence[Box], tried: Array, is_held: bool
    ) -> Array | None:
        """Scan one tile for the place that most deserves a close look, other than the one just `tried`.

        While a sighting `is_held`, only the path's own surroundings are scanned.
        """
        expected, reach = path.predict(interval), 3 * path.spread(interval) + _PAN_SPEED * (path.unseen_time + interval)
        place = expected if is_held else self.scout.next_place(picture, expected, path.size, reach)
        candidates, likenesses = self._scan(picture, place, path.size, taken)
        surprises = path.surprise(candidates, interval)
        ruled_out = self.rivals.note(candidates, likenesses, path.size, expected, seen=False)
        ruled_out |= np.hypot(*(candidates - tried).T) < path.scale / 2
        ruled_out |= is_held & (surprises > _NEARBY)
        choice = self.scout.choose(candidates, np.where(ruled_out, 0, likenesses), surprises, path.scale)
        return None if choice is None else candidates[choice]

    def circumstances(self, picture: Picture, path: Motion, interval: float, place: Array) -> Circumstances:
        continuity = path.continuity(place, interval)
        if continuity == 1:
            return Circumstances()
        surprise = float(path.surprise(place[None], interval)[0])
        return Circumstances(
            continuity,
            surprise,
            self.rivals.clutter,
            self.rivals.claims(place, path.size, surprise, path.reach(interval) / path.scale),
            has_left=picture.beyond_edge(path.centre) > path.scale / 2,
            is_fixture=continuity < 0.5 and bool(self._fixtures and self._fixtures.include(picture, place, path.size)),
            camera_trust=picture.trust,
        )

    def _scan(self, picture: Picture, place: Array, size: Array, taken: Sequence[Box]) -> tuple[Array, Array]:
        candidates, likenesses = self.scout.scan(picture, place, size)
        if not taken:
            return candidates, likenesses
        corners, sizes = np.hsplit(np.array(taken), 2)
        places = (picture.origin + picture.pose * (candidates @ [1, 1j]))[:, None].view(float)
        is_free = (np.abs(places[:, None] - corners - sizes / 2) > sizes / 2).any(2).all(1)
        return candidates[is_free], likenesses[is_free]
