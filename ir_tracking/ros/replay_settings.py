"""replay_node's parameters. The launch arguments, config/replay.yaml and the manual are made from these."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Settings, setting
from ir_tracking.ros.settings import TRACKER_NODE
from ir_tracking.sources.opening import GENERATED, MAX_RATE

REPLAY_NODE = "ir_replay"


@dataclass(frozen=True)
class ReplayNodeSettings(Settings):
    source: str = setting(GENERATED, "A sequence folder, a video, or `generated` for the built-in scene.")
    rate: float = setting(
        0.0, "Frames a second, for the pace and the stamps; 0 for the recorded rate.", at_least=0, at_most=int(MAX_RATE)
    )
    lockstep: bool = setting(False, "Send each frame as soon as the tracker has answered the last, and no sooner.")
    start_tracker: bool = setting(False, "Start the tracker on the source's first label.")
    video: str = setting("", "A file for a video of the tracker's answers; empty for none.")
    frame_id: str = setting("thermal_optical_frame", "The frame_id of the images.")
    subscribers: int = setting(1, "Subscribers to wait for before the first frame.", at_least=0)
    answer_timeout: float = setting(10.0, "Seconds to wait for the tracker to answer.", above=0)
    tracker_node: str = setting(TRACKER_NODE, "The name of the tracker's node.")
