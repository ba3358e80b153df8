"""Our trackers and OpenCV's behind one interface."""

from __future__ import annotations

from dataclasses import asdict

import cv2
import numpy as np

from ir_tracking.core import Array, Box, Result, SettingError, Status, Tracker
from ir_tracking.trackers.registry import tracker_class

PEERS = {"csrt": "TrackerCSRT_create", "kcf": "TrackerKCF_create"}


class Peer:
    """An OpenCV tracker at its defaults."""

    def __init__(self, name: str) -> None:
        if not hasattr(cv2, PEERS[name]):
            raise SettingError(f"{name} needs an environment with: pip install opencv-contrib-python-headless")
        self._tracker = getattr(cv2, PEERS[name])()

    def start(self, image: Array, box: Box, stamp: float) -> Result:
        self._box = box
        self._tracker.init(image, tuple(map(round, box)))
        return Result(box, 1.0, Status.TRACKING)

    def update(self, image: Array, stamp: float) -> Result:
        try:
            found, box = self._tracker.update(image)
        except cv2.error:
            found = False
        if found and min(box[2:]) > 0:
            self._box = Box(*box)
        return Result(self._box, float(found), Status.TRACKING if found else Status.LOST)


def create_entrant(entry: str, seed: int = 0) -> Tracker | Peer:
    """`entry` is a peer's name, or a tracker's with any settings: `ps_l1:preset=paper,particles=100`."""
    if entry in PEERS:
        return Peer(entry)
    name, _, assignments = entry.partition(":")
    texts = dict(assignment.partition("=")[::2] for assignment in assignments.split(",") if assignment)
    tracker = tracker_class(name)
    return tracker(**asdict(tracker.settings_class.parse({"seed": seed, **texts})))


def prepare(entrant: Tracker | Peer, image: Array) -> Array:
    """A peer needs 8-bit colour. Making that is not counted in its time."""
    if not isinstance(entrant, Peer):
        return image
    if image.dtype != np.uint8:
        low, high = np.percentile(image[::3, ::3], (0.5, 99.5))
        image = np.interp(image, (low, max(high, low + 1)), (0, 255)).astype(np.uint8)
    return cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)
