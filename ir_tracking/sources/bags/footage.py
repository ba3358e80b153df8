"""A bag's images and true boxes, as a source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ir_tracking.core import NANOSECONDS, Array, Box, FrameError, InputError, SourceError
from ir_tracking.core.tracker import ASSUMED_RATE
from ir_tracking.imaging.buffers import decode_raw
from ir_tracking.imaging.compressed import decode_compressed
from ir_tracking.sources.bags.messages import COMPRESSED_IMAGE, IMAGE, TRACK_ARRAY, TRUTH_TOPIC, Record, Topic
from ir_tracking.sources.bags.storage import Bag
from ir_tracking.sources.bags.truths import is_of_scene, true_boxes
from ir_tracking.sources.mot import SceneLabels
from ir_tracking.sources.source import Sample, Source

_FRAMES_FOR_RATE = 16
_MOST_WAITING_LABELS = 300
_CLOCK_JUMP_NS = 10 * NANOSECONDS  # a header that gains this much on the recorder's clock was set, and did not run


class _Shot(NamedTuple):
    """An image that is not decoded yet."""

    message: Any
    header_ns: int
    stamp_ns: int


class _Camera:
    """One image topic of a bag, with the true boxes that share its stamps."""

    def __init__(self, bag: Bag, images: Topic) -> None:
        self.bag, self.images = bag, images
        truths = _truth_topics(bag)
        beside = [topic for topic in truths if images.name.startswith(topic.name.removesuffix(TRUTH_TOPIC))]
        self.truths = sorted(beside, key=lambda topic: len(topic.name))[-1:] or truths[:1]

    def samples(self) -> Iterator[Sample]:
        for index, (shot, tracks) in enumerate(self.shots()):
            try:
                image = decode_raw(shot.message) if self.images.type == IMAGE else decode_compressed(shot.message.data)
            except FrameError as error:
                if index and index == self.bag.counts[self.images] - 1 and not self.bag.is_whole:
                    return  # the one that was being written
                raise SourceError(f"{self.bag.path}, frame {index} of {self.images.name}: {error}") from None
            yield Sample(np.require(image, image.dtype.newbyteorder("="), ["C", "A"]), shot.stamp_ns, _true_box(tracks))

    def scene_labels(self) -> SceneLabels | None:
        """The first message with a box tells whether every target is labelled. If none has one, the scene is empty."""
        if not self.truths:
            return None
        first = next(filter(None, (self._decode(record).tracks for record in self.bag.read(self.truths))), None)
        if first and not is_of_scene(first):
            return None
        return SceneLabels({index: true_boxes(tracks) for index, (_, tracks) in enumerate(self.shots()) if tracks})

    def shots(self) -> Iterator[tuple[_Shot, Sequence[Any]]]:
        """A label may be recorded just after its image, so each image waits for the next."""
        labels: dict[int, Sequence[Any]] = {}
        held, held_time_ns = None, 0
        for record in self.bag.read([self.images, *self.truths]):
            message = self._decode(record)
            header_ns = message.header.stamp.sec * NANOSECONDS + message.header.stamp.nanosec
            if record.topic != self.images:
                labels[header_ns] = message.tracks
                if len(labels) > _MOST_WAITING_LABELS:
                    del labels[next(iter(labels))]
                continue
            stamp_ns = 0
            if held:
                yield held, labels.pop(held.header_ns, ())
                stamp_ns = held.stamp_ns + _interval_ns(header_ns - held.header_ns, record.time_ns - held_time_ns)
            held, held_time_ns = _Shot(message, header_ns, stamp_ns), record.time_ns
        if held:
            yield held, labels.get(held.header_ns, ())

    def _decode(self, record: Record) -> Any:
        try:
            return record.decode()
        except InputError:
            raise
        except Exception:  # `rosbags` has no one type for it
            raise SourceError(
                f"{self.bag.path}: the message on {record.topic.name} at {record.time_ns / NANOSECONDS:.3f} s "
                f"is damaged, or is no {record.topic.type}"
            ) from None


class _RecordedLabels(Sequence[Box | None]):
    """They lie among the images, so they are read only as far as they are asked for."""

    def __init__(self, camera: _Camera) -> None:
        self._camera = camera

    def __len__(self) -> int:
        counts = self._camera.bag.counts
        return min(counts[self._camera.truths[0]], counts[self._camera.images])

    def __iter__(self) -> Iterator[Box | None]:
        return (_true_box(tracks) for _, tracks in self._camera.shots())

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    @cached_property
    def _all(self) -> list[Box | None]:
        return list(iter(self))


@dataclass(frozen=True, kw_only=True)
class BagSource(Source):
    camera: _Camera
    keeps_stamps: bool

    def __iter__(self) -> Iterator[Sample]:
        for index, (image, stamp_ns, truth) in enumerate(self.camera.samples()):
            yield Sample(
                image,
                stamp_ns if self.keeps_stamps else self.stamp_ns(index),
                truth if isinstance(self.labels, _RecordedLabels) else self._label(index),
            )


def open_bag(path: Path, topic: str | None, keeps_stamps: bool = True) -> Source:
    bag = Bag(path)
    camera = _Camera(bag, _choose_images(bag, topic))
    stamps = [shot.stamp_ns for shot, _ in islice(camera.shots(), _FRAMES_FOR_RATE)]
    if not stamps:
        raise SourceError(f"{path} lists images on {camera.images.name}, but none can be read")
    scene_labels = camera.scene_labels()
    return BagSource(
        path.stem,
        partial(_images, camera),
        bag.counts[camera.images],
        NANOSECONDS / float(np.median(np.diff(stamps))) if len(stamps) > 1 else ASSUMED_RATE,
        labels=_RecordedLabels(camera) if camera.truths and not scene_labels else (),
        files=bag.files,
        warnings=bag.warnings,
        scene_labels=scene_labels,
        camera=camera,
        keeps_stamps=keeps_stamps,
    )


def has_recorded_labels(path: Path) -> bool:
    return bool(_truth_topics(Bag(path)))


def _truth_topics(bag: Bag) -> list[Topic]:
    return [topic for topic in bag.counts if topic.type == TRACK_ARRAY and topic.name.endswith(TRUTH_TOPIC)]


def _images(camera: _Camera) -> Iterator[Array]:
    return (sample.image for sample in camera.samples())


def _choose_images(bag: Bag, wanted: str | None) -> Topic:
    topics = [topic for topic in bag.counts if topic.type in (IMAGE, COMPRESSED_IMAGE)]
    if not topics:
        others = ", ".join(f"{topic.name} ({topic.type})" for topic in islice(bag.counts, 20))
        held = f"it has {others}" if others else "it has no messages" if bag.is_whole else "it is cut short before any"
        raise SourceError(f"{bag.path} holds no images, as {IMAGE} or CompressedImage; {held}")
    chosen = [topic for topic in topics if not wanted or topic.name.lstrip("/") == wanted.lstrip("/")]
    if len(chosen) == 1:
        return chosen[0]
    listing = ", ".join(
        f"{topic.name} ({bag.counts[topic]} frame{'s' * (bag.counts[topic] > 1)})" for topic in sorted(topics)
    )
    problem = f"has no images on {wanted}" if wanted else f"has {len(topics)} image topics"
    raise SourceError(f"{bag.path} {problem}; choose with --topic (in ROS, topic:=) from {listing}")


def _interval_ns(by_header: int, by_recorder: int) -> int:
    """The camera's own stamps are best, but they may be zero, repeat or jump."""
    if 0 < by_header < max(by_recorder, 0) + _CLOCK_JUMP_NS:
        return by_header
    return by_recorder if by_recorder > 0 else round(NANOSECONDS / ASSUMED_RATE)


def _true_box(tracks: Sequence[Any]) -> Box | None:
    return next(iter(true_boxes(tracks[:1]).values()), None)
