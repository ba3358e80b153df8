"""A window on the frame around a place where the target may be."""

from __future__ import annotations

from functools import cached_property

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.trackers.thermal.features import SIDE
from ir_tracking.trackers.thermal.picture import Picture

DETAIL_SIDE = SIDE // 2

_BRIGHTEST = 1e4  # contrasts; more tells nothing, and its square might not fit in float32


class View:
    """`pixels` is SIDE x SIDE, in units of `contrast` and with no offset. `span` is its size in the frame."""

    def __init__(self, picture: Picture, centre: Array, span: Array, contrast: float) -> None:
        self.centre, self.span, self.contrast = centre, span, contrast
        window = picture.cut(centre, span, (SIDE, SIDE))
        window -= window[SIDE // 2, SIDE // 2]
        window /= np.float32(contrast)
        self.pixels = window.clip(-_BRIGHTEST, _BRIGHTEST, out=window)

    @cached_property
    def detail(self) -> Array:
        """At half the resolution, and without slow changes of level."""
        small = cv2.resize(self.pixels, (DETAIL_SIDE, DETAIL_SIDE), interpolation=cv2.INTER_AREA)
        return small - cv2.blur(small, (5, 5))

    def region(self, centre: Array, size: Array, side: int) -> tuple[slice, slice]:
        """The rows and columns that a box touches, never none, in a `side` x `side` picture of the view."""
        middle, half = side * (0.5 + (centre - self.centre) / self.span), side * size / self.span / 2
        columns, rows = (
            slice(int(min(max(place - reach, 0), side - 1)), int(min(max(place + reach + 1, 1), side)))
            for place, reach in zip(middle.tolist(), half.tolist(), strict=True)
        )
        return rows, columns
