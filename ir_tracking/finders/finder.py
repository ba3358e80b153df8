"""The contract that every finder keeps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ir_tracking.core import Box, Frame
from ir_tracking.core.detection import Detection
from ir_tracking.imaging.camera_motion import CameraChange

ENOUGH_TO_START = 0.5  # a lower score only keeps a track alive


class FinderSettings(Protocol):
    """The pipeline's settings that a finder reads."""

    @property
    def sensitivity(self) -> float: ...
    @property
    def min_size(self) -> float: ...
    @property
    def max_size(self) -> float: ...
    @property
    def hot_spot_polarity(self) -> str: ...
    @property
    def hot_spot_salience(self) -> float: ...


class Finder(Protocol):
    def look(
        self, frame: Frame, change: CameraChange, settings: FinderSettings, tracked: Sequence[Box]
    ) -> list[Detection] | None:
        """Take in each new picture, with the boxes of the tracks seen in it. None if it is not one to search.

        A tracked box that comes back with a score of 0 is no detection, but may hold a target that has stopped.
        """
