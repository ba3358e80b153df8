"""Where users' copies of the launch files look."""

from ir_tracking.ros.replay.settings import REPLAY_NODE, ReplayNodeSettings

__all__ = ["REPLAY_NODE", "ReplayNodeSettings"]
