"""A video file through PyAV."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import av

from ir_tracking.core import FrameError, SourceError
from ir_tracking.process import ShouldStop
from ir_tracking.sources.folders import naming_faults
from ir_tracking.sources.recording import FRAMES_FOR_RATE, Fault, Interrupted, Recording, Shot, usual_rate
from ir_tracking.sources.span import WHOLE, Span
from ir_tracking.sources.video.container import Bytes, Container, Packet
from ir_tracking.sources.video.decoding import Decoding
from ir_tracking.sources.video.numbering import NO_FRAME, Numbering, from_key_frame
from ir_tracking.sources.video.pixels import Pixels

_MOST_COUNTED_BYTES = 2**30  # the frames of a larger file are not counted in advance
_TRIED_FRAMES = 4
_MOST_TRIED_PACKETS = 2000


class StoredVideo(Recording):
    has_stamps = True

    def __init__(self, file: Path, should_stop: ShouldStop) -> None:
        self._file, self.files, self._should_stop, self._pixels = file, [file], should_stop, Pixels()
        with _opened(file) as container:
            decoding = Decoding(container, self._pixels)
            if not _first_shots(container, decoding):
                raise container.no_video()
            self.bits = self._pixels.bits
            # Otherwise only the decoder can tell a frame's number.
            is_in_order = container.has_display_times or not container.decoder.has_b_frames
            self._can_skip = is_in_order and not decoding.spare_packets
        with _opened(file) as container:
            self._survey(container)
        self.length = None if decoding.spare_packets else self.length

    def shots(self, span: Span) -> Iterator[Shot | Fault]:
        with _opened(self._file) as container:
            items = Numbering(self.rate).apply(self._packets(container))
            items = from_key_frame(items, span) if self._can_skip and span.has_start else items
            yield from Decoding(container, self._pixels).shots(items, span)

    def _survey(self, container: Container) -> None:
        """Without decoding: its rate, its length, and whether it is whole."""
        numbering, name = Numbering(container.rate), self._file
        items = (item for item in numbering.apply(self._packets(container)) if item.number != NO_FRAME)
        first = sorted(item.stamp_ns for item in islice(items, 2 * FRAMES_FOR_RATE))
        self.rate, self.warnings = usual_rate(first[:FRAMES_FOR_RATE], container.rate), []
        if numbering.leading:
            self.warnings.append(
                f"{name} begins with {numbering.leading} frames that cannot be decoded; frame 0 is its first key frame"
            )
        if container.other_streams:
            self.warnings.append(f"{name} holds {container.other_streams + 1} videos; taking the first")
        if name.stat().st_size > _MOST_COUNTED_BYTES:
            self.length, self.is_length_claimed = container.claimed_frames or None, True
            return
        last_ns = max((item.stamp_ns for item in items), default=first[-1])
        self.length, self.last_stamp_ns = numbering.frames, last_ns
        # An AVI's header also counts the frames that the recorder dropped.
        reached = numbering.packets if container.has_display_times else round(last_ns * container.rate / 1e9) + 1
        if container.failure or max(reached, numbering.packets) < container.claimed_frames:
            claim = f" of {container.claimed_frames}" if container.claimed_frames > self.length else ""
            self.warnings.append(
                f"{name} is cut short, or damaged at its end; reading the first {self.length} frames{claim}"
            )

    def _packets(self, container: Container) -> Iterator[Packet]:
        for packet in container.packets():
            if self._should_stop():
                raise Interrupted
            yield packet


def opening_frames(file: Path) -> list[Shot]:
    with _opened(file) as container:
        return _first_shots(container, Decoding(container, Pixels()))


def _first_shots(container: Container, decoding: Decoding) -> list[Shot]:
    items = Numbering(container.rate).apply(islice(container.packets(), _MOST_TRIED_PACKETS))
    return list(islice((shot for shot in decoding.shots(items, WHOLE) if isinstance(shot, Shot)), _TRIED_FRAMES))


@contextmanager
def _opened(file: Path) -> Iterator[Container]:
    with (
        naming_faults(file),
        file.open("rb") as stream,
        closing(Container(Bytes(stream.read, stream), str(file))) as video,
    ):
        try:
            yield video
        except (FrameError, av.FFmpegError) as error:
            raise SourceError(f"{file} is damaged or unusable: {error}") from None
