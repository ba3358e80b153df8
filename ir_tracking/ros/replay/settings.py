"""replay_node's parameters. The launch arguments, config/replay.yaml and the manual are made from these."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ir_tracking.core import SettingError, Settings, setting
from ir_tracking.parameters.settings import TRACKER_NODE
from ir_tracking.sources.opening import GENERATED
from ir_tracking.sources.recording import MAX_RATE

REPLAY_NODE = "ir_replay"
ABOUT_PLAYING = ("source", "topic", "labels", "rate", "loop", "lockstep", "video", "start", "end")


@dataclass(frozen=True)
class ReplayNodeSettings(Settings):
    source: str = setting(
        GENERATED, "A sequence folder, a recording, a bag, a stream's URL, or `generated` for the built-in scene."
    )
    topic: str = setting("", "The image topic to take from a bag that has several.")
    labels: str = setting("", "A file of true boxes; empty for the source's own.")
    rate: float = setting(
        0.0, "Frames a second, for the pace and the stamps; 0 for the recorded rate.", at_least=0, at_most=int(MAX_RATE)
    )
    loop: bool = setting(False, "Play it again and again, starting the targets afresh each time, until Ctrl-C.")
    lockstep: bool = setting(False, "Send each frame as soon as the tracker has answered the last, and no sooner.")
    listen: bool = setting(False, "Play nothing, and score what another player, such as `ros2 bag play`, sends.")
    start_tracker: bool = setting(False, "Start the tracker on the first label of each labelled target.")
    record: str = setting("", "Where to record the tracks: a `.csv` file, or else a new bag; empty for nowhere.")
    video: str = setting("", "A file for a video of the tracker's answers; empty for none.")
    frame_id: str = setting("thermal_optical_frame", "The frame_id of the images.")
    subscribers: int = setting(1, "Subscribers to wait for before the first frame.", at_least=0)
    answer_timeout: float = setting(10.0, "Seconds to wait for the tracker to answer.", above=0)
    tracker_node: str = setting(TRACKER_NODE, "The name of the tracker's node.")
    all_targets: bool = setting(False, "Publish and score every walker of `generated`, rather than the first alone.")
    start: str = setting("", "The first frame to play: its number, or a time such as `65s`; empty for the first.")
    end: str = setting("", "The last frame to play, in the same way; empty for the last.")
    keep_colours: bool = setting(False, "Draw the video on the source's own colours, rather than in grey.")

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> ReplayNodeSettings:
        """ROS takes `start:=120` for a number."""
        return super().parse({**values, **{name: str(values[name]) for name in ("start", "end") if name in values}})

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ABOUT_PLAYING if self.listen else ():
            if getattr(self, name) != self.declarations()[name].default:
                raise SettingError(
                    f"{name} is for playing a source, and listen leaves that to another player; set listen to false"
                )
