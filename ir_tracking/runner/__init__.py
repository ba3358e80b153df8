"""The offline loop: from a source, through the pipeline and the locator, into sinks. It prints nothing."""

from ir_tracking.outputs.sink import TrackedFrame
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.runner.loop import RunProgress
from ir_tracking.runner.results import RunError, RunResult
from ir_tracking.runner.settings import load_settings
from ir_tracking.runner.tracking import track_footage
from ir_tracking.runner.warning_log import RunWarning
from ir_tracking.sources.telemetry.camera import CameraOverrides

__all__ = [
    "CameraOverrides",
    "DroneInputs",
    "RunError",
    "RunProgress",
    "RunResult",
    "RunWarning",
    "TrackedFrame",
    "load_settings",
    "track_footage",
]
