"""A target that is still coming into the picture."""

from __future__ import annotations

from ir_tracking.core import Box, Frame
from ir_tracking.imaging.blobs import blob_in

_AT_EDGE = 2.0  # px
_LONGEST = 3.0  # seconds
_WORTH_A_START, _TOO_MUCH = 1.2, 12.0  # growths of the area


class Entrance:
    """A first box on a blob that the frame's edge cuts holds part of its target. This finds the rest as it comes in."""

    def __init__(self, frame: Frame, box: Box) -> None:
        self._time_left = 0.0
        blob = blob_in(frame, box.padded(_AT_EDGE)) if min(_clearances(box, frame)) <= _AT_EDGE else None
        if blob is None:
            return
        sides = zip(_clearances(blob, frame), _clearances(box, frame), 2 * box[2:], strict=True)
        inner = [(of_blob - of_box, length) for of_blob, of_box, length in sides if of_blob > 0]
        # A blob that reaches well beyond the box is not what the user meant.
        if 0 < len(inner) < 4 and all(margin >= -max(length / 4, _AT_EDGE) for margin, length in inner):
            self._time_left, self._blob, self._margin = _LONGEST, blob, max(sorted(inner)[len(inner) // 2][0], 0)

    def fuller_box(self, frame: Frame, box: Box, interval: float) -> Box | None:
        """Given the tracked box, one with the first's margin round all that is in view, if that is much larger."""
        self._time_left -= interval
        if self._time_left <= 0 or (blob := blob_in(frame, self._blob)) is None:
            return None
        fuller = blob.padded(self._margin).within(*frame.size)
        growth = fuller.w * fuller.h / (box.w * box.h)
        is_in = min(_clearances(fuller, frame)) > 0
        if is_in or growth > _TOO_MUCH:
            self._time_left = 0.0
        self._blob = blob
        return fuller if (1 if is_in else _WORTH_A_START) < growth <= _TOO_MUCH else None


def _clearances(box: Box, frame: Frame) -> tuple[float, ...]:
    return box.x, box.y, frame.width - box.x - box.w, frame.height - box.y - box.h
