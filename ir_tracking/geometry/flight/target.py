"""One target over all its tracks: whether it stands or moves, where it is, and how well another track fits it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.ranging import USUAL_SPEED, Stretch
from ir_tracking.geometry.flight.spot import Spot, fused, normal_density

_ERROR_MEMORY = 900.0  # seconds for which the errors of one drone's log last
_STAY, _KEEP_COURSE = 1800.0, 60.0  # seconds for which a target is likely to stand, or to go straight on
_WANDER, _WANDER_SHARE = 0.05, 0.1  # metres a second, and of its speed, by which its velocity changes meanwhile
_DOUBT = 0.05  # the chance from which the other reading of a track must lie within the radius
_MAX_FUSED = 40  # stretches that give a place


class Trace(NamedTuple):
    """One track, on the ground."""

    stretches: Sequence[Stretch]  # in order
    footage: str  # traces of one name that overlap in time were seen in one frame
    drone: str  # traces of one name share the lasting errors
    kind: str = ""  # traces of two kinds are never one target

    @property
    def start(self) -> float:
        return self.stretches[0].start

    @property
    def end(self) -> float:
        return self.stretches[-1].end

    def is_seen_with(self, other: Trace) -> bool:
        """Both at once. A track that was lost for a while has a gap between its stretches."""
        if self.footage != other.footage or self.start > other.end or other.start > self.end:
            return False
        return any(a.start <= b.end and b.start <= a.end for a in self.stretches for b in other.stretches)


class Motion(NamedTuple):
    """Of a target, if it moves."""

    time: float
    spot: Spot
    velocity: Array
    covariance: Array  # of that

    @classmethod
    def of(cls, stretch: Stretch) -> Motion:
        unknown = cls(stretch.time, stretch.moving, np.zeros(2), stretch.usual_velocities)
        return unknown.told(stretch.velocity, stretch.velocity_covariance)

    def told(self, velocity: Array, covariance: Array) -> Motion:
        gain = self.covariance @ np.linalg.inv(self.covariance + covariance)
        return self._replace(velocity=self.velocity + gain @ (velocity - self.velocity), covariance=gain @ covariance)

    def at(self, time: float) -> Spot:
        return self.spot.moved(self.velocity * (time - self.time), self.covariance * (time - self.time) ** 2)


class _Readings(NamedTuple):
    """The densities of a stretch's place, over those of its velocity for a new target."""

    stayed: float
    went_on: float
    changed: float  # it started, stopped or turned
    motion: Motion  # if it went on


class Target:
    def __init__(self, key: int, trace: Trace) -> None:
        self.traces, self._drone, self.kind = {key: trace}, trace.drone, trace.kind
        first = trace.stretches[0]
        self.end, self.standing, self._rests = first.end, first.standing, [first.standing]  # since it last moved
        self._history = [(first.standing_chance, Motion.of(first))]
        for stretch in trace.stretches[1:]:
            self._follow(stretch, trace.drone)

    @property
    def motion(self) -> Motion:
        return self._history[-1][1]

    @property
    def is_moving(self) -> bool:
        """When it was last seen."""
        return self._history[-1][0] < 1 / 2

    @property
    def path(self) -> list[Array]:
        """Latitudes and longitudes."""
        return [motion.spot.degrees for _, motion in self._history] + [self.place()[0].degrees]

    def place(self) -> tuple[Spot, float]:
        """Where it was last seen, and the radius that holds the truth 95% of the time."""
        moving = self.motion.at(self.end)
        chosen, other = (moving, self.standing) if self.is_moving else (self.standing, moving)
        is_in_doubt = _DOUBT < self._history[-1][0] < 1 - _DOUBT
        return chosen, math.hypot(chosen.radius, *chosen.way_to(other) * is_in_doubt)

    def likelihood(self, trace: Trace) -> float:
        """The density, a square metre, of the trace's first place if it is of this target."""
        is_other_kind = trace.kind and self.kind and trace.kind != self.kind
        if is_other_kind or any(map(trace.is_seen_with, self.traces.values())):
            return 0.0
        return sum(self._readings(trace.stretches[0], trace.drone)[:3])

    def add(self, key: int, trace: Trace) -> None:
        self.traces[key], self.kind = trace, self.kind or trace.kind
        for stretch in trace.stretches:
            self._follow(stretch, trace.drone)

    def _follow(self, stretch: Stretch, drone: str) -> None:
        if stretch.end < self.end:  # a photograph that was taken during a longer track
            return
        stayed, went_on, changed, motion = self._readings(stretch, drone)
        stopped, total = changed * stretch.standing_chance, stayed + went_on + changed
        self._rests = [*self._rests[-_MAX_FUSED:], stretch.standing] if stayed > stopped else [stretch.standing]
        chance = (stayed + stopped) / total if total else stretch.standing_chance
        self._history.append((chance, motion if went_on > changed - stopped else Motion.of(stretch)))
        self.standing, self.end, self._drone = fused(self._rests), stretch.end, drone

    def _readings(self, stretch: Stretch, drone: str) -> _Readings:
        nearest = self._history[-1:] if stretch.time > self.motion.time else self._history
        chance, before = min(nearest, key=lambda each: abs(stretch.time - each[1].time))
        gap = stretch.time - before.time
        correlation = math.exp(-abs(gap) / _ERROR_MEMORY) * (drone == self._drone)
        stays, goes_on = chance * math.exp(-abs(gap) / _STAY), (1 - chance) * math.exp(-abs(gap) / _KEEP_COURSE)
        stayed = stays * stretch.standing_density * self.standing.likelihood(stretch.standing, correlation)

        wander = (_WANDER + _WANDER_SHARE * math.hypot(*before.velocity)) ** 2 * np.eye(2)
        before = before._replace(covariance=before.covariance + wander)
        agreement = normal_density(stretch.velocity - before.velocity, before.covariance + stretch.velocity_covariance)
        motion = before.told(stretch.velocity, stretch.velocity_covariance)
        went_on = goes_on * agreement * motion.at(stretch.time).likelihood(stretch.moving, correlation)
        if gap:  # the way between the two places shows the velocity too
            noise = before.spot.covariance_to(stretch.moving, correlation)
            motion = motion.told(before.spot.way_to(stretch.moving) / gap, noise / gap**2)

        reach = (USUAL_SPEED * gap / 2) ** 2 * np.eye(2)
        somewhere = before.spot.moved((1 - chance) * before.velocity * gap / 2, reach)
        changed = (1 - stays - goes_on) * somewhere.likelihood(stretch.moving, correlation)
        motion = motion._replace(time=stretch.time, spot=stretch.moving)
        return _Readings(stayed / stretch.density, went_on / stretch.density, changed, motion)
