"""Where programs that run the node in a process of their own look."""

from ir_tracking.ros.replay.node import ReplayNode, main

__all__ = ["ReplayNode", "main"]
