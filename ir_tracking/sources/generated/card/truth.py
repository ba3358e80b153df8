"""What a survey of a generated card should find."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.earth import Geodetic
from ir_tracking.sources.generated.card.camera import Camera
from ir_tracking.sources.generated.card.flight import Flight


@dataclass(frozen=True)
class CardTruth:
    """Seconds count from `plan.started`, across the files. People are in the order that the plan describes."""

    flight: Flight = field(repr=False)
    camera: Camera = field(repr=False)
    videos: Sequence[Path]  # the thermal ones, in order
    photographs: Sequence[Path]
    visible: Sequence[Path]  # what a survey should skip
    terrain: Path | None

    @property
    def duration(self) -> float:
        return self.flight.duration

    def places(self, seconds: float = 0.0) -> Array:
        """A row of latitude and longitude for each person."""
        grounds = (person.place(seconds) for person in self.camera.people)
        points = (np.append(place, self.camera.land.heights(place)) for place in grounds)
        return np.reshape([self.flight.georeference.geodetic(point)[:2] for point in points], (-1, 2))

    def distances(self, latitude: float, longitude: float, seconds: float | None = None) -> Array:
        """Metres from a place to each person at that time, or else to the nearest point of their path."""
        georeference = self.flight.georeference
        offset = Geodetic(latitude, longitude, 0).centred() - Geodetic(*self.flight.plan.take_off).centred()
        place = (offset @ georeference.axes)[:2]
        times = np.arange(0, self.duration, 0.05) if seconds is None else np.array([seconds])
        return np.array([np.linalg.norm(each.place(times) - place, axis=1).min() for each in self.camera.people])

    def pose(self, seconds: float) -> DronePose:
        """The camera's, with none of the log's errors."""
        return self.flight.true_pose(seconds)

    def boxes(self, seconds: float) -> dict[int, Box]:
        """Around each person who is in the picture, by their row in `places`."""
        return self.camera.boxes(seconds)
