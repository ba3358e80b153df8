"""How targets begin and end, and what the camera's pixels mean."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Box, BoxError, SettingError, Settings, setting
from ir_tracking.core.detector import MAX_TARGETS as MAX_TARGETS
from ir_tracking.core.frame import ABSOLUTE_ZERO, MAX_FRAME_SIDE
from ir_tracking.core.settings import setting_of
from ir_tracking.detectors.registry import DETECTORS, available_detectors
from ir_tracking.detectors.settings import AutoSettings, HotSpotSettings, NetworkSettings, OnnxSettings

MAX_DETECTIONS = 2 * MAX_TARGETS
MAX_LABEL_LENGTH = 256

_MAX_REGIONS = 64
_NO_REGIONS: tuple[float, ...] = ()


@dataclass(frozen=True)
class PipelineSettings(Settings):
    acquire: str = setting(
        "none",
        "Start tracks unasked: `auto` on people, animals, vehicles and whatever else stands out or moves, `network` "
        "on the first three alone, `hot_spots` on small spots alone, `onnx` by your own `model`, or by a detector from "
        "another package.",
        choices=lambda: ("none", *available_detectors()),
    )
    hot_spot_polarity: str = setting_of(HotSpotSettings, "hot_spot_polarity")
    hot_spot_salience: float = setting_of(HotSpotSettings, "hot_spot_salience")
    max_hot_spots: int = setting_of(HotSpotSettings, "max_hot_spots")
    min_detection_score: float = setting(0.3, "A detector's box with a lower score is passed over.", at_least=0)
    max_targets: int = setting(MAX_TARGETS, "The most tracks at once.", at_least=1, at_most=MAX_TARGETS)
    drop_after: float = setting(10.0, "Seconds that a track stays `lost` before it ends; 0 for never.", at_least=0)
    crop_top: int = setting(0, "Rows at the top that are no picture.", at_least=0, at_most=MAX_FRAME_SIDE)
    crop_bottom: int = setting(
        0, "Rows at the bottom that are no picture, such as telemetry.", at_least=0, at_most=MAX_FRAME_SIDE
    )
    temperature_scale: float = setting(0.0, "Kelvin a count; 0 if the camera is not radiometric.", at_least=0)
    temperature_offset: float = setting(ABSOLUTE_ZERO, "Degrees Celsius at a count of zero.")
    sensitivity: float = setting_of(AutoSettings, "sensitivity")
    min_size: float = setting_of(AutoSettings, "min_size")
    max_size: float = setting_of(AutoSettings, "max_size")
    min_temperature: float = setting(ABSOLUTE_ZERO, "Degrees Celsius that a target's peak must reach to be found.")
    max_temperature: float = setting(10000.0, "Degrees Celsius that a target's peak must not pass to be found.")
    ignore_regions: tuple[float, ...] = setting(
        _NO_REGIONS,
        "x, y, width, height of a region where no detection starts a track; four more for each further one.",
    )
    classes: str = setting("", "The detector's classes to track, between commas; empty for all.")
    start_score: float = setting(
        0.5, "From a detector that keeps answering, a lower score may keep a track but starts none.", at_least=0
    )
    model: str = setting_of(OnnxSettings, "model")
    model_classes: str = setting_of(OnnxSettings, "model_classes")
    model_size: int = setting_of(OnnxSettings, "model_size")
    nms_iou: float = setting_of(OnnxSettings, "nms_iou")
    use_network: bool = setting(
        True,
        "False leaves `auto` and clicks to contrast and motion, with no second opinion: it costs less, and gives no "
        "labels.",
    )
    network_period: float = setting(
        0.25,
        "Seconds between two searches by the built-in network or by `model`. A frame waits for a search that takes "
        "over 0.6 of this, so raise it on a slow computer.",
        at_least=0,
        at_most=1,
    )
    network_weights: str = setting_of(NetworkSettings, "network_weights")
    second_opinion: bool = setting(
        True, "Let the built-in network label and correct the tracks that you start, if it knows their objects."
    )
    auto_period: float = setting_of(AutoSettings, "auto_period")

    def __post_init__(self) -> None:
        super().__post_init__()
        self.ignored_boxes()
        if self.acquire != "none":
            DETECTORS.load(self.acquire)
        if 0 < self.max_size < self.min_size:
            raise SettingError(f"max_size is {self.max_size:g}; it must be 0 or at least min_size, {self.min_size:g}")
        if self.max_temperature < self.min_temperature:
            raise SettingError(
                f"max_temperature is {self.max_temperature:g}; it must be at least min_temperature, "
                f"{self.min_temperature:g}"
            )

    @property
    def detector_names(self) -> tuple[str, ...]:
        """Of those that the pipeline runs, in their order within a frame."""
        if self.acquire == "auto" and self.use_network:
            return "network", "auto"
        return () if self.acquire == "none" else (self.acquire,)

    @property
    def class_names(self) -> set[str]:
        return {name.strip() for name in self.classes.split(",")} - {""}

    @property
    def calibration(self) -> tuple[float, float]:
        return self.temperature_scale, self.temperature_offset

    @property
    def has_temperature_band(self) -> bool:
        return (self.min_temperature, self.max_temperature) != (ABSOLUTE_ZERO, PipelineSettings.max_temperature)

    def ignored_boxes(self) -> list[Box]:
        return boxes_in("ignore_regions", self.ignore_regions, _MAX_REGIONS)


def boxes_in(name: str, numbers: tuple[float, ...], most: int) -> list[Box]:
    """The boxes of a setting that lists x, y, width and height for each."""
    if len(numbers) % 4 or len(numbers) > 4 * most:
        raise SettingError(
            f"{name} must be [x, y, width, height] for each of at most {most} boxes, not {len(numbers)} numbers"
        )
    try:
        return [Box.checked(numbers[first : first + 4]) for first in range(0, len(numbers), 4)]
    except BoxError as error:
        raise SettingError(f"{name}: {error}") from None
