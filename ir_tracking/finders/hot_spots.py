"""`acquire: hot_spots`: small things that stand out all round."""

from __future__ import annotations

from collections.abc import Sequence

from ir_tracking.core import Box, Frame
from ir_tracking.core.detection import Detection
from ir_tracking.finders.finder import FinderSettings
from ir_tracking.imaging.blobs import box_around_blob
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.spots import Spot, find_spots

_SCAN_TIME = 0.09  # seconds, so that a 9 Hz camera has each frame scanned
_OVER_THE_SCENE = 2.2  # times the salience of the scene's third spot
_MOST = 8  # untracked spots a scan, as fitting a box takes time


class HotSpots:
    def __init__(self) -> None:
        self._since_scan = _SCAN_TIME

    def look(
        self, frame: Frame, change: CameraChange, settings: FinderSettings, tracked: Sequence[Box]
    ) -> list[Detection] | None:
        self._since_scan += change.interval
        if self._since_scan < _SCAN_TIME:
            return None
        self._since_scan = 0.0
        spots = _outstanding(frame, settings)
        new = [spot for spot in spots if not any(box.padded(spot.size / 2).contains(*spot.centre) for box in tracked)]
        return [Detection(_box_of(spot, frame)) for spot in new[:_MOST]]


def _box_of(spot: Spot, frame: Frame) -> Box:
    rough = Box.around(*spot.centre, 1.5 * spot.size, 1.5 * spot.size)
    box = box_around_blob(frame, *spot.centre)
    return box if box and max(box.w, box.h) < 4 * rough.w else rough


def _outstanding(frame: Frame, settings: FinderSettings) -> list[Spot]:
    """The most salient first. Where little else stands out, less is asked."""
    full = settings.hot_spot_salience
    colds = {"bright": [False], "dark": [True], "both": [False, True]}[settings.hot_spot_polarity]
    spots = sorted((spot for cold in colds for spot in find_spots(frame, full / 5, cold)), key=lambda s: -s.salience)
    needed = min(max(_OVER_THE_SCENE * (spots[2].salience if len(spots) > 2 else 0), full / 2), full)
    return [spot for spot in spots if spot.salience >= needed]
