"""A tracker in a package of its own: it looks for its first picture of the target near the last box."""

from dataclasses import dataclass

import cv2

from ir_tracking.core import Array, Box, Frame, Result, Status, Tracker, TrackerSettings, setting


@dataclass(frozen=True)
class TemplateSettings(TrackerSettings):
    reach: int = setting(12, "Pixels that the target may move in a frame.", at_least=1, at_most=500)
    min_confidence: float = setting(0.5, "Below this the target counts as unseen.", above=0, at_most=1)


class TemplateTracker(Tracker):
    settings_class = TemplateSettings
    settings: TemplateSettings

    def _start(self, frame: Frame, box: Box) -> None:
        self._box, self._template, self._unseen_time = box, _cut(frame, box, 0), 0.0

    def _update(self, frame: Frame, interval: float) -> Result:
        reach, box = self.settings.reach, self._box
        scores = cv2.matchTemplate(_cut(frame, box, reach), self._template, cv2.TM_CCOEFF_NORMED)
        _, confidence, _, (x, y) = cv2.minMaxLoc(scores)
        found = box._replace(x=box.x + x - reach, y=box.y + y - reach)
        if confidence >= self.settings.min_confidence and min(found.within(*frame.size)[2:]) > 0:
            self._box, self._unseen_time = found, 0.0
        else:
            self._unseen_time += interval
        return Result(self._box, min(max(confidence, 0.0), 1.0), Status.after(self._unseen_time, coast_time=1.0))


def _cut(frame: Frame, box: Box, margin: int) -> Array:
    size = round(box.w) + 2 * margin, round(box.h) + 2 * margin
    window = cv2.getRectSubPix(cv2.medianBlur(frame.pixels.astype("float32"), 3), size, box.centre)
    return window - cv2.mean(window)[0]
