"""tracker_node's own parameters, where the launch files and users' copies of them look."""

from ir_tracking.parameters.settings import TRACKER_NODE, TrackerNodeSettings

__all__ = ["TRACKER_NODE", "TrackerNodeSettings"]
