"""Decides in each frame whether the target is seen, and what may be learnt."""

from __future__ import annotations

import math

import numpy as np

from ir_tracking.core import Array, Box, Frame, Result, Status, Tracker
from ir_tracking.imaging.camera_motion import CameraChange, CameraWatch
from ir_tracking.trackers.thermal.appearance import Appearance, Sighting
from ir_tracking.trackers.thermal.background import Background
from ir_tracking.trackers.thermal.chores import Rota
from ir_tracking.trackers.thermal.entrance import Entrance
from ir_tracking.trackers.thermal.fixtures import Fixtures
from ir_tracking.trackers.thermal.motion import Motion, share_for
from ir_tracking.trackers.thermal.outline import Outline
from ir_tracking.trackers.thermal.picture import Picture
from ir_tracking.trackers.thermal.rivals import Rivals
from ir_tracking.trackers.thermal.scout import Scout
from ir_tracking.trackers.thermal.settings import ThermalSettings

# Matches, counted from min_confidence.
_TO_RETAKE = 0.1  # a target that was unseen
_TO_RESUME = 0.15  # the same, by the mere look along its path, which always finds something
_TO_SWERVE = 0.2  # when a target goes, the best match leaps to whatever was beside it
_TO_STOP_LOOKING = 0.15
_CERTAIN = 1.1  # a match that is enough anywhere; not counted from min_confidence
# By how much another place must match better to win the track.
_BETTER, _FAR_BETTER, _TO_OVERRULE = 0.15, 0.3, 0.35

# Surprises, as Motion measures them.
_PLAUSIBLE, _ANYWHERE = 2.0, 4.0

# Seconds.
_LONG_GAP = 0.25  # after which the first thing found may be the wrong one
_PROBATION = 1.5  # in which that choice may still be undone
_LONGEST_CROSSING = 1.5  # after which two targets are moving together
_CROSSING_INERTIA = 0.4  # in which the box moves from its path to the match

_CROSSING = 0.1  # overlap with another target
_WELL_MEASURED = 1.0  # a trust in the camera's motion
_PAN_SPEED = 600.0  # px a second of unnoticed camera motion, which widens the search


