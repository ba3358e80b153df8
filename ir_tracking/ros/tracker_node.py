"""Where programs that run the node in a process of their own look."""

from ir_tracking.ros.tracker.node import TrackerNode, main

__all__ = ["TrackerNode", "main"]
