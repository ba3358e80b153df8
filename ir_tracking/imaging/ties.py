"""Tie points: details of the ground that two pictures both show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import cv2
import numpy as np

from ir_tracking.core import NANOSECONDS, Array, Frame

_FOLLOWED_WIDTH, _MATCHED_WIDTH = 320, 640  # px, to which a picture is reduced
_MAX_POINTS, _MIN_POINTS, _MAX_FEATURES = 80, 8, 1200
_ENOUGH_MOTION = 0.25  # of the picture's width, which ends a tie
_MIN_SURVIVING = 0.5  # the share of its points, below which it ends too
_MAX_SECONDS = 10.0
_MAX_ROUND_TRIP = 0.7  # px, by which a point that is followed back may miss its start
_BEST_TO_SECOND = 0.8  # Lowe's ratio
_MAX_OFF_PLANE = 10.0  # px, which leaves room for relief
_QUALITY = 25
_FLOW: dict[str, Any] = {
    "winSize": (15, 15),
    "maxLevel": 3,
    "criteria": (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 12, 0.03),
}


class Moment(NamedTuple):
    """A picture of a source."""

    number: int
    stamp_ns: int
    size: tuple[int, int]


class Tie(NamedTuple):
    first: int  # the numbers of two pictures
    second: int
    pixels: Array  # rows of x and y in the first picture and then in the second, in the coordinates of a Box
    jpeg: bytes  # the details of the first


def renumbered(ties: Iterable[Tie], numbers: Mapping[int, int]) -> list[Tie]:
    """Those whose pictures both have a new number."""
    kept = (tie for tie in ties if tie.first in numbers and tie.second in numbers)
    return [tie._replace(first=numbers[tie.first], second=numbers[tie.second]) for tie in kept]


def details_of(tie: Tie) -> Array:
    """With a mean of about 0."""
    return cv2.imdecode(np.frombuffer(tie.jpeg, np.uint8), cv2.IMREAD_GRAYSCALE) - np.float32(128)


class VideoTies:
    """Follows corners from frame to frame, until they have moved far enough to be measured well."""

    def __init__(self) -> None:
        self._ties: list[Tie] = []
        self._before: tuple[Moment, Array] | None = None
        self._first, self._first_picture, self._count = Moment(0, 0, (0, 0)), np.empty(0), 0
        self._points = np.empty((0, 4), np.float32)

    def add(self, moment: Moment, frame: Frame) -> None:
        picture = _details(frame, _FOLLOWED_WIDTH, removes_stripes=True)
        if self._before and not self._follow(moment, picture):
            self._end()
            self._begin(*self._before)  # so this step belongs to the next tie
            if not self._follow(moment, picture):
                self._points = self._points[:0]
        self._before = moment, picture

    def finish(self) -> list[Tie]:
        self._end()
        return self._ties

    def _begin(self, moment: Moment, picture: Array) -> None:
        spacing = math.sqrt(picture.size / _MAX_POINTS) / 2
        corners = cv2.goodFeaturesToTrack(picture, _MAX_POINTS, 0.02, spacing, blockSize=7)
        self._points = np.tile(np.empty((0, 2), np.float32) if corners is None else corners[:, 0], 2)
        self._first, self._first_picture, self._count = moment, picture, len(self._points)

    def _follow(self, moment: Moment, picture: Array) -> bool:
        """Moves the points into this picture, unless their tie should end before it."""
        if not self._before or self._before[0].size != moment.size or len(self._points) < _MIN_POINTS:
            return False
        motion = np.median(np.linalg.norm(self._points[:, 2:] - self._points[:, :2], axis=1)) / picture.shape[1]
        if motion > _ENOUGH_MOTION or moment.stamp_ns - self._first.stamp_ns > _MAX_SECONDS * NANOSECONDS:
            return False
        then = np.ascontiguousarray(self._points[:, 2:])
        now, is_found = _flow(self._before[1], picture, then)
        survives = is_found & ((now > 3) & (now < np.subtract(picture.shape[::-1], 4))).all(axis=1)
        if survives.any():
            back, _ = _flow(picture, self._before[1], now[survives])
            survives[survives] = np.linalg.norm(back - then[survives], axis=1) < _MAX_ROUND_TRIP
        is_first_step = self._first == self._before[0]
        if survives.sum() < max(_MIN_POINTS, _MIN_SURVIVING * self._count * (not is_first_step)):
            return False
        self._points = np.hstack([self._points[:, :2], now])[survives]
        self._count = len(self._points) if is_first_step else self._count
        return True

    def _end(self) -> None:
        if self._before and self._first != self._before[0] and len(self._points) >= _MIN_POINTS:
            self._ties.append(_tie(self._first, self._before[0], self._points, self._first_picture))


class PhotographTies:
    """Matches each picture's features with those of the one before."""

    def __init__(self) -> None:
        self._ties: list[Tie] = []
        self._before: tuple[Moment, Array, Array, Array] | None = None

    def add(self, moment: Moment, frame: Frame) -> None:
        picture = _details(frame, _MATCHED_WIDTH)
        features, descriptors = cv2.SIFT_create(_MAX_FEATURES).detectAndCompute(picture, None)  # type: ignore
        if len(features) < _MIN_POINTS:
            return
        places = np.array([feature.pt for feature in features], np.float32)
        if self._before and self._before[0].size == moment.size:
            pairs = cv2.BFMatcher().knnMatch(self._before[2], descriptors, 2)
            clear = [best for best, second in pairs if best.distance < _BEST_TO_SECOND * second.distance]
            points = np.array([(*self._before[1][each.queryIdx], *places[each.trainIdx]) for each in clear])
            if len(points := _on_one_ground(points)) >= _MIN_POINTS:
                self._ties.append(_tie(self._before[0], moment, points, self._before[3]))
        self._before = moment, places, descriptors, picture

    def finish(self) -> list[Tie]:
        return self._ties


