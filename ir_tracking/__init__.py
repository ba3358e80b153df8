"""Follow objects in thermal video, from Python, the command line or ROS 2."""

from __future__ import annotations

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

# A source tree finds the generated ir_tracking.msg and ir_tracking.srv in the colcon install.
__path__ = extend_path(__path__, __name__)
__version__ = "0.1.0"
__all__ = ["Box", "Result", "Status", "Tracker", "available_trackers", "create_tracker"]

if TYPE_CHECKING:
    from ir_tracking.core import Box, Result, Status, Tracker
    from ir_tracking.trackers.registry import available_trackers, create_tracker


def __getattr__(name: str) -> Any:
    # Imported on first use, so that an executable can limit NumPy's threads before NumPy loads.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "core" if name[0].isupper() else "trackers.registry"
    return getattr(import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
