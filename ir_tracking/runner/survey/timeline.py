"""Lay the searched files one after another, each with the times in it that were not searched."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from datetime import timedelta
from itertools import pairwise

from ir_tracking.outputs.finds.report import Footage
from ir_tracking.runner.survey.plan import Clip
from ir_tracking.runner.survey.stitching import CardFrame
from ir_tracking.sources.telemetry.flight_log import EPOCH

_PHOTOGRAPH_SECONDS = 1.0  # of the timeline
_MIN_GAP = 1.5  # seconds; a camera's shutter freezes the picture for less


def lay_out(
    clips: Sequence[Clip], frames: Sequence[CardFrame], start: float, frozen: Container[CardFrame] = ()
) -> dict[Clip, Footage]:
    """For the clips that have any of the frames. Those that are `frozen` leave gaps."""
    by_clip, footage = defaultdict(list), {}
    for frame in frames:
        by_clip[frame.clip].append(frame)
    for clip in filter(by_clip.__contains__, clips):
        duration = _PHOTOGRAPH_SECONDS if clip.is_photograph else max(clip.duration, by_clip[clip][-1].seconds)
        times = [frame.seconds for frame in by_clip[clip] if frame not in frozen]
        gaps = [(start + a, start + b) for a, b in pairwise([0, *times, duration]) if b - a > _MIN_GAP]
        clock = None if clip.clock is None else EPOCH + timedelta(seconds=clip.clock)
        footage[clip] = Footage(clip.name, start, start := start + duration, clip.is_photograph, clock, tuple(gaps))
    return footage
