"""locator_node's parameters, where the launch files look."""

from ir_tracking.parameters.locator import LOCATOR_NODE, LocatorNodeSettings

__all__ = ["LOCATOR_NODE", "LocatorNodeSettings"]
