"""An MP4's list of all its frames, by which a late one is reached without reading those before it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import av


def jump(video: Any, stream: Any, is_early: Callable[[int, int], bool]) -> int:
    """Go to a key frame that is well before the first wanted one, and return how many frames precede it.

    `is_early` takes a frame's place in the order of decoding, and its time of decoding in the stream's ticks.
    """
    keys, frames = [0, 0], 0
    for entry in stream.index_entries:
        if not entry.is_discard:
            if not is_early(frames, entry.timestamp):
                break
            keys = [keys[1], entry.timestamp] if entry.is_keyframe and frames else keys
            frames += 1
    # The last but one, since a key frame is displayed later than it is decoded.
    if not keys[0]:
        return 0
    try:
        video.seek(keys[0], stream=stream)
        place = next(video.demux(stream)).pos
        video.seek(keys[0], stream=stream)
    except av.FFmpegError:
        place = None
    frames = 0
    for entry in stream.index_entries:
        if entry.pos == place and not entry.is_discard:
            return frames
        frames += not entry.is_discard
    video.seek(stream.index_entries[0].timestamp, stream=stream)
    return 0
