"""Undo a false-colour palette."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

# Along these, brightness rises and falls. In any other, such as iron, it serves as the grey level.
_PALETTES = (cv2.COLORMAP_JET, cv2.COLORMAP_TURBO, cv2.COLORMAP_RAINBOW, cv2.COLORMAP_HSV, cv2.COLORMAP_COOL)
_GRID = 24  # pixels tried along each side
_CLOSE = 30.0  # distance between colours; compression moves them by less
_FITTING_SHARE = 0.95  # the rest may be burnt-in text
_FRAMES_BETWEEN_CHECKS = 30
_SWITCH = 8.0  # a jump of the mean colour between two frames, which brings the check forward


class PaletteWatch:
    """Recognises a stream's palette, and keeps to it for as long as it fits, so that the levels do not flicker."""

    def __init__(self) -> None:
        self._palette: int | None = None
        self._frames = 0
        self._mean_colour: Sequence[float] = (0.0, 0.0, 0.0)

    def levels(self, bgr: NDArray[Any]) -> NDArray[Any] | None:
        """Each pixel's place in the palette, or None if the picture has no known one."""
        some = np.ascontiguousarray(bgr[:: max(len(bgr) // _GRID, 1), :: max(bgr.shape[1] // _GRID, 1)])
        last, self._mean_colour = self._mean_colour, cv2.mean(some)[:3]
        if self._frames % _FRAMES_BETWEEN_CHECKS == 0 or math.dist(last, self._mean_colour) > _SWITCH:
            self._recognise(some.reshape(-1, 3))
        self._frames += 1
        if self._palette is None:
            return None
        return _inverse(self._palette).take(cv2.cvtColor(bgr, cv2.COLOR_BGR2BGR565).view(np.uint16)[..., 0])

    def _recognise(self, colours: NDArray[Any]) -> None:
        if self._palette is not None and _misfit(colours, self._palette) < _CLOSE:
            return
        is_grey = np.ptp(colours, axis=1).mean() < _CLOSE
        misfits = {} if is_grey else {palette: _misfit(colours, palette) for palette in _PALETTES}
        self._palette = min((p for p in misfits if misfits[p] < _CLOSE), key=misfits.__getitem__, default=None)


def _misfit(colours: NDArray[Any], palette: int) -> float:
    return float(np.quantile(_nearest(colours, palette)[1], _FITTING_SHARE))


def _nearest(colours: NDArray[Any], palette: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each colour, the closest entry of the palette and the distance to it."""
    entries = cv2.applyColorMap(np.arange(256, dtype=np.uint8)[:, None], palette)[:, 0].astype(np.float32)
    places = (np.square(entries).sum(axis=1) - 2 * colours.astype(np.float32) @ entries.T).argmin(axis=1)
    return places.astype(np.uint8), np.linalg.norm(colours - entries[places], axis=1)


@cache
def _inverse(palette: int) -> NDArray[Any]:
    """For each colour of 5, 6 and 5 bits."""
    codes = np.arange(2**16, dtype=np.uint16).view(np.uint8).reshape(256, 256, 2)
    colours = cv2.cvtColor(codes, cv2.COLOR_BGR5652BGR) + np.array([4, 2, 4], np.uint8)
    return np.concatenate([_nearest(row, palette)[0] for row in colours])
