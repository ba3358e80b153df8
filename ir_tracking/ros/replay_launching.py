"""Where users' copies of the launch files look."""

from ir_tracking.ros.launching.replay import replay_parameters

__all__ = ["replay_parameters"]
