"""How a player turns and mirrors a video's frames."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ir_tracking.core import Array

_MAX_PIXEL_ASPECT = 4.0  # beyond which the header is wrong
_MAX_BOXES = 10_000  # in one box of an MP4


class Orientation(NamedTuple):
    is_transposed: bool = False
    x_step: int = 1  # after that; -1 mirrors
    y_step: int = 1

    @classmethod
    def of_matrix(cls, matrix: Sequence[float]) -> Orientation:
        """The nearest to a display matrix, whose nine numbers take x, y to a x + c y, b x + d y."""
        a, b, _, c, d = matrix[:5]
        is_transposed = abs(b) > abs(a)
        x_step, y_step = (-1 if value < 0 else 1 for value in ((c, b) if is_transposed else (a, d)))
        return cls(is_transposed, x_step, y_step)

    def apply(self, pixels: Array) -> Array:
        return np.ascontiguousarray(
            (pixels.swapaxes(0, 1) if self.is_transposed else pixels)[:: self.y_step, :: self.x_step]
        )

    def pixel_aspect(self, stored: float) -> float:
        """A shown pixel's width over its height, from a stored one's."""
        if not 1 / _MAX_PIXEL_ASPECT <= stored <= _MAX_PIXEL_ASPECT:
            return 1.0
        return 1 / stored if self.is_transposed else stored


def mp4_orientation(file: Path) -> Orientation | None:
    """Of the first video in an MP4 or a MOV. OpenCV gives only an angle, which takes a mirror for half a turn."""
    with file.open("rb") as stream:
        for start, end in _boxes(stream, [b"moov", b"trak", b"tkhd"], 0, file.stat().st_size):
            stream.seek(max(start, end - 44))
            if len(fields := stream.read(44)) == 44:
                *matrix, width, height = struct.unpack(">11i", fields)
                if width and height:  # which sound has not
                    return Orientation.of_matrix(matrix)
    return None


def _boxes(stream: IO[bytes], path: list[bytes], place: int, end: int) -> Iterator[tuple[int, int]]:
    """Where the contents of those at this path begin and end."""
    for _ in range(_MAX_BOXES):
        stream.seek(place)
        head = stream.read(16)
        size, start = int.from_bytes(head[:4], "big"), place + 8
        if size == 1:
            size, start = int.from_bytes(head[8:], "big"), place + 16
        place = place + size if size else end
        if not start <= place <= end:
            return
        if head[4:8] == path[0]:
            yield from _boxes(stream, path[1:], start, place) if path[1:] else [(start, place)]
