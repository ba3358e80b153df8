"""An open video: its packets in the order of their decoding, and what FFmpeg may do to get them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import av
import av.logging

from ir_tracking.core import NANOSECONDS, FrameError, SourceError
from ir_tracking.core.frame import MAX_FRAME_SIDE, require_frame_size
from ir_tracking.sources.recording import OTHER_SOURCES, usual_rate
from ir_tracking.sources.span import Span
from ir_tracking.sources.video.index import jump

_DECODER_LIMITS = {"max_pixels": str((MAX_FRAME_SIDE + 64) * MAX_FRAME_SIDE)}  # a decoder counts each row's padding too

# Before version 19, PyAV refuses a title that is not UTF-8 unless it is told otherwise.
_LENIENCE = {"metadata_errors": "replace"} if int(av.__version__.partition(".")[0]) < 19 else {}
_NETWORK_PROTOCOLS = "http,https,httpproxy,tcp,tls,udp,rtp,srtp,rtmp,rtmps,srt,crypto"
_TEXT_CODECS = ("ansi", "bintext", "xbin", "idf")  # FFmpeg would play these as a scrolling terminal
_WITHOUT_DISPLAY_TIMES = ("avi", "asf")
_STATING_THEIR_END = ("flv", "matroska")
_ABANDONED_MICROSECONDS = 60_000_000  # after which FFmpeg lets go of a connection that nobody waits for
_MAX_MISSING_END_SECONDS = 0.5
_NO_END = "its end is missing or damaged"
_MAX_FAILED_PACKETS = 100  # in a row, before the rest is given up


class Bytes:
    """What PyAV reads from. It has no name, so a format is told by its content and nothing is looked for beside it."""

    def __init__(self, read: Callable[[int], bytes], file: Any = None) -> None:
        self.read = read
        if file:
            self.seek, self.tell = file.seek, file.tell


class Connection:
    """The bare bytes that come from a URL."""

    def __init__(self, url: str, name: str) -> None:
        try:
            self._input = av.open(url, "r", "data", None, _access_options(url))
        except (av.FFmpegError, OSError) as error:
            raise SourceError(f"cannot open {name}: {_reason(error)}") from None
        self._pieces, self._rest = map(bytes, self._input.demux()), b""
        self.failure = ""  # why they ended early

    def read(self, size: int) -> bytes:
        try:
            data = self._rest or next(self._pieces, b"")
        except (av.FFmpegError, OSError) as error:
            data, self.failure = b"", _reason(error)
        self._rest = data[size:]
        return data[:size]

    def close(self) -> None:
        self._input.close()


class Packet(NamedTuple):
    data: av.Packet[Any]
    shown_ns: int | None  # when its frame is displayed
    decoded_ns: int | None  # no later packet is displayed before this
    is_near_damage: bool  # packets just before or after it may be missing


class Container:
    def __init__(self, origin: Bytes | str, name: str) -> None:
        """`origin` is a URL, which may lead to no file, or else bytes, which may lead to nothing at all."""
        if av.logging.get_level() is None:
            av.logging.set_level(av.logging.PANIC)  # so that complaints are counted, and still not shown
        self.name, before = name, complaints()
        self._opens_with_key, self._stated_end = False, 0.0
        self.failure = ""  # why the packets ended early
        try:
            self._input = open_input(origin)
        except (av.FFmpegError, OSError) as error:
            if isinstance(origin, str):
                raise SourceError(f"cannot open {name}: {_reason(error)}") from None
            raise self.no_video() from None
        try:
            self._choose_stream()
        except SourceError:
            self.close()
            raise
        # The first packets were read already, in order to learn the format.
        has_complained = complaints() > before and hasattr(origin, "tell")
        self._suspect_bytes = origin.tell() if has_complained else 0  # type: ignore

    def close(self) -> None:
        self._input.close()

    def no_video(self) -> SourceError:
        return SourceError(f"{self.name} is damaged, or is no video; {OTHER_SOURCES}")

    def jump(self, span: Span, origin_ns: int) -> int:
        """Before any packet is read, leave out what the index allows. Returns how many frames that is."""

        def is_early(number: int, ticks: int) -> bool:
            return span.starts_after(number, (self._nanoseconds(ticks) or 0) - origin_ns)

        return jump(self._input, self._stream, is_early) if self.has_index else 0

    def packets(self) -> Iterator[Packet]:
        packets, failures, before, end = self._input.demux(), 0, complaints(), 0.0
        self.failure = ""
        while failures < _MAX_FAILED_PACKETS:
            try:
                data = next(packets)
            except (StopIteration, av.EOFError, IndexError):  # PyAV trips over a stream that the header did not list
                self.failure = self.failure or _NO_END * (end + _MAX_MISSING_END_SECONDS < self._stated_end)
                return
            except (av.InvalidDataError, av.ArgumentError, av.BlockingIOError, av.MemoryError) as error:
                packets, failures, self.failure = self._input.demux(), failures + 1, _reason(error)
                continue
            except (av.FFmpegError, OSError) as error:
                self.failure = _reason(error)
                return
            has_complained = bool(failures) or complaints() > before
            if data.size and data.pts is not None:
                end = max(end, (data.pts + (data.duration or 0)) * float(data.time_base))
            if data.size and data.stream_index == self._stream.index:
                data.is_keyframe, self._opens_with_key = data.is_keyframe or self._opens_with_key, False
                is_suspect = has_complained or data.is_corrupt or (data.pos or 0) < self._suspect_bytes
                shown = self._nanoseconds(data.pts) if self.has_display_times else None
                decoded = self._nanoseconds(data.dts)
                failures, self.failure = 0, ""
                yield Packet(data, decoded if shown is None else shown, decoded, is_suspect and not self.has_index)
                before = complaints()
            elif has_complained and not data.size:
                self.failure = _NO_END

    def _choose_stream(self) -> None:
        streams = [
            stream
            for stream in self._input.streams.video
            if stream.codec_context
            and stream.codec_context.name not in _TEXT_CODECS
            and not stream.disposition & av.stream.Disposition.attached_pic
        ]
        if not streams:
            raise self.no_video()
        self._stream = stream = streams[0]
        self.decoder = stream.codec_context
        self.decoder.thread_count, self.decoder.options = 1, dict(_DECODER_LIMITS)
        try:
            require_frame_size(self.decoder.width or 1, self.decoder.height or 1)
        except FrameError as error:
            raise SourceError(f"{self.name}: {error}") from None
        kinds = self._input.format.name.split(",")
        has_no_times = bool(self._input.format.flags & av.format.Flags.no_timestamps.value)  # type: ignore
        self.has_stamps = not has_no_times and not kinds[0].endswith("_pipe")  # otherwise FFmpeg makes them up
        self.is_stored = self._input.size > 0
        self.has_display_times = kinds[0] not in _WITHOUT_DISPLAY_TIMES and not has_no_times
        self.has_index = kinds[0] == "mov" and stream.frames > 0  # one in fragments counts none
        self._stated_end = (self._input.duration or 0) / av.time_base if kinds[0] in _STATING_THEIR_END else 0
        self._time_base = stream.time_base or Fraction(1, NANOSECONDS)
        self.rate = usual_rate(
            [], float((stream.guessed_rate if has_no_times else stream.average_rate) or stream.guessed_rate or 0)
        )
        # A parser takes the mark off a key frame that is damaged, but the index still has it.
        index = stream.index_entries
        self._opens_with_key = kinds[0] in ("mov", "avi") and bool(len(index) and index[0].is_keyframe)
        self.claimed_frames = len(index) if self.has_index else stream.frames  # an edit may have left out some
        self.indexed_bytes = index[len(index) - 1].pos + index[len(index) - 1].size if len(index) else 0
        self.pixel_aspect = float(stream.sample_aspect_ratio or 1)
        self.other_streams = len(streams) - 1

    def _nanoseconds(self, ticks: int | None) -> int | None:
        if ticks is None:
            return None
        return (2 * ticks * self._time_base.numerator * NANOSECONDS // self._time_base.denominator + 1) // 2


def open_input(origin: Bytes | str) -> av.container.InputContainer:
    # sortdts has an AVI read by its index, which keeps the count of its frames through damage.
    options = _access_options(origin) | {"fflags": "+sortdts"}
    return av.open(origin, "r", None, _DECODER_LIMITS, options, **_LENIENCE)  # type: ignore


def complaints() -> int:
    """How many errors FFmpeg has logged. It skips over damage with no other sign."""
    return av.logging.get_last_error()[0]


def _access_options(origin: Bytes | str) -> dict[str, str]:
    options = {"protocol_whitelist": _NETWORK_PROTOCOLS if isinstance(origin, str) else "none"}
    if isinstance(origin, str) and not origin.startswith("rtp:"):
        options["timeout" if origin.startswith("rtsp") else "rw_timeout"] = str(_ABANDONED_MICROSECONDS)
    return options


def _reason(error: Exception) -> str:
    """Without the URL, which may hold a password."""
    return str(getattr(error, "strerror", "") or "it cannot be read")
