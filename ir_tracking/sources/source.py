"""What all kinds of footage have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Array, Box


class Sample(NamedTuple):
    image: Array  # grey or BGR, at the depth that it was stored with
    stamp_ns: int  # from the first frame
    truth: Box | None  # None where the frame has no label, or the target is not in it


@dataclass(frozen=True)
class Source:
    """Iterating gives the samples from the start, holding one frame at a time."""

    name: str
    read_images: Callable[[], Iterator[Array]]
    length: int | None  # None when it is known only after reading
    rate: float  # Hz
    labels: Sequence[Box | None] = ()
    files: Sequence[Path] = ()  # all that it is read from

    def __iter__(self) -> Iterator[Sample]:
        for index, image in enumerate(self.read_images()):
            truth = self.labels[index] if index < len(self.labels) else None
            yield Sample(image, self.stamp_ns(index), truth)

    def stamp_ns(self, index: int) -> int:
        return round(index * NANOSECONDS / self.rate)

    @property
    def first_label(self) -> tuple[int, Box] | None:
        """The first frame that has a box, and that box."""
        return next(((index, box) for index, box in enumerate(self.labels) if box is not None), None)
