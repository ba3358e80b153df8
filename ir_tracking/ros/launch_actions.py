"""Where users' copies of the launch files look."""

from ir_tracking.ros.launching.actions import declare_arguments, node_action

__all__ = ["declare_arguments", "node_action"]
