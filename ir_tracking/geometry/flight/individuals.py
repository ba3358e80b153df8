"""Which tracks, over legs, files and photographs, are of one target.

Tracks are taken in the order of time. Those that were seen together are assigned together, each to the target that it
most likely is, or to a new one if a target never seen before is likelier.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from ir_tracking.core import Array
from ir_tracking.geometry.flight.ranging import Stretch
from ir_tracking.geometry.flight.target import Target, Trace
from ir_tracking.geometry.flight.view import LocalMap

_NEW_DENSITY = 1 / 5000  # targets a square metre that have not been seen yet
_CANDIDATES = 10  # nearest targets that a track is compared with
_TINY = 1e-300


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
            last = targets[number].motion
            states[number] = *targets[number].standing.degrees, *last.spot.degrees, *last.velocity, last.time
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
