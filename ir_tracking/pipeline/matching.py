"""Which of a detector's boxes belong to which tracks."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ir_tracking.core import Box, Status
from ir_tracking.core.detection import Detection as Detection
from ir_tracking.pipeline.track import Track

_LEAST_OVERLAP = 0.25
_SECOND_BOX_OVERLAP = 0.6  # from which two boxes are of one thing, whatever their labels
_LEAST_PART, _WITHIN = 0.1, 0.8  # of a detection that a track must cover, and of that track that must be in it
_UNSEEN_REACH = 3.0  # sizes of the target
_LEAST_SIZE = 10.0  # px; specks that do not overlap may still be one


def is_twin(box: Box, other: Box) -> bool:
    return box.overlap(other) >= _SECOND_BOX_OVERLAP


def distinct(detections: Sequence[Detection]) -> list[Detection]:
    """Of two boxes on one thing, the one with the higher score."""
    kept: list[Detection] = []
    for detection in sorted(detections, key=lambda item: -item.score):
        if not any(is_twin(other.box, detection.box) for other in kept):
            kept.append(detection)
    return kept


def _affinity(track: Track, detection: Detection) -> float:
    """Zero if they cannot be one thing, and the higher the likelier."""
    overlap = track.box.overlap(detection.box)
    if track.label and detection.label and track.label != detection.label:
        return overlap if overlap >= _SECOND_BOX_OVERLAP else 0.0
    if overlap >= _LEAST_OVERLAP:
        return 1 + overlap
    areas = track.box.w * track.box.h, detection.box.w * detection.box.h
    if overlap > _LEAST_PART and overlap * sum(areas) / (1 + overlap) > _WITHIN * areas[0]:  # as a click on a head
        return 1.0
    sizes = [max(math.sqrt(box.w * box.h), _LEAST_SIZE) for box in (track.box, detection.box)]
    reach = max(sizes) * (0.4 if track.status is Status.TRACKING else _UNSEEN_REACH)
    nearness = 1 - math.dist(track.box.centre, detection.box.centre) / reach
    return nearness if nearness > 0 and max(sizes) < 3 * min(sizes) else 0.0


def match(tracks: Sequence[Track], detections: Sequence[Detection]) -> dict[int, int]:
    """For the index of each detection that has a track, that track's id. The likeliest pairs are made first."""
    pairs = [(_affinity(track, item), index, track.id) for index, item in enumerate(detections) for track in tracks]
    matches: dict[int, int] = {}
    for affinity, index, track_id in sorted(pairs, key=lambda pair: -pair[0]):
        if affinity > 0 and index not in matches and track_id not in matches.values():
            matches[index] = track_id
    return matches
