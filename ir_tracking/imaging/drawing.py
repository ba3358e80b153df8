"""Draw tracks on a frame."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

import cv2

from ir_tracking.core import Array, Box, Frame, Status
from ir_tracking.imaging.contrast import to_display

Colour = tuple[int, int, int]  # blue, green, red

STATUS_COLOURS = {Status.TRACKING: (80, 230, 60), Status.COASTING: (0, 200, 255), Status.LOST: (90, 80, 255)}
_TRUTH_COLOUR = (255, 170, 60)
_FONT, _FONT_SCALE, _TAG_HEIGHT = cv2.FONT_HERSHEY_SIMPLEX, 0.4, 14


class Drawable(Protocol):
    @property
    def box(self) -> Box: ...
    @property
    def status(self) -> Status: ...
    @property
    def caption(self) -> str: ...


def annotate(
    frame: Frame, tracks: Iterable[Drawable], truth: Box | None = None, zoom: int = 1, colours: Array | None = None
) -> Array:
    """Return a BGR picture, `zoom` times the frame's size, with each track and any labelled box.

    It is grey, unless `colours` is the frame's image in BGR of 8 or 16 bits.
    """
    picture = _backdrop(colours, frame)
    if zoom > 1:
        picture = cv2.resize(picture, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_LINEAR)
    picture = cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR) if picture.ndim == 2 else picture
    if truth is not None:
        cv2.rectangle(picture, *_corners(truth, zoom), _TRUTH_COLOUR, 1)
    for track in tracks:
        colour = STATUS_COLOURS[track.status]
        top_left, bottom_right = _corners(track.box, zoom)
        cv2.rectangle(picture, top_left, bottom_right, colour, 2 if picture.shape[1] >= 480 else 1)
        _draw_tag(picture, track.caption, top_left, bottom_right, colour)
    return picture


def _backdrop(image: Array | None, frame: Frame) -> Array:
    if image is None or image.shape != (frame.height, frame.width, 3) or image.dtype.name not in ("uint8", "uint16"):
        return to_display(frame.pixels)
    return cv2.convertScaleAbs(image, alpha=1 if image.itemsize == 1 else 1 / 257)


def _corners(box: Box, zoom: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """Just outside the box, so that the line hides nothing of a small target."""
    left, top, right, bottom = (
        round(min(max(value * zoom, -1e5), 1e5)) for value in (box.x, box.y, box.x + box.w, box.y + box.h)
    )
    return (left - 1, top - 1), (right, bottom)


def _draw_tag(
    picture: Array, text: str, top_left: tuple[int, int], bottom_right: tuple[int, int], colour: Colour
) -> None:
    text = text.encode("ascii", "replace").decode()  # all that the font has
    width = cv2.getTextSize(text, _FONT, _FONT_SCALE, 1)[0][0] + 4
    left = max(0, min(top_left[0] - 1, picture.shape[1] - width))
    top = top_left[1] - _TAG_HEIGHT - 1
    if top < 0:
        top = min(bottom_right[1] + 2, picture.shape[0] - _TAG_HEIGHT)
    cv2.rectangle(picture, (left, top), (left + width, top + _TAG_HEIGHT - 1), colour, cv2.FILLED)
    cv2.putText(picture, text, (left + 2, top + _TAG_HEIGHT - 4), _FONT, _FONT_SCALE, (0, 0, 0), 1, cv2.LINE_AA)
