"""What a video's file says of itself, and its subtitle streams, with no picture decoded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from ir_tracking.core.optional import has_pyav
from ir_tracking.sources.telemetry.cues import clock_in
from ir_tracking.sources.telemetry.subtitles import Cue

_CLOCK_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_]?(\d\d)[-_]?(\d\d)[-_T ]?(\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)")


class VideoHeader(NamedTuple):
    """All is unknown for a file that is damaged, or where PyAV is missing."""

    size: tuple[int, int] | None = None
    frames: int | None = None
    duration: float | None = None  # seconds
    created: float | None = None  # seconds from 1970; in UTC by the standard, and in local time from some cameras
    subtitle_streams: int = 0


def read_header(video: Path) -> VideoHeader:
    with _opened(video) as container:
        if container and container.streams.video and (stream := container.streams.video[0]).codec_context:
            ticks, created = stream.duration, clock_in(container.metadata.get("creation_time", "").lower())
            return VideoHeader(
                (stream.width, stream.height) if stream.width else None,
                stream.frames or None,
                (float(ticks * stream.time_base) if ticks else (container.duration or 0) / 1e6) or None,
                created if created > 0 else None,
                len(container.streams.subtitles),
            )
    return VideoHeader()


def clock_in_name(file: Path) -> float | None:
    """As in DJI_20240806173450_0009_T: the drone's local time, in seconds from 1970."""
    found = _CLOCK_IN_NAME.search(file.stem)
    clock = clock_in("{}-{}-{} {}:{}:{}".format(*found.groups())) if found else 0
    return clock if clock > 0 else None


def embedded_cues(video: Path, number: int = 0) -> Iterator[Cue]:
    """Those of one subtitle stream, up to any damage."""
    with _opened(video) as container:
        if not container or number >= len(container.streams.subtitles):
            return
        import av

        stream, pictures = container.streams.subtitles[number], container.streams.video
        origin = float((pictures[0].start_time or 0) * pictures[0].time_base) if pictures else 0.0
        for other in container.streams:
            if other.index != stream.index:
                other.discard = av.stream.Discard.all  # so that their bytes are not even read
        has_length = "mov" in container.format.name  # MP4 puts the text's length before it, and its styles after it
        tick = float(stream.time_base)
        for packet in container.demux(stream):
            data = bytes(packet)
            text = data[2 : 2 + int.from_bytes(data[:2], "big")] if has_length else data
            if text and packet.pts is not None:
                yield packet.pts * tick - origin, text.decode("utf-8", "replace").lower().replace("\\n", "\n")


@contextmanager
def _opened(video: Path) -> Iterator[Any]:
    """Gives None for what is no video. Damage is for the reader of the pictures to report."""
    container = None
    with ExitStack() as stack:
        if has_pyav():
            import av

            from ir_tracking.sources.video.container import Bytes, open_input

            with suppress(av.FFmpegError, OSError):
                file = stack.enter_context(video.open("rb"))
                container = stack.enter_context(open_input(Bytes(file.read, file)))
            stack.enter_context(suppress(av.FFmpegError, OSError, IndexError))
        yield container
