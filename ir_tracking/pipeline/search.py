"""Runs the finder that `acquire` names, and keeps what the user is looking for."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence

from ir_tracking.core import Box
from ir_tracking.finders.auto import AutoFinder
from ir_tracking.finders.finder import ENOUGH_TO_START, Finder
from ir_tracking.finders.hot_spots import HotSpots
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.pipeline.evidence import FINDER, HOT_SPOTS, Look, Weights, Witness
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.matching import distinct
from ir_tracking.pipeline.sensor import temperatures
from ir_tracking.pipeline.settings import MAX_DETECTIONS, PipelineSettings

_FINDERS: dict[str, tuple[Callable[[], Finder], Weights, str]] = {
    "auto": (AutoFinder, FINDER, "something that stands out or moves"),
    "hot_spots": (HotSpots, HOT_SPOTS, "a hot spot"),
}
_MOST_NEW = 4  # tracks a search, so that no frame takes long
_ANY = PipelineSettings()


class Search:
    def __init__(self, name: str) -> None:
        make_finder, weights, self.finding = _FINDERS[name]
        self.name, self._finder, self._witness = name, make_finder(), Witness(weights)
        self.refusals: list[str] = []  # of the last search
        self._is_flooded = False

    def look(
        self, moment: Moment, change: CameraChange, settings: PipelineSettings, tracked: Sequence[Box]
    ) -> Look | None:
        found = self._finder.look(moment.frame, change, settings, tracked)
        if found is None:
            return None
        occupied = tuple(item.box for item in found if not item.score)
        found = [item for item in found if item.score]
        self._is_flooded = len(found) > MAX_DETECTIONS
        # What is not looked for may still be a tracked target that has cooled, or come nearer.
        found = [
            item
            if _is_sought(item.box, moment, settings)
            else item._replace(score=min(item.score, ENOUGH_TO_START / 2))
            for item in heapq.nlargest(MAX_DETECTIONS, found, key=lambda item: item.score)
        ]
        self._witness.note_look(moment.time_ns)
        most_new = min(settings.max_hot_spots - len(tracked), 1) if self.name == "hot_spots" else _MOST_NEW
        return Look(self._witness, distinct(found), [moment], ENOUGH_TO_START, occupied=occupied, most_new=most_new)

    def warnings(self, settings: PipelineSettings) -> list[str]:
        has_band = (settings.min_temperature, settings.max_temperature) != (_ANY.min_temperature, _ANY.max_temperature)
        causes = {
            f"a flood of movers, as in rain: only the best {MAX_DETECTIONS} are used": self._is_flooded,
            "min_temperature and max_temperature do nothing without temperature_scale": has_band
            and not settings.temperature_scale,
        }
        return [text for text, is_so in causes.items() if is_so] + self.refusals[:1]


def _is_sought(box: Box, moment: Moment, settings: PipelineSettings) -> bool:
    if not settings.min_size <= max(box.w, box.h) <= (settings.max_size or max(box.w, box.h)):
        return False
    measured = temperatures(moment.frame, box, settings) if settings.temperature_scale else None
    return measured is None or settings.min_temperature <= measured[1] <= settings.max_temperature