class ThermalTracker(Tracker):
    """A correlation filter that allows for the camera, discounts still scenery, and searches when unsure."""

    settings_class = ThermalSettings
    settings: ThermalSettings

    def _start(self, frame: Frame, box: Box) -> None:
        self._camera, self._first_size = CameraWatch(frame), (box.w, box.h)
        self._entrance = Entrance(frame, box)
        self._take_up(frame, box)

    def _take_up(self, frame: Frame, box: Box) -> None:
        self._motion = motion = Motion(box, frame.size)
        self._picture = picture = Picture(frame)
        self._appearance = Appearance(picture, motion.centre, motion.size, self.settings.memory)
        self._background = Background(self._appearance.view(picture, motion.centre, motion.size))
        self._outline = Outline(picture, motion.centre, motion.size)
        self._scout = Scout(picture, motion.centre, motion.size)
        self._rivals, self._fixtures = Rivals(), Fixtures(picture, motion.centre)
        kind = type(self)  # bound methods would make a cycle, which keeps an ended track's arrays for long
        self._rota = Rota([kind._learn_looks, kind._learn_scene_and_size, kind._survey])
        self._probation = self._contact_time = 0.0
        self._result = Result(box, 1.0, Status.TRACKING)

    def _update(self, frame: Frame, interval: float) -> Result:
        change = self._camera.observe(frame, interval)
        if change is not None:
            if not self.settings.follow_camera:
                change = CameraChange(np.zeros(2), 1.0, change.interval, np.eye(3), trust=1.0)
            self._picture = self._picture.after(change, frame, self._motion.centre)
            self._rivals.age(change.interval)
            is_in_contact = self._others.overlap(self._box_at(self._motion.predict(change.interval))) > _CROSSING
            self._contact_time = self._contact_time + change.interval if is_in_contact else 0.0
            step = self._cross if 0 < self._contact_time < _LONGEST_CROSSING else self._follow
            self._result = step(change)
            if self.settings.follow_size and (
                box := self._entrance.fuller_box(frame, self._result.box, change.interval)
            ):
                self._take_up(frame, box)
        elif not self._camera.is_repeating:
            return self._answer(self._motion.predict(self._camera.stale_time), 0.0)
        return self._result

    def _allow_for_jerk(self, change: CameraChange) -> bool:
        """Where no scenery shows a jerk of the camera, the leap of what stands out is taken for one."""
        shift = self._camera.bold_shift() if change.trust < _WELL_MEASURED else None
        if shift is None or math.dist(shift, change.shift) < self._motion.scale / 4:
            return False
        self._picture = self._picture._replace(origin=self._picture.origin + complex(*(shift - change.shift)))
        return True

    def _follow(self, change: CameraChange) -> Result:
        motion, least, interval = self._motion, self.settings.min_confidence, change.interval
        after_gap = motion.unseen_time + interval > _LONG_GAP
        near = self._look(motion.predict(interval), motion.spread(interval), align=True)
        seen = self._is_target(near, interval)
        if not seen and (self._allow_for_jerk(change) or self._background.forget_target(near.view, motion.size)):
            near = self._look(motion.predict(interval), motion.spread(interval), align=True)
            seen = self._is_target(near, interval)
        is_sure = seen and not after_gap and near.match >= least + _TO_STOP_LOOKING
        far = None if is_sure or not self.settings.search else self._search(near, seen, interval)
        if far is not None:
            motion.jump_to(far.centre)
        elif seen:
            motion.step_to(near.centre, interval)
        else:
            motion.coast(interval)
            self._background.relax(interval)
            return self._answer(motion.centre, min(near.match, least) / 2)
        self._probation = _PROBATION if after_gap else self._probation - interval
        sighting = far or near
        self._appearance.expect(sighting, interval)
        for chore, lesson_time in self._rota.due(interval):
            chore(self, sighting, lesson_time)
        return self._answer(motion.centre, sighting.match)

    def _cross(self, change: CameraChange) -> Result:
        """Two that overlap look like neither, so the path counts for more than the match, and nothing is learnt."""
        motion, least, interval = self._motion, self.settings.min_confidence, change.interval
        expected = motion.predict(interval)
        near = self._look(expected, motion.scale / 8, align=True)
        if near.match < least or math.dist(near.centre, expected) > motion.scale / 4 or self._is_other(near.centre):
            motion.coast(interval)
            return self._answer(motion.centre, min(near.match, least) / 2)
        motion.jump_to(expected + share_for(interval, _CROSSING_INERTIA) * (near.centre - expected))
        return self._answer(motion.centre, near.match)

    def _answer(self, centre: Array, confidence: float) -> Result:
        status = Status.after(self._motion.unseen_time + self._camera.stale_time, self.settings.coast_time)
        return Result(self._box_at(self._picture.nearest_in_view(centre)), min(max(confidence, 0.0), 1.0), status)

    def _look(self, centre: Array, spread: float, align: bool = False) -> Sighting:
        view = self._appearance.view(self._picture, centre, self._motion.size)
        if not self.settings.learn_background:
            return self._appearance.find(view, 1.0, spread)
        if align:
            self._background.align(view)
        return self._appearance.find(view, self._background.discounts(view), spread)

    def _is_target(self, sighting: Sighting, interval: float) -> bool:
        """It takes a better match to leave the path or take the target back, and far more where a rival is."""
        motion, least = self._motion, self.settings.min_confidence
        if self._is_other(sighting.centre) or self._picture.beyond_edge(sighting.centre) > motion.scale / 4:
            return False
        margin = _TO_RESUME if motion.unseen_time else _TO_SWERVE * motion.swerve(sighting.centre, sighting.view.centre)
        if sighting.match < least + margin:
            return False
        if not motion.unseen_time and math.dist(sighting.centre, sighting.view.centre) < motion.scale / 2:
            return True
        if sighting.match < self._needed(motion.surprise(sighting.centre[None], interval)[0]):
            return False
        rival = self._rivals.at(sighting.centre, motion.size)
        if rival is None or sighting.match > max(rival.expected_match, least) + _TO_OVERRULE:
            return True
        rival.examined(sighting.match)
        return False

    def _is_other(self, centre: Array) -> bool:
        return self._others.claim(self._box_at(centre), self._result.box)

    def _box_at(self, centre: Array) -> Box:
        box = self._picture.box(centre, self._outline.box_size(self._motion.size))
        return box if self.settings.follow_size else Box.around(*box.centre, *self._first_size)

    def _scan(self, place: Array) -> tuple[Array, Array]:
        """Another target is no rival: its own track follows it better, and says where it is."""
        candidates, likenesses = self._scout.scan(self._picture, place, self._motion.size)
        if not self._others.taken:
            return candidates, likenesses
        taken = np.array(self._others.taken)
        places = (self._picture.origin + self._picture.pose * (candidates @ [1, 1j]))[:, None].view(float)
        is_free = (np.abs(places[:, None] - taken[:, :2] - taken[:, 2:] / 2) > taken[:, 2:] / 2).any(2).all(1)
        return candidates[is_free], likenesses[is_free]

    def _needed(self, surprise: float) -> float:
        """The farther a place is from the target's path, the more its match must stand out from the scene's clutter."""
        margin = min(surprise / _ANYWHERE, 1) * (_TO_RETAKE + self._rivals.clutter)
        return min(self.settings.min_confidence + _TO_RETAKE + margin, _CERTAIN)

    def _search(self, near: Sighting, seen: bool, interval: float) -> Sighting | None:
        """Scan one tile, and look closely at its most promising candidate. Returns that if it is the target."""
        motion, expected = self._motion, near.view.centre
        reach = 3 * motion.spread(interval) + _PAN_SPEED * (motion.unseen_time + interval)
        place = expected if seen else self._scout.next_place(self._picture, expected, motion.size, reach)
        candidates, likenesses = self._scan(place)
        surprises = motion.surprise(candidates, interval)
        place_of_target = near.centre if seen else expected
        ruled_out = self._rivals.note(candidates, likenesses, motion.size, place_of_target, seen=False)
        ruled_out |= np.hypot(*(candidates - place_of_target).T) < motion.scale / 2
        ruled_out |= seen & (surprises > _PLAUSIBLE)
        choice = self._scout.choose(candidates, np.where(ruled_out, 0, likenesses), surprises, motion.scale)
        if choice is None or (
            self.settings.avoid_rivals and self._fixtures.include(self._picture, candidates[choice], motion.size)
        ):
            return None
        far = self._look(candidates[choice], motion.scale / 2)
        if self._is_other(far.centre):
            return None
        if far.match >= max(self._needed(surprises[choice]), near.match + _BETTER if seen else 0):
            return far
        self._rivals.note_clutter(far.match)
        return None

    def _learn_looks(self, sighting: Sighting, interval: float) -> None:
        self._appearance.learn(sighting, interval)

    def _learn_scene_and_size(self, sighting: Sighting, interval: float) -> None:
        motion = self._motion
        self._background.learn(sighting.view, motion.centre, motion.size, interval)
        if self.settings.follow_size:
            growth = self._outline.growth(self._picture, motion.centre, motion.size, interval)
            motion.grow(np.exp(min(sighting.match, 1) * growth))

    def _survey(self, sighting: Sighting, interval: float) -> None:
        """Note what else is about, and measure how much one of those things resembles the target."""
        motion = self._motion
        self._scout.learn(self._picture, motion.centre, motion.size, interval)
        if not self.settings.avoid_rivals:
            return
        self._fixtures = Fixtures(self._picture, motion.centre)
        self._rivals.note(*self._scan(motion.centre), motion.size, motion.centre, seen=True)
        if rival := self._rivals.most_pressing(motion.centre, motion.size):
            close = self._look(rival.centre, motion.scale / 4)
            if self._probation > 0 and close.match > max(sighting.match, rival.match or 0) + _FAR_BETTER:
                self._rivals.dismiss(rival)
                motion.jump_to(close.centre)
            else:
                rival.examined(close.match if self._rivals.at(close.centre, motion.size) is rival else 0.0)
