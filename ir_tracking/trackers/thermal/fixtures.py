"""What was already there while the target was elsewhere: scenery, or text burnt into the picture."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.windows import cut_window

_SIDE, _SLACK = 14, 2  # samples: of the patch, and of the error allowed in its place
_UNCHANGED = 0.9  # a correlation


class Fixtures:
    """Keeps one frame in which the target was seen."""

    def __init__(self, frame: Frame, target: Array) -> None:
        self._frame, self._target, self._shift = frame.derived(_kept), target, np.zeros(2)

    def follow_camera(self, change: CameraChange) -> None:
        self._shift = self._shift + change.shift

    def include(self, frame: Frame, place: Array, size: Array) -> bool:
        """Whether what is at this place has kept its place, in the picture or in the scene."""
        patch = cut_window(frame, place, size, (_SIDE, _SIDE))
        patch -= cv2.mean(patch)[0]
        for then in (place, place - self._shift):
            if (np.abs(then - self._target) > size).any():
                wider = cut_window(self._frame, then, size * (1 + 2 * _SLACK / _SIDE), (_SIDE + 2 * _SLACK,) * 2)
                wider -= cv2.mean(wider)[0]
                is_as_strong = cv2.norm(wider) > cv2.norm(patch) / 3
                if is_as_strong and cv2.matchTemplate(wider, patch, cv2.TM_CCOEFF_NORMED).max() > _UNCHANGED:
                    return True
        return False


def _kept(frame: Frame) -> Frame:
    return Frame(frame.pixels.copy())
