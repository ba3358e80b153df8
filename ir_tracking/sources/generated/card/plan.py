"""What can be chosen of a generated flight."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from ir_tracking.core import SettingError


@dataclass(frozen=True)
class FlightPlan:
    """In metres, seconds and degrees. Directions are clockwise from north, and an error is logged less true."""

    seed: int = 0
    take_off: tuple[float, float, float] = (47.4312, 12.8467, 1180.0)  # latitude, longitude, and height above the sea
    started: datetime = datetime(2025, 10, 18, 21, 40, 0)
    relief: float = 0.0  # by about which the hills differ from the take-off point

    size: tuple[int, int] = (640, 512)
    rate: float = 15.0
    focal_length: float = 40.0  # mm, as the 35 mm equivalent
    distortion: tuple[float, float] = (-0.35, 0.19)  # k1 and k2, here a Mavic 3T's
    pitch: float = -55.0

    height: float = 45.0  # above the take-off point
    speed: float = 7.0
    heading: float = 65.0  # of the first leg
    legs: int = 3
    leg_length: float = 60.0
    leg_spacing: float = 22.0
    turns: bool = True  # otherwise every second leg is flown backwards
    hover: float = 0.0  # seconds at the end of the first leg
    pan: float = 30.0  # to each side, while it hovers

    people: int = 6  # of whom the first two stand `pair_spacing` apart, and the last ones walk
    pair_spacing: float = 3.0
    walkers: tuple[float, ...] = (170.0,)  # the direction of each
    walking_speed: float = 1.1

    yaw_error: float = 0.0
    yaw_drift: float = 0.0  # degrees a second
    pitch_error: float = 0.0
    receiver_drift: float = 0.4  # standard deviation along each axis, which changes over tens of seconds
    receiver_bias: tuple[float, float, float] = (0.0, 0.0, 0.0)  # east, north and up
    datum_error: float = 17.0  # of the logged altitude, against the terrain model's
    log_delay: float = 0.0  # by which a frame's subtitle is older than its picture
    log_rate: float = 10.0  # renewals a second

    videos: int = 2  # files that the recording is split over; 0 for photographs alone
    photographs: int = 0
    terrain: bool = False  # whether to write the terrain model too

    def __post_init__(self) -> None:
        for name in ("rate", "focal_length", "speed", "legs", "leg_length", "leg_spacing", "log_rate"):
            if not getattr(self, name) > 0:
                raise SettingError(f"a flight's {name} must be above 0, not {getattr(self, name)}")
        if any(side < 64 or side % 2 for side in self.size):
            raise SettingError(f"a flight's size must be even, and at least 64 pixels each way, not {self.size}")
        if not -90 <= self.pitch <= -10:
            raise SettingError(f"a flight's pitch must be from -90, straight down, to -10, not {self.pitch}")
        if not 0 <= self.relief <= self.height / 2 - 2:
            raise SettingError("a flight's height must be at least 4 m more than twice its relief, to clear the hills")
        if len(self.walkers) > self.people:
            raise SettingError(f"{len(self.walkers)} cannot walk among {self.people} people")


TINY_PLAN = FlightPlan(size=(320, 256), rate=10, pitch=-50, height=28, speed=5, legs=1, leg_length=40, people=4)
