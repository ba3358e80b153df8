"""What all kinds of footage have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Array, Box
from ir_tracking.sources.layouts import PLAIN, Layout
from ir_tracking.sources.mot import SceneLabels

# For each attribute, the frames that have it, or None for the whole sequence.
Attributes = Mapping[str, Sequence[int] | None]


class Sample(NamedTuple):
    image: Array  # grey or BGR, at the depth that it was stored with
    stamp_ns: int  # from the first frame, and always rising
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
    layout: Layout = PLAIN
    attributes: Attributes = field(default_factory=dict)
    warnings: Sequence[str] = ()
    scene_labels: SceneLabels | None = None  # where every target is labelled

    def __iter__(self) -> Iterator[Sample]:
        for index, image in enumerate(self.read_images()):
            yield Sample(image, self.stamp_ns(index), self._label(index))

    def stamp_ns(self, index: int) -> int:
        """A frame's stamp at an even rate. A bag's samples have their recorded stamps instead."""
        return round(index * NANOSECONDS / self.rate)

    @property
    def first_label(self) -> tuple[int, Box] | None:
        """The first frame that has a box, and that box."""
        return next(((index, box) for index, box in enumerate(self.labels) if box is not None), None)

    @property
    def is_scene(self) -> bool:
        """Whether every target is labelled, and none is singled out."""
        return self.scene_labels is not None and not self.labels

    def notes(self, frames: int) -> list[str]:
        """What a user should know once the whole source has been read, and gave so many frames."""
        notes, labels = [], len(self.labels)
        if self.length and frames < self.length and not self.warnings:
            notes.append(f"{self.name} claims {self.length} frames but gave {frames}, so it may be cut short")
        if labels and labels != frames:
            outcome = "the frames without a label are not scored" if labels < frames else "the last labels are unused"
            notes.append(f"{self.name} has {frames} frames and {labels} labels; {outcome}")
        if self.scene_labels and not labels and (last := self.scene_labels.frames) > frames:
            notes.append(f"{self.name} has {frames} frames and labels up to frame {last}; the last labels are unused")
        return notes

    def _label(self, index: int) -> Box | None:
        return self.labels[index] if index < len(self.labels) else None
