"""A detector's messages: which boxes are of use, and which frame they are of."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable

from ir_tracking.core import NANOSECONDS, Box, BoxError
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.evidence import DETECTOR, Look, Witness
from ir_tracking.pipeline.history import History, Moment
from ir_tracking.pipeline.matching import distinct
from ir_tracking.pipeline.settings import MAX_DETECTIONS, MAX_LABEL_LENGTH, PipelineSettings

_MOST_EARLY = 16  # messages that wait for their frames
_FARTHEST_AHEAD_NS = 5 * NANOSECONDS
_NEAR_ENOUGH_NS = NANOSECONDS // 8  # for a message whose own frame was dropped
_FAINTEST = 1 / 3  # of min_detection_score


class Inbox:
    """Gives looks, and why any box was refused."""

    def __init__(self, history: History) -> None:
        self._history, self._witness = history, Witness(DETECTOR)
        self._early: deque[tuple[int, list[Detection]]] = deque(maxlen=_MOST_EARLY)
        self._flood = 0

    def receive(
        self, detections: Iterable[Detection], stamp_ns: int | None, settings: PipelineSettings
    ) -> tuple[Look | None, list[str]]:
        """There is no look yet if the frame is still to come."""
        classes, least = {name.strip() for name in settings.classes.split(",")} - {""}, settings.min_detection_score
        wanted = [
            item for item in detections if item.score >= _FAINTEST * least and (not classes or item.label in classes)
        ]
        if (count := sum(item.score >= least for item in wanted)) > MAX_DETECTIONS:
            self._flood = count
        wanted = heapq.nlargest(MAX_DETECTIONS, wanted, key=lambda item: item.score)
        try:
            if moments := self._history.since(stamp_ns):
                return self._look(wanted, moments, settings)
            if (
                stamp_ns
                and (newest := self._history.since(None))
                and stamp_ns > newest[0].stamp_ns + _FARTHEST_AHEAD_NS
            ):
                raise BoxError(
                    "its stamp is far ahead of the newest frame's; a detector must copy the header of its image"
                )
        except BoxError as error:
            return None, [str(error)] if count else []
        if self._early and self._early[-1][0] == (stamp_ns or 0):
            wanted = heapq.nlargest(MAX_DETECTIONS, self._early.pop()[1] + wanted, key=lambda item: item.score)
        self._early.append((stamp_ns or 0, wanted))
        return None, []

    def due(self, moment: Moment, settings: PipelineSettings) -> tuple[Look | None, list[str]]:
        """Of the messages that waited, only the last can be of this frame; the others' frames never came."""
        if moment.follows_jump:
            self._early = deque((item for item in self._early if item[0] == moment.stamp_ns), _MOST_EARLY)
        last = None
        while self._early and self._early[0][0] <= moment.stamp_ns:
            last = self._early.popleft()
        if last is None or (last[0] and moment.stamp_ns - last[0] > _NEAR_ENOUGH_NS):
            return None, []
        return self._look(last[1], [moment], settings)

    def warnings(self) -> list[str]:
        """About the messages since this was last asked."""
        flood, self._flood = self._flood, 0
        return [f"a flood of detections: only the best {MAX_DETECTIONS} of a message are used"] if flood else []

    def _look(
        self, detections: list[Detection], moments: list[Moment], settings: PipelineSettings
    ) -> tuple[Look, list[str]]:
        usable, faint, refusals = list[Detection](), list[Detection](), list[str]()
        for values, label, score in detections:
            is_worthy = score >= settings.min_detection_score
            try:
                (box := Box.checked(values)).require_in_view(*moments[0].frame.size)
            except BoxError as error:
                refusals += [str(error)] if is_worthy else []
            else:
                (usable if is_worthy else faint).append(Detection(box, label[:MAX_LABEL_LENGTH], float(score)))
        is_news = self._witness.note_look(moments[0].time_ns)
        return Look(
            self._witness,
            distinct(usable),
            moments,
            settings.start_score,
            self._witness.is_first,
            is_news,
            tuple(faint),
        ), refusals
