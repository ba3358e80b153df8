"""From pixels to directions, by a calibration laid out as sensor_msgs/CameraInfo describes it."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from ir_tracking.core import Array, InputError

_COEFFICIENT_COUNTS = {"plumb_bob": (0, 4, 5), "rational_polynomial": (0, 8, 12, 14), "equidistant": (4,), "": (0,)}
_RECTIFIED_WORDS = {"rect", "rectified", "undistorted"}
_UNDISTORT_CRITERIA = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 100, 1e-4)
_MAX_BEYOND_CORNER = 1.5
_MAX_REPROJECTION_ERROR = 0.5  # px; more means that the model folds back on itself before this pixel


@dataclass(frozen=True)
class Lens:
    """`size` is that of the pictures, which may be a region of the sensor from `corner`, binned by `binning`."""

    size: tuple[int, int]
    matrix: Sequence[float]  # K, by rows
    distortion: Sequence[float] = ()
    model: str = "plumb_bob"
    corner: tuple[int, int] = (0, 0)
    binning: tuple[int, int] = (1, 1)

    def __post_init__(self) -> None:
        if not (np.isfinite([*self.matrix, *self.distortion]).all() and min(self.matrix[0], self.matrix[4]) > 0):
            raise InputError("K and D must be finite, and the focal lengths above zero")
        if not any(self.distortion) and self.model != "equidistant":
            return
        if self.model not in _COEFFICIENT_COUNTS:
            raise InputError(
                f"distortion model {self.model[:40]!r} is none of plumb_bob, rational_polynomial and equidistant"
            )
        if len(self.distortion) not in _COEFFICIENT_COUNTS[self.model]:
            raise InputError(f"D has {len(self.distortion)} numbers, which does not fit the model {self.model!r}")

    def bearing(self, x: float, y: float) -> tuple[float, float] | None:
        """The azimuth and the elevation of a place in the picture."""
        ((right, down),) = self._slopes(np.array([[x, y]]))
        return (math.atan(right), math.atan2(-down, math.hypot(right, 1))) if math.isfinite(right + down) else None

    def rays(self, places: Array) -> Array:
        """For rows of x and y, rays of length 1 in the optical frame. They are NaN where the model does not hold."""
        rays = np.column_stack([self._slopes(places), np.ones(len(places))])
        return rays / np.linalg.norm(rays, axis=1, keepdims=True)

    def pixels(self, points: Array) -> Array:
        """Where the picture shows points of the optical frame. NaN for those far outside, where a model folds back."""
        slopes = points[:, :2] / points[:, 2:].clip(1e-9)
        corner = math.hypot(*np.multiply(self.size, self.binning)) / 2 / self.matrix[0]
        is_near = np.linalg.norm(slopes, axis=1, keepdims=True) < _MAX_BEYOND_CORNER * corner
        pixels = (self._projected(slopes * is_near) + 0.5 - self.corner) / self.binning
        return np.where(is_near, pixels, np.nan)

    def _slopes(self, places: Array) -> Array:
        # A calibration counts from the first pixel's centre, and a box from its corner.
        pixel = places[:, None] * self.binning + self.corner - 0.5
        if self.model == "equidistant":
            slopes = cv2.fisheye.undistortPoints(pixel, *self._arrays())
        else:
            undistort: Any = getattr(cv2, "undistortPointsIter", cv2.undistortPoints)  # one function in OpenCV 5
            slopes = undistort(pixel, *self._arrays(), R=np.eye(3), P=np.eye(3), criteria=_UNDISTORT_CRITERIA)
        slopes = slopes.reshape(-1, 2)
        holds = np.abs(self._projected(slopes) - pixel[:, 0]).max(axis=1, keepdims=True) < _MAX_REPROJECTION_ERROR
        return np.where(holds, slopes, np.nan)

    def _projected(self, slopes: Array) -> Array:
        if self.model == "equidistant":
            return cv2.fisheye.distortPoints(slopes[:, None], *self._arrays()).reshape(-1, 2)
        rays, zero = np.column_stack([slopes, np.ones(len(slopes))]), np.zeros(3)
        return cv2.projectPoints(rays[:, None], zero, zero, *self._arrays())[0].reshape(-1, 2)

    def _arrays(self) -> tuple[Array, Array]:
        is_stated = any(self.distortion) or self.model == "equidistant"
        return np.reshape(self.matrix, (3, 3)).astype(float), np.array(self.distortion if is_stated else [0] * 5, float)


def is_rectified(image_geometry: str, topic: str) -> bool:
    """By the setting, or with `auto` by the topic's name, such as image_proc's `image_rect`."""
    words = set(re.split("[/_]", topic.lower()))
    return bool(words & _RECTIFIED_WORDS) if image_geometry == "auto" else image_geometry == "rectified"


def lens_from(info: Any, is_rectified: bool = False) -> Lens | None:
    """From a CameraInfo, which may come from rclpy or from a bag. None for a camera that is not calibrated."""
    if info.k[0] == 0:
        return None
    region, binning = info.roi, (max(info.binning_x, 1), max(info.binning_y, 1))
    size = (region.width or info.width) // binning[0], (region.height or info.height) // binning[1]
    corner = region.x_offset, region.y_offset
    if is_rectified:  # a calibration that leaves P empty was undistorted onto K
        matrix = np.reshape(info.p, (3, 4))[:, :3].ravel() if info.p[0] else info.k
        return Lens(size, tuple(matrix), corner=corner, binning=binning)
    return Lens(size, tuple(info.k), tuple(info.d), info.distortion_model, corner, binning)


def other_camera(topic: str, frame_id: str, image_frame_id: str) -> str:
    """In words, if the two frame_ids are known to differ. ROS 1's leading slash makes no difference."""
    theirs, ours = frame_id.lstrip("/"), image_frame_id.lstrip("/")
    if not (theirs and ours) or theirs == ours:
        return ""
    return f"{topic} has the frame_id {theirs[:80]!r} and the images have {ours[:80]!r}, so it may be another camera's"