def _details(frame: Frame, width: int, removes_stripes: bool = False) -> Array:
    """8-bit, and the same whatever the camera's gain and offset."""
    step = max(frame.width // width, 1)
    size = max(frame.width // step, 1), max(frame.height // step, 1)
    pixels = cv2.resize(frame.pixels, size, interpolation=cv2.INTER_AREA).astype(np.float32)
    details = pixels - cv2.blur(pixels, (31, 31))
    for axis in (0, 1) * removes_stripes:  # a sensor's stay put, and would hold back the points that are followed
        details -= details.mean(axis=axis, keepdims=True)
    usual = float(np.abs(details[::4, ::4]).mean())
    return (details * (30 / (usual or 1)) + 128).clip(0, 255).astype(np.uint8)


def _flow(before: Array, after: Array, points: Array) -> tuple[Array, Array]:
    moved, is_found, _ = cv2.calcOpticalFlowPyrLK(before, after, points, points.copy(), **_FLOW)
    return moved, is_found[:, 0].astype(bool)


def _on_one_ground(points: Array) -> Array:
    if len(points) < _MIN_POINTS:
        return points
    _, fits = cv2.findHomography(points[:, :2].copy(), points[:, 2:].copy(), cv2.RANSAC, _MAX_OFF_PLANE)
    points = points[:0] if fits is None else np.unique(points[fits[:, 0] > 0], axis=0)
    return points[:: max(len(points) // _MAX_POINTS, 1)]


def _tie(first: Moment, second: Moment, points: Array, picture: Array) -> Tie:
    pixels = (points + 0.5) * np.tile(np.divide(first.size, picture.shape[::-1]), 2)
    scale = min(_FOLLOWED_WIDTH / picture.shape[1], 1)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    jpeg = cv2.imencode(".jpg", small, [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])[1].tobytes()
    return Tie(first.number, second.number, pixels, jpeg)
