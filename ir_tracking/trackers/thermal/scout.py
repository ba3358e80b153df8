"""A quick, coarse look over a wide area for anything like the target."""

from __future__ import annotations

import math
from itertools import product

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.core.fading import share_for
from ir_tracking.trackers.thermal.picture import Picture

_TEMPLATE = 9  # samples along each side
_TILE = 112
_MOST_RINGS = 12  # of tiles round the expected place
_MOST_CANDIDATES = 24
_WORTH_NOTING, _WORTH_A_LOOK = 0.4, 0.5  # likenesses
_TRIED = 2  # choices that are not made again
_MEMORY = 0.5  # seconds
_PEAK_AREA = np.ones((7, 7), np.uint8)


class Scout:
    """Scans one tile a call, so its cost is the same however wide the search."""

    def __init__(self, picture: Picture, centre: Array, size: Array) -> None:
        self._template = _thumbnail(picture, centre, size)
        self._turn = 0
        self._visits: dict[tuple[int, int], int] = {}  # the turn in which each tile of this search was last scanned
        self._tried = np.full((_TRIED, 2), np.inf)

    def learn(self, picture: Picture, centre: Array, size: Array, interval: float) -> None:
        self._visits.clear()
        self._template += share_for(interval, _MEMORY) * (_thumbnail(picture, centre, size) - self._template)

    def next_place(self, picture: Picture, centre: Array, size: Array, reach: float) -> Array:
        """Every other turn is at `centre`. The rest go to the tiles within `reach` of it: new and near ones first."""
        self._turn += 1
        if self._turn % 2:
            return centre
        pitch = (_TILE - _TEMPLATE) * _step_for(size)
        rings = np.minimum(np.ceil(reach / pitch - 0.5), _MOST_RINGS)
        least, most = picture.bounds()
        left, top = np.maximum(-rings, np.ceil((least - centre) / pitch - 0.5)).astype(int).tolist()
        right, bottom = np.minimum(rings, np.floor((most - centre) / pitch + 0.5)).astype(int).tolist()
        tiles = [tile for tile in product(range(left, right + 1), range(top, bottom + 1)) if any(tile)]
        width, height = pitch.tolist()
        tile = min(
            tiles,
            key=lambda tile: (self._visits.get(tile, 0), math.hypot(tile[0] * width, tile[1] * height)),
            default=(0, 0),
        )
        self._visits[tile] = self._turn
        return centre + pitch * tile

    def scan(self, picture: Picture, place: Array, size: Array) -> tuple[Array, Array]:
        """The (N, 2) centres of the candidates around `place`, and their likenesses, which are at most 1."""
        step = _step_for(size)
        least, most = picture.bounds()
        shape = np.minimum(_TILE, np.ceil((most - least) / step) + 4)
        span = shape * step
        corner = np.maximum(np.minimum(place - span / 2, most + 2 * step - span), least - 2 * step)
        tile = picture.cut(corner + span / 2, span, (int(shape[1]), int(shape[0])))
        norm = cv2.norm(self._template) or 1.0
        tile = ((tile - cv2.mean(tile)[0]) / norm).clip(-1e4, 1e4)
        # 2 <p, t> / (|p|^2 + |t|^2) is a correlation that also asks for the same contrast.
        means, squares = (cv2.blur(values, self._template.shape) for values in (tile, tile * tile))
        likeness = (
            2 * cv2.filter2D(tile, -1, self._template / norm) / (1 + _TEMPLATE**2 * np.abs(squares - means * means))
        )
        peaks = np.flatnonzero(likeness >= np.maximum(cv2.dilate(likeness, _PEAK_AREA), _WORTH_NOTING))
        peaks = peaks[np.argsort(-likeness.flat[peaks])[:_MOST_CANDIDATES]]
        rows, columns = np.divmod(peaks, tile.shape[1])
        return corner + (np.column_stack([columns, rows]) + 0.5) * step, likeness.flat[peaks]

    def choose(self, candidates: Array, likenesses: Array, surprises: Array, scale: float) -> int | None:
        """The most promising candidate, leaving out the last few choices so that the others get a turn."""
        is_fresh = (np.abs(candidates[:, None] - self._tried).max(axis=2) > scale / 2).all(axis=1)
        promise = np.where(is_fresh & (likenesses >= _WORTH_A_LOOK), likenesses / (2 + surprises), 0)
        choice = int(promise.argmax()) if promise.any() else None
        self._tried = np.array([*self._tried[1:], (np.inf, np.inf) if choice is None else candidates[choice]])
        return choice


def _step_for(size: Array) -> Array:
    return np.maximum(1.3 * size / _TEMPLATE, 1)


def _thumbnail(picture: Picture, centre: Array, size: Array) -> Array:
    patch = picture.cut(centre, _TEMPLATE * _step_for(size), (_TEMPLATE, _TEMPLATE))
    return patch - cv2.mean(patch)[0]
