"""The nodes' own parameters. The launch arguments, config/ and the manual are made from these."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Box, BoxError, SettingError, Settings, TrackerSettings, setting
from ir_tracking.pipeline.pipeline import MAX_TARGETS
from ir_tracking.sources.opening import GENERATED, MAX_RATE
from ir_tracking.trackers.registry import DEFAULT_TRACKER

TRACKER_NODE, REPLAY_NODE = "ir_tracker", "ir_replay"

_NO_BOXES: tuple[float, ...] = ()


@dataclass(frozen=True)
class TrackerNodeSettings(TrackerSettings):
    tracker: str = setting(DEFAULT_TRACKER, "The tracker to run.")
    initial_box: tuple[float, ...] = setting(
        _NO_BOXES, "x, y, width, height of a target in the first frame; four more for each further target."
    )
    qos: str = setting(
        "auto",
        "Reliability of the image subscription; `auto` follows the publisher.",
        choices=("auto", "reliable", "best_effort"),
    )
    queue_size: int = setting(
        5, "Frames that may wait for the tracker; past that the oldest is dropped.", at_least=1, at_most=1000
    )

    def initial_boxes(self) -> list[Box]:
        numbers = self.initial_box
        if len(numbers) % 4 or len(numbers) > 4 * MAX_TARGETS:
            raise SettingError(
                f"initial_box must be [x, y, width, height] for each of at most {MAX_TARGETS} targets, "
                f"not {len(numbers)} numbers"
            )
        try:
            return [Box.checked(numbers[first : first + 4]) for first in range(0, len(numbers), 4)]
        except BoxError as error:
            raise SettingError(f"initial_box: {error}") from None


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
