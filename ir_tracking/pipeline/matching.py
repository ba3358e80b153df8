"""Which detections belong to which tracks."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from ir_tracking.core import Array, Box
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.path import LEAST_SIZE, size_of

_LEAST_OVERLAP = 0.25
_SECOND_BOX_OVERLAP = 0.6  # from which two boxes are of one thing, whatever their labels
_LEAST_PART, _WITHIN = 0.1, 0.8  # of the larger box that the smaller must cover, and of that which must be in it
_SAME_CENTRE = 0.6  # sizes; specks that do not overlap may still be one
_OTHER_LABEL_OVERLAP = 0.4
_SIZE_RATIO = 1.7
_GATE = 3.0  # standard deviations
_SIZE_ERROR = 0.3  # in the logarithm


def assign(affinities: Array) -> dict[int, int]:
    """For each row that gets a column, that column: the pairs above zero with the highest sum."""
    pairs = zip(*linear_sum_assignment(affinities, maximize=True), strict=True)
    return {int(row): int(column) for row, column in pairs if affinities[row, column] > 0}


def is_twin(box: Box, other: Box) -> bool:
    return box.overlap(other) >= _SECOND_BOX_OVERLAP


def is_part(box: Box, whole: Box) -> bool:
    """As a head is of a person."""
    overlap, area = box.overlap(whole), box.w * box.h
    return overlap > _LEAST_PART and overlap * (area + whole.w * whole.h) / (1 + overlap) > _WITHIN * area


def are_one(box: Box, label: str, detection: Detection) -> bool:
    """Whether a detection that has no track is a second box on the thing in `box`."""
    if is_twin(box, detection.box):
        return True
    return not differ(label, detection.label) and (is_part(box, detection.box) or is_part(detection.box, box))


def differ(label: str, other: str) -> bool:
    return bool(label and other) and label != other


def distinct(detections: Sequence[Detection]) -> list[Detection]:
    """Of two boxes on one thing, the one with the higher score."""
    kept: list[Detection] = []
    for detection in sorted(detections, key=lambda item: -item.score):
        if not any(is_twin(other.box, detection.box) for other in kept):
            kept.append(detection)
    return kept


def wholes(detections: Sequence[Detection]) -> list[Detection]:
    """Without those that are a second box on the thing in an earlier one."""
    kept: list[Detection] = []
    for detection in detections:
        if not any(are_one(other.box, other.label, detection) for other in kept):
            kept.append(detection)
    return kept


def affinity(box: Box, label: str, detection: Detection, is_rough: bool = True) -> float:
    """Of a detection and a track: zero if they cannot be one thing, and up to 1. A rough box may be of any size."""
    overlap = box.overlap(detection.box)
    if differ(label, detection.label):
        return overlap / 2 if overlap >= _OTHER_LABEL_OVERLAP else 0.0
    small, large = sorted((size_of(box), size_of(detection.box)))
    if large > _SIZE_RATIO * small:
        return overlap if is_rough and (overlap >= _LEAST_OVERLAP or is_part(box, detection.box)) else 0.0
    nearness = 1 - math.dist(box.centre, detection.box.centre) / (_SAME_CENTRE * large)
    return overlap if overlap >= _LEAST_OVERLAP else _LEAST_OVERLAP * max(nearness, 0)


def likelihoods(boxes: Sequence[Box], expected: Sequence[Box], spreads: Sequence[float]) -> Array:
    """Of each box being each thing whose place is only predicted: zero beyond the gate, and up to 1."""
    seen, known = np.reshape(boxes, (-1, 1, 4)), np.reshape(expected, (1, -1, 4))
    misses = np.square(seen[..., :2] + seen[..., 2:] / 2 - known[..., :2] - known[..., 2:] / 2).sum(axis=2)
    sizes = [np.maximum(np.sqrt(rows[..., 2] * rows[..., 3]), LEAST_SIZE) for rows in (seen, known)]
    variances = np.square(spreads)
    surprise = misses / variances + np.square(np.log(sizes[0] / sizes[1]) / _SIZE_ERROR)
    return np.where(surprise < _GATE**2, np.exp(-surprise / 2) / (1 + variances / np.square(sizes[1])), 0)
