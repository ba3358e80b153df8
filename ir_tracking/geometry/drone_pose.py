"""What a drone logs with a picture."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple


class DronePose(NamedTuple):
    """What the drone did not log is None. The angles are the camera's, in degrees from north, east and down."""

    latitude: float
    longitude: float
    height: float | None = None  # metres above the take-off point
    altitude: float | None = None  # metres above the sea or the ellipsoid, as the drone has it
    yaw: float | None = None
    pitch: float | None = None  # -90 is straight down
    roll: float = 0.0
    focal_length: float | None = None  # mm, as the 35 mm equivalent over the diagonal
    zoom: float = 1.0  # digital
    model: str = ""  # the camera's, where the file names it
    clock: datetime | None = None  # the drone's own, with no time zone
    position_step: float = 0.0  # metres between two positions that the log's digits can tell apart
