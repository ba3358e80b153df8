"""What all kinds of footage have in common."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ir_tracking.core import NANOSECONDS, Array, Box, SourceError
from ir_tracking.sources.damage import Damage
from ir_tracking.sources.labels import Labels
from ir_tracking.sources.labels.attributes import Attributes
from ir_tracking.sources.labels.layouts import PLAIN, Layout
from ir_tracking.sources.labels.mot import SceneLabels
from ir_tracking.sources.recording import DecodedFrame, Fault, Recording
from ir_tracking.sources.span import WHOLE, Span


class Sample(NamedTuple):
    image: Array  # grey or BGR, at the depth that it was stored with
    stamp_ns: int  # from the first frame, and always rising
    truth: Box | None  # None where the frame has no label, or the target is not in it


class RecordedLabels(Sequence[Box | None]):
    """Labels that come with each frame of a recording, and are costly to look up otherwise."""


@dataclass(frozen=True)
class Source:
    """Iterating gives the samples from the start, holding one frame at a time. `read` gives their numbers too."""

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
    temperature_scale: float = 0.0  # kelvin a count, where the footage itself says that its pixels are temperatures
    is_live: bool = False  # a stream or a pipe, which may have no end
    keeps_stamps: bool = True  # otherwise frames come evenly at `rate`, whatever was recorded
    are_photographs: bool = False  # pictures with a position, which `track` searches each alone

    def __iter__(self) -> Iterator[Sample]:
        reading = self.read()
        yield from (sample for _, sample in reading)
        for text in reading.warnings():
            warnings.warn(text, stacklevel=2)

    def read(self, start: int | str | None = None, end: int | str | None = None) -> Reading:
        """From one frame to another, both included. Each is a number from 0, or a time such as `65s` or `1:05`."""
        return Reading(self, Span.between(start, end))

    def stamp_ns(self, index: int) -> int:
        """A frame's stamp at an even rate. Where stamps were recorded, the samples have those instead."""
        return round(index * NANOSECONDS / self.rate)

    @property
    def duration(self) -> float | None:
        """In seconds, with the last frame's own."""
        last_ns = _recording_of(self).last_stamp_ns if _has_own_stamps(self) else None
        if last_ns is not None:
            return last_ns / NANOSECONDS + 1 / self.rate
        return self.length / self.rate if self.length else None

    @property
    def bits(self) -> int | None:
        """The depth of a video's pixels, which may be less than their type's."""
        return _recording_of(self).bits or None

    @property
    def pixel_aspect(self) -> float:
        """A pixel's width over its height. Frames and boxes keep the stored pixels."""
        return _recording_of(self).pixel_aspect

    @property
    def first_label(self) -> tuple[int, Box] | None:
        """The first frame that has a box, and that box."""
        return next(((index, box) for index, box in enumerate(self.labels) if box is not None), None)

    @property
    def is_scene(self) -> bool:
        """Whether every target is labelled, and none is singled out."""
        return self.scene_labels is not None and not self.labels

    @property
    def unlabelled(self) -> Sequence[range]:
        """Frames among the labelled ones that have no box, although the target may be in them."""
        return self.labels.unknown if isinstance(self.labels, Labels) else ()

    def notes(self, frames: int) -> list[str]:
        """What a user should know once the whole source has been read, and gave so many frames."""
        notes, labels = [], len(self.labels)
        if self.length and frames < self.length and not self.warnings and _recording_of(self).is_length_claimed:
            notes.append(f"{self.name} claims {self.length} frames but gave {frames}, so it may be cut short")
        if isinstance(self.labels, RecordedLabels) and labels >= min(frames, self.length or frames):
            labels = frames  # both counts are the same header's
        if labels and labels != frames:
            outcome = "the frames without a label are not scored" if labels < frames else "the last labels are unused"
            notes.append(f"{self.name} has {frames} frames and {labels} labels; {outcome}")
        if self.scene_labels and not labels and (last := self.scene_labels.frames) > frames:
            notes.append(f"{self.name} has {frames} frames and labels up to frame {last}; the last labels are unused")
        return notes


