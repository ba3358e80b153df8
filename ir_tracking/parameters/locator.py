"""locator_node's parameters. The launch arguments, config/locator.yaml and the manual are made from these."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import setting
from ir_tracking.geometry.settings import LocatorSettings

LOCATOR_NODE = "ir_locator"


@dataclass(frozen=True)
class LocatorNodeSettings(LocatorSettings):
    pose_wait: float = setting(
        0.5, "Seconds that a frame's tracks may wait for a pose that is stamped after them.", at_least=0, at_most=10
    )
