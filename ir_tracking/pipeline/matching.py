"""Which of a detector's boxes belong to which tracks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Box, Status
from ir_tracking.core.box import overlaps
from ir_tracking.pipeline.track import Track

_LEAST_OVERLAP = 0.25
_SECOND_BOX_OVERLAP = 0.6  # from which two boxes are of one thing, whatever their labels
_UNSEEN_REACH = 3.0  # sizes of the target
_LEAST_SIZE = 10.0  # px; specks that do not overlap may still be one


class Detection(NamedTuple):
    box: Box
    label: str = ""
    score: float = 1.0


def distinct(detections: Sequence[Detection]) -> list[Detection]:
    """Of two boxes on one thing, the one with the higher score."""
    kept: list[Detection] = []
    for detection in sorted(detections, key=lambda item: -item.score):
        if not kept or overlaps([other.box for other in kept], detection.box).max() < _SECOND_BOX_OVERLAP:
            kept.append(detection)
    return kept


def _affinity(track: Track, detection: Detection) -> float:
    """Zero if they cannot be one thing, and the higher the likelier."""
    overlap = float(overlaps(track.box, detection.box))
    if track.label and detection.label and track.label != detection.label:
        return overlap if overlap >= _SECOND_BOX_OVERLAP else 0.0
    if overlap >= _LEAST_OVERLAP:
        return 1 + overlap
    sizes = [max(math.sqrt(box.w * box.h), _LEAST_SIZE) for box in (track.box, detection.box)]
    reach = max(sizes) * (0.4 if track.status is Status.TRACKING else _UNSEEN_REACH)
    nearness = 1 - math.dist(track.box.centre, detection.box.centre) / reach
    return nearness if nearness > 0 and max(sizes) < 3 * min(sizes) else 0.0


def match(tracks: Sequence[Track], detections: Sequence[Detection]) -> dict[int, int]:
    """For the index of each detection that has a track, that track's id."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and only a detector needs it

    affinities = np.array([[_affinity(track, detection) for track in tracks] for detection in detections])
    rows, columns = linear_sum_assignment(affinities.reshape(len(detections), len(tracks)), maximize=True)
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return {row: tracks[column].id for row, column in pairs if affinities[row, column] > 0}