class Reading:
    """One pass through a span of a source. It gives each frame's number and sample, and goes on after damage."""

    def __init__(self, source: Source, span: Span) -> None:
        self._source, self._recording = source, _recording_of(source)
        self._keeps_stamps = _has_own_stamps(source)
        self._span = span if self._keeps_stamps else span.in_frames(source.rate)
        self._damage = Damage()
        self._is_whole = False
        self.frames = 0  # that it has given
        self.reached = 0  # one more than the number of the last frame that it has met, read or not

    @property
    def length(self) -> int | None:
        """About how many frames it will give."""
        span = self._span.in_frames(self._source.rate)
        end = min(span.last_frame + 1, self._source.length or math.inf)
        return max(int(end) - span.first_frame, 1) if end < math.inf else None

    def __iter__(self) -> Iterator[tuple[int, Sample]]:
        source, span = self._source, self._span
        for frame in self._decoded():
            if isinstance(frame, Fault):
                if frame.first > span.last_frame:
                    break
                self._note(frame)
                continue
            index, self.reached = frame.number, frame.number + 1
            stamp_ns = frame.stamp_ns if self._keeps_stamps else source.stamp_ns(index)
            if span.ends_before(index, stamp_ns):
                break
            if span.starts_after(index, stamp_ns):
                self._damage = Damage()
                continue
            if index % span.stride or frame.lag > span.max_lag:
                continue
            self.frames += 1
            yield index, Sample(frame.image, stamp_ns, self._truth(frame))
            if index + 1 > span.last_frame:  # a stream need not be waited for
                break
        else:
            self._is_whole = span == WHOLE
        if not self.frames and (span != WHOLE or self.warnings()):
            raise SourceError(self._why_empty())

    def warnings(self) -> list[str]:
        """Which frames were lost so far."""
        return self._damage.warnings(self._source.name)

    def notes(self) -> list[str]:
        """The source's own, once all of it has been read."""
        return self._source.notes(self.reached) if self._is_whole else []

    def _decoded(self) -> Iterator[DecodedFrame | Fault]:
        with within_memory(self._source.name):
            yield from self._recording.decode(self._span)

    def _note(self, fault: Fault) -> None:
        self.reached = max(self.reached, fault.last + 1)
        first, last = max(fault.first, self._span.first_frame), int(min(fault.last, self._span.last_frame))
        if first <= last or fault.first > fault.last:
            self._damage.add(fault._replace(first=first, last=last))

    def _truth(self, frame: DecodedFrame) -> Box | None:
        labels = self._source.labels
        if isinstance(labels, RecordedLabels) and self._recording is self._source.read_images:
            return frame.truth
        return labels[frame.number] if frame.number < len(labels) else None

    def _why_empty(self) -> str:
        if warned := self.warnings():
            return self._damage.cause or warned[0]
        source = self._source
        extent = f"; its frames are 0 to {source.length - 1}, over {source.duration:.1f} s" if source.length else ""
        return f"{source.name} has no frame between that start and the end{extent}"


class _Images(Recording):
    """A caller's own frames."""

    is_length_claimed = True

    def __init__(self, read_images: Callable[[], Iterator[Array]]) -> None:
        self._read_images = read_images

    def decode(self, span: Span) -> Iterator[DecodedFrame]:
        return (DecodedFrame(index, 0, image) for index, image in enumerate(self._read_images()))


@contextmanager
def within_memory(name: str) -> Iterator[None]:
    """A size that is within our limits may still be more than a small computer, or a capped process, can hold."""
    try:
        yield
    except MemoryError:
        raise SourceError(f"there is not enough memory to read {name}, whose frames are too large or damaged") from None


def source_of(name: str, recording: Recording) -> Source:
    return Source(
        name,
        recording,
        recording.length,
        recording.rate,
        files=recording.files,
        warnings=recording.warnings,
        temperature_scale=recording.temperature_scale,
        is_live=recording.is_live,
    )


def _has_own_stamps(source: Source) -> bool:
    recording = _recording_of(source)
    return source.keeps_stamps and recording.has_stamps and source.rate == recording.rate


def _recording_of(source: Source) -> Recording:
    return source.read_images if isinstance(source.read_images, Recording) else _Images(source.read_images)
