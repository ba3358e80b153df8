"""Undo a false-colour palette."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

# DJI's, as red, green and blue from cold to hot. They were measured on radiometric photographs, against the raw counts.
_ARCTIC = (
    (0, 0, 255),
    (0, 65, 250),
    (0, 127, 127),
    (0, 160, 66),
    (125, 250, 0),
    (255, 255, 0),
    (255, 0, 0),
    (255, 0, 230),
    (255, 255, 255),
)
_HOT_IRON = (0, 0, 0), (45, 135, 120), (255, 245, 0), (255, 0, 0)
_MEDICAL = (
    (150, 0, 50),
    (230, 0, 170),
    (215, 0, 245),
    (0, 0, 255),
    (0, 255, 255),
    (0, 255, 0),
    (255, 255, 0),
    (255, 0, 0),
)
_IRON_RED = (0, 0, 30), (50, 0, 110), (165, 0, 140), (250, 90, 10), (255, 245, 10), (255, 255, 255)
_TELEVISION_LEVELS = 16, 235  # which some of its cameras leave in a JPEG


class _Palette(NamedTuple):
    colours: int | tuple[tuple[int, int, int], ...]  # OpenCV's number for it, or the corners of its path
    levels: tuple[int, int] = 0, 255


# Along these, brightness rises and falls. In any other it serves as the grey level.
_PALETTES = (
    *map(_Palette, (cv2.COLORMAP_JET, cv2.COLORMAP_TURBO, cv2.COLORMAP_RAINBOW, cv2.COLORMAP_HSV, cv2.COLORMAP_COOL)),
    *(_Palette(path, levels) for path in (_ARCTIC, _HOT_IRON, _MEDICAL) for levels in ((0, 255), _TELEVISION_LEVELS)),
)
# Part of one of these may be taken for part of one of those.
_BRIGHTENING = (
    *map(_Palette, (cv2.COLORMAP_INFERNO, cv2.COLORMAP_HOT)),
    *(_Palette(_IRON_RED, levels) for levels in ((0, 255), _TELEVISION_LEVELS)),
)
_GRID = 24  # pixels tried along each side
_NEARBY = (0, -2, -2, 2, 2), (0, -2, 2, -2, 2)  # rows and columns
_CLOSE = 30.0  # distance between colours; compression moves them by less
_FITTING_SHARE = 0.95  # the rest may be burnt-in text
_FRAMES_BETWEEN_CHECKS = 30
_SWITCH = 8.0  # a jump of the mean colour between two frames, which brings the check forward


class PaletteWatch:
    """Recognises a stream's palette, and keeps to it for as long as it fits, so that the levels do not flicker."""

    def __init__(self) -> None:
        self._palette: _Palette | None = None
        self._frames = 0
        self._mean_colour: Sequence[float] = (0.0, 0.0, 0.0)

    def levels(self, bgr: NDArray[Any]) -> NDArray[Any] | None:
        """Each pixel's place in the palette, or None if the picture has no known one."""
        steps = max(len(bgr) // _GRID, 1), max(bgr.shape[1] // _GRID, 1)
        last, self._mean_colour = self._mean_colour, cv2.mean(np.ascontiguousarray(bgr[:: steps[0], :: steps[1]]))[:3]
        if self._frames % _FRAMES_BETWEEN_CHECKS == 0 or math.dist(last, self._mean_colour) > _SWITCH:
            self._recognise(*_some_colours(bgr, steps))
        self._frames += 1
        if self._palette is None:
            return None
        return _inverse(self._palette).take(cv2.cvtColor(bgr, cv2.COLOR_BGR2BGR565).view(np.uint16)[..., 0])

    def _recognise(self, colours: NDArray[Any], is_unmixed: NDArray[Any]) -> None:
        if self._palette is not None and _misfit(colours[is_unmixed], self._palette) < _CLOSE:
            return
        known = () if np.ptp(colours, axis=1).mean() < _CLOSE else (*_BRIGHTENING, *_PALETTES)
        fitting = [palette for palette in known if _misfit(colours[is_unmixed], palette) < _CLOSE]
        best = min(fitting, key=lambda palette: np.square(_nearest(colours, palette)[1]).mean(), default=None)
        self._palette = best if best in _PALETTES else None


def _some_colours(bgr: NDArray[Any], steps: tuple[int, int]) -> tuple[NDArray[Any], NDArray[Any]]:
    """And which lie in the smoother parts. At an edge, compression mixes colours into ones that no palette has."""
    rows, columns = np.mgrid[: len(bgr) : steps[0], : bgr.shape[1] : steps[1]].reshape(2, -1, 1)
    around = bgr[(rows + _NEARBY[0]).clip(0, len(bgr) - 1), (columns + _NEARBY[1]).clip(0, bgr.shape[1] - 1)]
    roughness = np.ptp(around, axis=1).sum(axis=1)
    return around[:, 0], roughness <= max(np.median(roughness), _CLOSE)


def _misfit(colours: NDArray[Any], palette: _Palette) -> float:
    return float(np.quantile(_nearest(colours, palette)[1], _FITTING_SHARE))


def _nearest(colours: NDArray[Any], palette: _Palette) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each colour, the closest entry of the palette and the distance to it."""
    entries = _entries(palette)
    places = (np.square(entries).sum(axis=1) - 2 * colours.astype(np.float32) @ entries.T).argmin(axis=1)
    return places.astype(np.uint8), np.linalg.norm(colours - entries[places], axis=1)


@cache
def _entries(palette: _Palette) -> NDArray[Any]:
    """Its 256 colours, as blue, green and red."""
    if isinstance(palette.colours, int):
        return cv2.applyColorMap(np.arange(256, dtype=np.uint8)[:, None], palette.colours)[:, 0].astype(np.float32)
    corners = np.interp(palette.colours, (0, 255), palette.levels)[:, ::-1]
    along = np.cumsum([0, *np.linalg.norm(np.diff(corners, axis=0), axis=1)])
    channels = [np.interp(np.linspace(0, along[-1], 256), along, channel) for channel in corners.T]
    return np.column_stack(channels).astype(np.float32)


@cache
def _inverse(palette: _Palette) -> NDArray[Any]:
    """For each colour of 5, 6 and 5 bits."""
    codes = np.arange(2**16, dtype=np.uint16).view(np.uint8).reshape(256, 256, 2)
    colours = cv2.cvtColor(codes, cv2.COLOR_BGR5652BGR) + np.array([4, 2, 4], np.uint8)
    return np.concatenate([_nearest(row, palette)[0] for row in colours])
