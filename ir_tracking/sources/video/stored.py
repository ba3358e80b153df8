"""A video file through PyAV."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import av

from ir_tracking.core import NANOSECONDS, FrameError, SourceError
from ir_tracking.core.files import naming_faults
from ir_tracking.process import ShouldStop
from ir_tracking.sources.recording import FRAMES_FOR_RATE, DecodedFrame, Fault, Interrupted, Recording, usual_rate
from ir_tracking.sources.span import WHOLE, Span
from ir_tracking.sources.video.container import Bytes, Container, Packet
from ir_tracking.sources.video.decoding import Decoding
from ir_tracking.sources.video.numbering import NO_FRAME, Numbering, from_key_frame
from ir_tracking.sources.video.pixels import Pixels

_MAX_COUNTED_BYTES = 2**30  # the frames of a larger file are not counted in advance
_TRIED_FRAMES = 4
_MAX_TRIED_PACKETS = 2000


class StoredVideo(Recording):
    has_stamps = True
    warnings: list[str]

    def __init__(self, file: Path, should_stop: ShouldStop) -> None:
        self._file, self.files, self._should_stop, self._pixels = file, [file], should_stop, Pixels()
        with _opened(file) as container:
            decoding = Decoding(container, self._pixels)
            if not _first_frames(container, decoding):
                raise container.no_video()
            self.bits = self._pixels.bits
            self.pixel_aspect = self._pixels.orientation.pixel_aspect(container.pixel_aspect)
            # Otherwise only the decoder can tell a frame's number.
            is_in_order = container.has_display_times or not container.decoder.has_b_frames
            self._can_skip = is_in_order and not decoding.spare_packets
        self._origin_ns, self.warnings = 0, []
        self._read_start()
        self._read_end()
        self.length = None if decoding.spare_packets else self.length

    def decode(self, span: Span) -> Iterator[DecodedFrame | Fault]:
        with _opened(self._file) as container:
            is_skipping = self._can_skip and span.has_start
            numbering = self._numbering(container, span if is_skipping else WHOLE)
            items = numbering.apply(self._packets(container))
            yield from Decoding(container, self._pixels).decode(
                from_key_frame(items, span) if is_skipping else items, span
            )

    def _read_start(self) -> None:
        with _opened(self._file) as container:
            numbering = Numbering(container.rate)
            items = (item for item in numbering.apply(container.packets()) if item.number != NO_FRAME)
            first = sorted(islice(items, 2 * FRAMES_FOR_RATE), key=lambda item: item.number)[:FRAMES_FOR_RATE]
        self.rate, self._origin_ns = usual_rate([item.stamp_ns for item in first], container.rate), first[0].shown_ns
        self._can_jump = container.has_index and not numbering.leading
        if leading := numbering.leading:
            self.warnings.append(
                f"{self._file} begins with {leading} frames that cannot be decoded; frame 0 is the next"
            )
        if container.other_streams:
            self.warnings.append(f"{self._file} holds {container.other_streams + 1} videos; taking the first")

    def _read_end(self) -> None:
        """Its length, and whether it is whole, without decoding."""
        with _opened(self._file) as container:
            size, claimed = self._file.stat().st_size, container.claimed_frames
            can_jump = self._can_jump and container.indexed_bytes <= size
            if size > _MAX_COUNTED_BYTES and not can_jump:
                self.length, self.is_length_claimed = claimed or None, True
                return
            numbering = self._numbering(container, Span(claimed) if can_jump else WHOLE)
            last_ns = max((item.stamp_ns for item in numbering.apply(self._packets(container))), default=0)
        self.length, self.last_stamp_ns = numbering.frames, last_ns
        # An AVI's header also counts the frames that the recorder dropped.
        slots = 0 if container.has_display_times else round(last_ns * container.rate / NANOSECONDS) + 1
        if container.failure or (not can_jump and max(slots, numbering.packets) < claimed):
            claim = f" of {claimed}" if claimed > self.length else ""
            self.warnings.append(
                f"{self._file} is cut short, or damaged at its end; reading the first {self.length} frames{claim}"
            )

    def _numbering(self, container: Container, span: Span) -> Numbering:
        jumped = container.jump(span, self._origin_ns) if self._can_jump and span.has_start else 0
        return Numbering(self.rate, jumped, self._origin_ns)

    def _packets(self, container: Container) -> Iterator[Packet]:
        for packet in container.packets():
            if self._should_stop():
                raise Interrupted
            yield packet


def opening_frames(file: Path) -> list[DecodedFrame]:
    with _opened(file) as container:
        return _first_frames(container, Decoding(container, Pixels()))


def _first_frames(container: Container, decoding: Decoding) -> list[DecodedFrame]:
    items = Numbering(container.rate).apply(islice(container.packets(), _MAX_TRIED_PACKETS))
    return list(
        islice((frame for frame in decoding.decode(items, WHOLE) if isinstance(frame, DecodedFrame)), _TRIED_FRAMES)
    )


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
