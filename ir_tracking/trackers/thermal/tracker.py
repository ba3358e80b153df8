"""Decides in each frame whether the target is seen, and what may be learnt."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box, Frame, Result, Status, Tracker
from ir_tracking.imaging.camera_motion import WELL_MEASURED, CameraChange, CameraWatch
from ir_tracking.trackers.thermal.appearance import Sighting
from ir_tracking.trackers.thermal.confidence import confidence_while_seen, confidence_while_unseen
from ir_tracking.trackers.thermal.crossing import Crossing, cross
from ir_tracking.trackers.thermal.emergence import Emergence
from ir_tracking.trackers.thermal.entrance import Entrance
from ir_tracking.trackers.thermal.evidence import Circumstances, odds_by_looks, odds_of_target
from ir_tracking.trackers.thermal.glance import Glance
from ir_tracking.trackers.thermal.model import Lesson, Model
from ir_tracking.trackers.thermal.motion import Motion
from ir_tracking.trackers.thermal.picture import Picture
from ir_tracking.trackers.thermal.settings import ThermalSettings
from ir_tracking.trackers.thermal.trail import Trail

_LOOK_TIME = 0.09  # seconds from one look to the next, at most
_FEW_TARGETS, _LEAST_EFFORT = 6, 0.4

# Odds.
_CLEAR = 1.5  # from which there is no search
_STEADY = 2.5  # from which glances do until the next look
_CHANGE_OF_MIND = 1.0  # by which a find must beat what is being followed


class _Verdict(NamedTuple):
    sighting: Sighting
    picture: Picture
    given: Circumstances
    odds: float


class ThermalTracker(Tracker):
    """A correlation filter that allows for the camera, discounts still scenery, and searches when unsure."""

    settings_class = ThermalSettings
    settings: ThermalSettings

    def _start(self, frame: Frame, box: Box) -> None:
        self._camera, self._first_size = CameraWatch(frame), (box.w, box.h)
        self._entrance = Entrance(frame, box)
        self._take_up(Picture(frame), Motion(box, frame.size))
        self._result = Result(box, 1.0, Status.TRACKING)

    def _take_up(self, picture: Picture, motion: Motion) -> None:
        self._picture, self._trail, self._model = picture, Trail(motion), Model(picture, motion, self.settings)
        self._emergence = Emergence(picture, motion.centre, motion.size)
        self._glance: Glance | None = None
        self._crossing = Crossing()
        self._since_look = self._unclaimed_time = 0.0

    def _update(self, frame: Frame, interval: float) -> Result:
        if (change := self._camera.observe(frame, interval)) is None:
            return self._result if self._camera.is_repeating else self._answer_without_picture()
        if not self.settings.follow_camera:
            change = CameraChange(np.zeros(2), 1.0, change.interval, np.eye(3), trust=0.0)
        trail, interval = self._trail, change.interval
        self._picture = self._picture.after(change, frame, trail.motion.centre, trail.motion.unseen_time > 0)
        sweep = math.hypot(*change.shift.tolist()) * self._picture.pixel
        self._model.lookout.rivals.age(interval, trail.is_missing)
        trail.age(interval, sweep)
        if not (self._cross(interval) if self._is_crossing(interval) else self._follow(change)):
            trail.motion.coast(interval, sweep)
        self._result = self._answer(interval)
        if self.settings.follow_size and (box := self._entrance.fuller_box(frame, self._result.box, interval)):
            self._take_up(Picture(frame), Motion(box, frame.size))
            self._result = Result(box, 1.0, Status.TRACKING)
        return self._result

    def _follow(self, change: CameraChange) -> bool:
        """Whether anything worth following is seen."""
        self._since_look += change.interval
        if self._effort * self._since_look < _LOOK_TIME and self._glance_suffices(change.interval):
            return True
        trail, interval, since_look = self._trail, change.interval, self._since_look
        self._glance, self._since_look = None, 0.0
        verdict = self._move_to_best(self._look_ahead(change), interval)
        if verdict is None or not trail.is_believed:
            self._model.background.relax(interval)
            return verdict is not None
        self._sighting, self._picture = verdict.sighting, self._picture.with_target_seen()
        self._model.appearance.expect(verdict.sighting, since_look)
        if verdict.odds > _STEADY and interval < _LOOK_TIME and trail.lead is None:
            self._glance = Glance(self._picture, trail.motion.centre, trail.motion.size)
        self._learn(interval, is_idle=self._glance is None and (verdict.odds > _CLEAR or interval >= _LOOK_TIME))
        if mover := self._emergence.mover(self._picture, trail.motion.centre, since_look):
            trail.motion.set_off(mover.centre, mover.velocity)
            self._take_up(self._picture, trail.motion)
            self._model.learn_against(mover.before, self._picture, trail.motion)
        return True

    def _glance_suffices(self, interval: float) -> bool:
        motion = self._trail.motion
        if self._glance is None or (centre := self._glance.find(self._picture, motion.predict(interval))) is None:
            return False
        motion.step_to(centre, interval)
        self._learn(interval, is_idle=True)
        return True

    def _look_ahead(self, change: CameraChange) -> _Verdict:
        """Look where the target is expected, and once more if a miss has an explanation."""
        motion, interval = self._trail.motion, change.interval

        def look() -> _Verdict:
            return self._examine(motion.predict(interval), motion.spread(interval), motion, interval, align=True)

        first = look()
        if first.odds > 0:
            return first
        is_explained = self._allow_for_jerk(change) or self._model.background.forget_target(
            first.sighting.view, motion.size
        )
        return look() if is_explained else first

    def _allow_for_jerk(self, change: CameraChange) -> bool:
        """Where no scenery shows a jerk of the camera, the leap of what stands out is taken for one."""
        shift = self._camera.bold_shift() if self.settings.follow_camera and change.trust < WELL_MEASURED else None
        if shift is None or math.dist(shift, change.shift) < self._trail.motion.scale / 4:
            return False
        self._picture = self._picture._replace(origin=self._picture.origin + complex(*(shift - change.shift)))
        return True

    def _move_to_best(self, near: _Verdict, interval: float) -> _Verdict | None:
        """Follow the sighting on the path, or a better one from the search, or neither."""
        trail = self._trail
        is_clear = near.odds > _CLEAR and trail.is_unbroken(interval)
        if self.settings.search and not is_clear and (far := self._search(near, interval)):
            self._take_pose(far.picture)
            trail.leap_to(far.sighting.centre, far.sighting.match, far.given)
            return far
        if near.odds <= trail.least_odds:
            return None
        self._take_pose(near.picture)
        trail.step_to(near.sighting.centre, near.sighting.match, near.given, interval)
        return near

    def _take_pose(self, picture: Picture) -> None:
        """The target's path keeps its place in the frame."""
        if picture.pose != self._picture.pose:
            path = self._trail.path
            path.shift(picture.from_frame(self._picture.in_frame(path.centre)) - path.centre)
            self._picture = picture

    def _search(self, near: _Verdict, interval: float) -> _Verdict | None:
        """Something elsewhere that is more likely the target than `near` is."""
        trail, lookout, path = self._trail, self._model.lookout, self._trail.path
        is_seen = near.odds > trail.least_odds
        held = min(near.odds, trail.lead.own_odds) if trail.lead else near.odds
        least = held + _CHANGE_OF_MIND if is_seen else trail.least_odds
        if trail.lead:
            least = min(least, trail.lead.own_odds + _CHANGE_OF_MIND)
        tried = near.sighting.centre if is_seen else near.sighting.view.centre
        place = lookout.candidate(self._picture, path, interval, self._others.taken, tried, is_seen and held > 0)
        if place is None:
            return None
        far = self._examine(place, path.scale / 2, path, interval)
        is_other_thing = not is_seen or math.dist(far.sighting.centre, near.sighting.centre) > path.scale / 2
        if is_other_thing and far.odds > least:
            return far
        lookout.rivals.note_rejected(far.sighting.centre, path.size, far.sighting.match)
        return None

    def _examine(self, centre: Array, spread: float, path: Motion, interval: float, align: bool = False) -> _Verdict:
        """The best sighting within about `spread` of `centre`, and the odds that it is what was on this path."""
        model, size = self._model, self._trail.motion.size
        looks = [(model.look(each, size, centre, spread, align), each) for each in self._picture.poses(centre)]
        sighting, picture = max(looks, key=lambda look: look[0].match)
        place, match = sighting.centre, sighting.match
        if odds_by_looks(match) <= 0 or self._picture.beyond_edge(place) > path.scale / 4 or self._is_other(place):
            return _Verdict(sighting, picture, Circumstances(), -math.inf)
        given = model.lookout.circumstances(self._picture, path, interval, place)
        return _Verdict(sighting, picture, given, odds_of_target(match, given))

    def _is_crossing(self, interval: float) -> bool:
        others, overlap = self._others, 0.0
        if others.taken or others.expected:
            overlap = others.overlap(self._box_at(self._trail.motion.predict(interval)))
        return self._crossing.is_under_way(self._trail, self._model.lookout.rivals, overlap, interval)

    def _cross(self, interval: float) -> bool:
        motion, self._glance = self._trail.motion, None
        near = self._model.look(self._picture, motion.size, motion.predict(interval), motion.scale / 8, align=True)
        return not self._is_other(near.centre) and cross(motion, near, interval)

    def _learn(self, interval: float, is_idle: bool) -> None:
        trail = self._trail
        lesson = Lesson(self._picture, trail.motion, self._sighting, self._others.taken, trail.lead is None)
        self._model.learn(lesson, interval, is_idle, self._effort)

    def _answer(self, interval: float) -> Result:
        trail, motion = self._trail, self._trail.motion
        if motion.unseen_time:
            confidence = confidence_while_unseen(motion.unseen_time)
        else:
            confidence = confidence_while_seen(trail.weakest_link, self._model.appearance.usual_response)
        is_claimed = not motion.unseen_time and confidence >= self.settings.min_confidence
        self._unclaimed_time = 0.0 if is_claimed else self._unclaimed_time + interval
        status = Status.after(self._unclaimed_time, self.settings.coast_time)
        return Result(self._box_at(self._picture.nearest_in_view(motion.centre)), confidence, status)

    def _answer_without_picture(self) -> Result:
        stale_time = self._camera.stale_time
        centre = self._picture.nearest_in_view(self._trail.motion.predict(stale_time))
        status = Status.after(self._unclaimed_time + stale_time, self.settings.coast_time)
        return Result(self._box_at(centre), 0.0, status)

    @property
    def _effort(self) -> float:
        """Many targets share one core, so each then looks and learns less often. They also keep each other apart."""
        targets = 1 + len(self._others.taken) + len(self._others.expected)
        return min(max(_FEW_TARGETS / targets, _LEAST_EFFORT), 1.0)

    def _is_other(self, centre: Array) -> bool:
        return self._others.claim(self._box_at(centre), self._result.box)

    def _box_at(self, centre: Array) -> Box:
        box = self._model.box(self._picture, centre, self._trail.motion.size)
        return box if self.settings.follow_size else Box.around(*box.centre, *self._first_size)
