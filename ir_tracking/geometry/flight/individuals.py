"""Which tracks, over legs, files and photographs, are of one target.

Tracks are taken in the order of time. Those that were seen together are assigned together, each to the target that it
most likely is, or to a new one if a target never seen before is likelier.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ir_tracking.core import Array
from ir_tracking.geometry.flight.ranging import USUAL_SPEED, Stretch
from ir_tracking.geometry.flight.spot import Spot, fused, normal_density
from ir_tracking.geometry.flight.view import LocalMap

_NEW_DENSITY = 1 / 5000  # targets a square metre that have not been seen yet
_ERROR_MEMORY = 900.0  # seconds for which the errors of one drone's log last
_STAY = 3600.0  # seconds for which a target that stands is likely to remain
_WANDER, _WANDER_SHARE = 0.2, 0.15  # metres a second, and of its speed, by which a target's velocity changes
_DOUBT = 0.05  # the chance from which the other reading of a track must lie within the radius
_CANDIDATES = 10  # nearest targets that a track is compared with
_MAX_FUSED = 40  # stretches that give a place
_TINY = 1e-300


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


class Target:
    def __init__(self, key: int, trace: Trace) -> None:
        self.traces, self._drone, self.kind = {key: trace}, trace.drone, trace.kind
        self.latest = first = trace.stretches[0]
        self.path = [first.moving.degrees]
        self._rests = [first.standing]  # since it last moved
        self.standing, self._standing_chance = first.standing, first.standing_chance
        for stretch in trace.stretches[1:]:
            self._follow(stretch, trace.drone)

    @property
    def is_moving(self) -> bool:
        """When it was last seen."""
        return self._standing_chance < 1 / 2

    def place(self) -> tuple[Spot, float]:
        """Where it was last seen, and the radius that holds the truth 95% of the time."""
        moving = _carried(self.latest, self.latest.velocity, self.latest.velocity_covariance, self.latest.end)
        chosen, other = (moving, self.standing) if self.is_moving else (self.standing, moving)
        is_in_doubt = _DOUBT < self._standing_chance < 1 - _DOUBT
        return chosen, math.hypot(chosen.radius, *chosen.way_to(other) * is_in_doubt)

    def likelihood(self, trace: Trace) -> float:
        is_other_kind = trace.kind and self.kind and trace.kind != self.kind
        if is_other_kind or any(map(trace.is_seen_with, self.traces.values())):
            return 0.0
        return sum(self._readings(trace.stretches[0], trace.drone))

    def add(self, key: int, trace: Trace) -> None:
        self.traces[key], self.kind = trace, self.kind or trace.kind
        for stretch in trace.stretches:
            self._follow(stretch, trace.drone)

    def _follow(self, stretch: Stretch, drone: str) -> None:
        stayed, moved = self._readings(stretch, drone)
        if stayed > moved:
            self._rests = [*self._rests[-_MAX_FUSED:], stretch.standing]
            self._standing_chance = stayed / (stayed + moved)
        else:
            self._rests, self._standing_chance = [stretch.standing], stretch.standing_chance
            self.path.append(stretch.moving.degrees)
        self.standing, self.latest, self._drone = fused(self._rests), stretch, drone

    def _readings(self, stretch: Stretch, drone: str) -> tuple[float, float]:
        """The densities of this stretch if the target has stayed where it was, and if it has moved on."""
        before, gap = self.latest, abs(stretch.time - self.latest.time)
        correlation = math.exp(-gap / _ERROR_MEMORY) * (drone == self._drone)
        both_stand = self._standing_chance * stretch.standing_chance
        stayed = both_stand * math.exp(-gap / _STAY) * self.standing.likelihood(stretch.standing, correlation)

        wander = (_WANDER + _WANDER_SHARE * math.hypot(*before.velocity)) ** 2 * np.eye(2)
        one, other = before.velocity_covariance + wander, stretch.velocity_covariance + wander
        gain = one @ np.linalg.inv(one + other)
        change = stretch.velocity - before.velocity
        by_chance = normal_density(stretch.velocity, other + max(USUAL_SPEED, *abs(stretch.velocity)) ** 2 * np.eye(2))
        agreement = normal_density(change, one + other) / by_chance
        expected = _carried(before, before.velocity + gain @ change, gain @ other, stretch.time)
        # Two that were seen to stand tell nothing by their equal velocities.
        moves = (1 - self._standing_chance) * (1 - stretch.standing_chance) * agreement
        starts_or_stops = (1 - math.exp(-gap / _ERROR_MEMORY)) * (1 - both_stand)
        return stayed, (moves + starts_or_stops) * expected.likelihood(stretch.moving, correlation)


def merge_traces(traces: Sequence[Trace]) -> list[Target]:
    """A target's `traces` are keyed by their places in the sequence."""
    targets: list[Target] = []
    states = np.empty((len(traces), 7))  # where each stands, where it last moved, its velocity and that time
    for group in _groups(traces):
        near = sorted({each for key in group for each in _nearest(states[: len(targets)], traces[key].stretches[0])})
        odds = np.array([[targets[each].likelihood(traces[key]) for each in near] for key in group]) / _NEW_DENSITY
        gains = np.log(odds.reshape(len(group), -1) + _TINY).clip(0)
        pairs = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
        chosen = {group[row]: near[column] for row, column in pairs if gains[row, column]}
        for key in group:
            if (number := chosen.get(key, len(targets))) < len(targets):
                targets[number].add(key, traces[key])
            else:
                targets.append(Target(key, traces[key]))
            last = targets[number].latest
            states[number] = *targets[number].standing.degrees, *last.moving.degrees, *last.velocity, last.time
    return targets


def _groups(traces: Sequence[Trace]) -> Iterator[list[int]]:
    """In the order of their starts. All in a group were seen with each other."""
    group: list[int] = []
    for key in sorted(range(len(traces)), key=lambda key: (traces[key].start, traces[key].footage)):
        if not all(traces[key].is_seen_with(traces[other]) for other in group):
            yield group
            group = []
        group.append(key)
    if group:
        yield group


def _nearest(states: Array, stretch: Stretch) -> list[int]:
    local_map, gaps = LocalMap(*stretch.moving.degrees), stretch.time - states[:, 6:]
    places = local_map.metres(states[:, :2]), local_map.metres(states[:, 2:4]) + states[:, 4:6] * gaps
    distances = np.linalg.norm(places, axis=2).min(axis=0)
    return np.argsort(distances, kind="stable")[:_CANDIDATES].tolist()


def _carried(stretch: Stretch, velocity: Array, covariance: Array, time: float) -> Spot:
    return stretch.moving.moved(velocity * (time - stretch.time), covariance * (time - stretch.time) ** 2)
