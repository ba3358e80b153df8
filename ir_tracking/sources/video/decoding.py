"""From numbered packets to frames, going on after damage."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

import av

from ir_tracking.sources.recording import DecodedFrame, Fault
from ir_tracking.sources.span import Span
from ir_tracking.sources.video.container import Container, complaints
from ir_tracking.sources.video.numbering import NO_FRAME, Numbered
from ir_tracking.sources.video.pixels import Pixels

_MAX_AWAITED_PACKETS = 1000  # packets that have given no frame yet
_MIN_BLANK_PACKET_BYTES = 8
_MIN_STAMP_STEP_NS = 1000


class Decoding:
    """A packet that gives no frame is a lost frame if there is damage. Otherwise it was none, as a second field is."""

    def __init__(self, container: Container, pixels: Pixels) -> None:
        self._decoder, self._pixels = container.decoder, pixels
        self._is_in_display_order = container.has_display_times
        self._stamps: dict[int, int] = {}  # by the numbers of the packets that have given no frame yet
        self._damaged_at: int | None = None  # the number of the last damaged packet, until a key frame after it
        self._fed = self._shown = NO_FRAME  # the highest packet's number that went in, and that came out
        self._next, self._stamp_ns = 0, -_MIN_STAMP_STEP_NS
        self._lag = 0
        self.spare_packets = 0  # that were no frames

    def decode(self, items: Iterable[Numbered], span: Span) -> Iterator[DecodedFrame | Fault]:
        for item in chain(items, [None]):
            for frame in self._feed(item):
                yield from self._take(frame, span)
        if self._damaged_at is not None and self._fed > self._shown:
            yield Fault(self._next, self._next + self._fed - self._shown - 1)

    def _feed(self, item: Numbered | None) -> list[Any]:
        """None asks for the frames that the decoder still holds."""
        number, is_damaged = self._fed, False
        if item:
            number, is_damaged = item.number, item.follows_loss or item.packet.data.is_corrupt
            item.packet.data.pts, item.packet.data.dts = number, None
            self._await(item)
        before = complaints()
        frames = None
        if not (item and self._is_blank(item.packet.data)):
            with suppress(av.FFmpegError):
                frames = self._decoder.decode(item.packet.data if item else None)
        if frames is None:
            frames, is_damaged = [], True
            self._stamps.pop(number, None)
        if number != NO_FRAME and (is_damaged or complaints() > before):
            self._damaged_at = max(number, self._damaged_at or 0)
        return frames

    def _is_blank(self, data: Any) -> bool:
        """Zeros, which some decoders make a picture of. They are one only where pixels are stored as they are."""
        is_packed = _MIN_BLANK_PACKET_BYTES <= data.size < self._decoder.width * self._decoder.height
        return is_packed and self._decoder.name != "rawvideo" and not any(memoryview(data))

    def _await(self, item: Numbered) -> None:
        if item.is_landing:
            self._decoder.flush_buffers()
            self._stamps.clear()
            self._next, self._shown, self._damaged_at = item.number, item.number - 1, None
        if item.number > self._shown:
            self._stamps[item.number], self._fed = item.stamp_ns, max(self._fed, item.number)
        if len(self._stamps) > _MAX_AWAITED_PACKETS:
            del self._stamps[next(iter(self._stamps))]

    def _number_of(self, frame: Any) -> int | None:
        """That of its packet, or the lowest still awaited where the container gives no order of display."""
        if frame.pts is not None and (self._is_in_display_order or not self._decoder.has_b_frames):
            return frame.pts if frame.pts in self._stamps else None
        least = max(self._shown + 1, frame.pts or 0) if frame.key_frame else self._shown + 1
        return min((number for number in self._stamps if number >= least), default=None)

    def _take(self, frame: Any, span: Span) -> Iterator[DecodedFrame | Fault]:
        if (number := self._number_of(frame)) is None:
            return
        passed = max(number - self._shown - 1, 0)
        if passed and self._damaged_at is not None:
            yield Fault(self._next, self._next + passed - 1)
            self._next, self._lag = self._next + passed, self._lag + passed
            self._stamps = {
                later: stamp for later, stamp in self._stamps.items() if later >= number
            }  # lest one come late
        else:
            self.spare_packets += passed
        if frame.key_frame and self._damaged_at is not None and number > self._damaged_at:
            self._damaged_at = None
        self._lag *= not frame.key_frame
        self._shown = max(self._shown, number)
        self._stamp_ns = max(self._stamps.pop(number), self._stamp_ns + _MIN_STAMP_STEP_NS)
        if not span.starts_after(self._next, self._stamp_ns):
            if frame.is_corrupt:
                yield Fault(self._next, self._next, is_loss=False)
            if self._next % span.stride == 0:
                yield DecodedFrame(self._next, self._stamp_ns, self._pixels.of(frame), lag=self._lag)
        self._next += 1
