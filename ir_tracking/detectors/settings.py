"""The built-in detectors' settings. The pipeline has each under the same name, and hands its value on."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import Settings, setting
from ir_tracking.core.detector import MAX_TARGETS

MAX_MODEL_SIDE = 4096


@dataclass(frozen=True)
class HotSpotSettings(Settings):
    hot_spot_polarity: str = setting(
        "bright", "How targets look in the picture; `dark` for black-hot.", choices=("bright", "dark", "both")
    )
    hot_spot_salience: float = setting(
        6.0, "How far a spot must stand out from the noise and clutter around it; half in a bare scene.", at_least=1
    )
    max_hot_spots: int = setting(
        6, "`hot_spots` starts no track while this many are seen.", at_least=1, at_most=MAX_TARGETS
    )


@dataclass(frozen=True)
class NetworkSettings(Settings):
    network_weights: str = setting("", "The path of a fine-tuned copy of the built-in network; empty for our own.")


@dataclass(frozen=True)
class OnnxSettings(Settings):
    model: str = setting("", "The path of the YOLO export that `acquire: onnx` runs.")
    model_classes: str = setting(
        "",
        "The names of all the model's classes, in order: between commas, or in a .yaml or .txt file; empty for the "
        "names in the model.",
    )
    model_size: int = setting(
        0,
        "Pixels along the longer side at which a model with dynamic axes runs; 0 for the size of its export, or 640.",
        at_least=0,
        at_most=MAX_MODEL_SIDE,
    )
    nms_iou: float = setting(
        0.45, "Of two boxes of one class with a higher IoU, `onnx` keeps only the better.", at_least=0, at_most=1
    )


@dataclass(frozen=True)
class AutoSettings(Settings):
    sensitivity: float = setting(
        1.0, "At 2, `auto` finds targets half as distinct, and more false ones.", at_least=0.1, at_most=10
    )
    min_size: float = setting(0.0, "Pixels along the longer side of the smallest target to find.", at_least=0)
    max_size: float = setting(0.0, "The same for the largest; 0 for no limit.", at_least=0)
    auto_period: float = setting(
        0.09,  # so that a 9 Hz camera has each frame searched
        "Seconds between two searches by `auto` for contrast and motion; at least 0.19 while nothing is in sight.",
        at_least=0,
        at_most=1,
    )
