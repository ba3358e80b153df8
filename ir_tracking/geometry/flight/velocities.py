"""How fast a drone flew and turned at each of its pictures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ir_tracking.core import Array
from ir_tracking.geometry.flight.view import View

_MAX_SPEED, _MAX_INTERVAL = 40.0, 10.0  # metres a second and seconds, between two pictures that show a velocity
_MIN_INTERVAL = 0.3  # seconds, since a position is renewed only ten times a second
_CLOCK_STEP = 1.0  # seconds, of a photograph's time
_NEIGHBOURS = 5  # photographs on each side, whose rhythm tells the time better


def with_velocities(views: Sequence[View]) -> list[View]:
    """The views are in the order of time. Frames are compared with frames, and photographs with photographs."""
    moving = list(views)
    for is_photograph in False, True:
        for run in _runs(views, [at for at, view in enumerate(views) if view.is_photograph == is_photograph]):
            times = np.array([views[at].time for at in run])
            times = _in_rhythm(times) if is_photograph else times
            earlier = (np.searchsorted(times, times - _MIN_INTERVAL) - 1).clip(0)
            later = np.searchsorted(times, times + _MIN_INTERVAL).clip(max=len(run) - 1)
            for at, one, other in zip(run, earlier, later, strict=True):
                if (interval := times[other] - times[one]) > _MIN_INTERVAL / 2:
                    moving[at] = views[at].moving(views[run[one]], views[run[other]], interval)
    return moving


def _runs(views: Sequence[View], indices: Sequence[int]) -> Iterator[Sequence[int]]:
    def is_break(one: View, other: View) -> bool:
        interval = other.time - one.time
        reach = _MAX_SPEED * (interval + _CLOCK_STEP * one.is_photograph) + 2 * one.position_step
        return interval > _MAX_INTERVAL or math.dist(one.position[:2], other.position[:2]) > reach

    breaks = [place for place in range(1, len(indices)) if is_break(views[indices[place - 1]], views[indices[place]])]
    return (indices[first:end] for first, end in pairwise([0, *breaks, len(indices)]) if end - first > 1)


def _in_rhythm(times: Array) -> Array:
    """Whole seconds would make a steady speed jump by a quarter, so each time moves towards the line through its
    neighbours', as far as the clock's step allows."""
    even = times - times[0]
    for at in range(len(times)):
        near = np.arange(max(at - _NEIGHBOURS, 0), min(at + _NEIGHBOURS + 1, len(times)))
        even[at] = np.polyfit(near - at, times[near] - times[0], 1)[1]
    return np.sort(np.clip(even + times[0], times - _CLOCK_STEP / 2, times + _CLOCK_STEP / 2))
