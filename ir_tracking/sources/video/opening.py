"""Tell a video from other files, and choose its reader."""

from __future__ import annotations

import re
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.core.files import first_bytes
from ir_tracking.core.optional import has_pyav, require_pyav
from ir_tracking.process import ShouldStop
from ir_tracking.sources.recording import OTHER_SOURCES, Recording
from ir_tracking.sources.video.opencv import OpenCvVideo

# A file with one of these is meant to be a video, so it is reported if it is none. Others are judged by their content.
VIDEO_SUFFIXES = {
    ".mp4",
    ".avi",
    ".mkv",
    ".mov",
    ".m4v",
    ".webm",
    ".mpg",
    ".mpeg",
    ".wmv",
    ".ts",
    ".mts",
    ".m2ts",
    ".flv",
}

_PLAYLIST = re.compile(rb"\W*(EXTM3U|ffconcat version|v=0\s|xml\b|MPD\b)")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]|^YUV4MPEG|^--")  # the last two begin with text


def open_stream(place: str | Path, should_stop: ShouldStop) -> tuple[str, Recording]:
    """With a name that is fit to show."""
    require_pyav("a stream or a pipe")
    from ir_tracking.sources.video.live import LiveVideo

    video = LiveVideo(place, should_stop)
    return video.name, video


def open_video(file: Path, should_stop: ShouldStop) -> Recording:
    start = first_bytes(file)
    if _PLAYLIST.match(start):
        raise SourceError(f"{file} is no video, but text such as a playlist; name the video or the stream's URL itself")
    if not _BINARY.search(start):
        raise SourceError(f"{file} is damaged, or is no video; {OTHER_SOURCES}")
    if not has_pyav():
        return OpenCvVideo(file)
    from ir_tracking.sources.video.stored import StoredVideo

    try:
        return StoredVideo(file, should_stop)
    except SourceError as error:
        if start[4:8] == b"ftyp" and b"moov" not in start and "no video" in str(error):
            raise SourceError(
                f"{file} is damaged, or lacks the index that an MP4 gets when its recording ends"
            ) from None
        raise


def is_video(file: Path) -> bool:
    """Whether it is meant to be one, or decodes as more than a still picture."""
    if file.suffix.lower() in VIDEO_SUFFIXES:
        return True
    start = first_bytes(file)
    if _PLAYLIST.match(start) or not _BINARY.search(start):
        return False
    try:
        if not has_pyav():
            return OpenCvVideo(file).length != 1
        from ir_tracking.sources.video.stored import opening_frames

        return len(opening_frames(file)) > 1
    except SourceError:
        return False
