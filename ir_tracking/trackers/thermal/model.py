"""All that has been learnt of the target and its scene."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.trackers.thermal.appearance import Appearance, Sighting
from ir_tracking.trackers.thermal.background import Background
from ir_tracking.trackers.thermal.centring import Centring
from ir_tracking.trackers.thermal.chores import Rota
from ir_tracking.trackers.thermal.lookout import Lookout
from ir_tracking.trackers.thermal.motion import Motion
from ir_tracking.trackers.thermal.outline import Outline
from ir_tracking.trackers.thermal.picture import Picture
from ir_tracking.trackers.thermal.settings import ThermalSettings


class Lesson(NamedTuple):
    """A frame in which the target is seen. `sighting` may be a few frames older."""

    picture: Picture
    motion: Motion
    sighting: Sighting
    taken: Sequence[Box]  # by other targets
    is_certain: bool  # otherwise the real target might be noted as a rival


class Model:
    def __init__(self, picture: Picture, motion: Motion, settings: ThermalSettings) -> None:
        self.appearance = Appearance(picture, motion.centre, motion.size, settings.memory)
        self.background = Background(self.appearance.view(picture, motion.centre, motion.size))
        self.lookout = Lookout(picture, motion, settings.avoid_rivals)
        self._outline, self._centring = Outline(picture, motion.centre, motion.size), Centring()
        self._settings = settings
        # Bound methods would make a cycle, which keeps an ended track's arrays for long.
        self._rota = Rota([Model._learn_looks, Model._learn_scene_and_shape, Model._survey, Model._examine_a_rival])

    def learn_against(self, empty: Picture, picture: Picture, motion: Motion) -> None:
        """Learn the target afresh, apart from the scenery that an earlier picture shows at its place."""
        view, scenery = (self.appearance.view(each, motion.centre, motion.size) for each in (picture, empty))
        self.background = Background.behind(view, motion.size, scenery)
        discounts = self.background.discounts(view) if self._settings.learn_background else 1.0
        self.appearance = Appearance(picture, motion.centre, motion.size, self._settings.memory, discounts)

    def look(self, picture: Picture, size: Array, centre: Array, spread: float, align: bool = False) -> Sighting:
        """The best place within about `spread` of `centre`. `align` also corrects the background's place."""
        view = self.appearance.view(picture, centre, size)
        if not self._settings.learn_background:
            return self.appearance.find(view, 1.0, spread)
        if align:
            self.background.align(view)
        return self.appearance.find(view, self.background.discounts(view), spread)

    def box(self, picture: Picture, centre: Array, size: Array) -> Box:
        return picture.box(centre + self._centring.offset * size, self._outline.box_size(size))

    def learn(self, lesson: Lesson, interval: float, is_idle: bool, effort: float) -> None:
        """`is_idle` says that this frame has time to spare."""
        for chore, lesson_time in self._rota.due(interval, is_idle, effort):
            chore(self, lesson, lesson_time)

    def _learn_looks(self, lesson: Lesson, interval: float) -> None:
        self.appearance.learn(lesson.sighting, interval)

    def _learn_scene_and_shape(self, lesson: Lesson, interval: float) -> None:
        picture, motion, sighting = lesson[:3]
        self.background.learn(sighting.view, sighting.centre, motion.size, interval)
        if self._settings.follow_size:
            self._centring.learn(picture, motion.centre, motion.size, interval)
            growth = self._outline.growth(picture, motion.centre, motion.size, interval)
            motion.grow(np.exp(min(sighting.match, 1) * growth))

    def _survey(self, lesson: Lesson, interval: float) -> None:
        picture, motion = lesson[:2]
        self.lookout.scout.learn(picture, motion.centre, motion.size, interval)
        if lesson.is_certain:
            self.lookout.survey(picture, motion, lesson.taken)

    def _examine_a_rival(self, lesson: Lesson, _interval: float) -> None:
        picture, motion, rivals = *lesson[:2], self.lookout.rivals
        if lesson.is_certain and (rival := rivals.most_pressing(motion.centre, motion.size)):
            close = self.look(picture, motion.size, rival.centre, motion.scale / 4)
            rival.examined(close.match if rivals.at(close.centre, motion.size) is rival else 0.0)
