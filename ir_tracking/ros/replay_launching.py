"""What replay.launch.py decides, kept free of `launch` so that it is tested wherever the nodes run."""

from __future__ import annotations

from collections.abc import Mapping

from ir_tracking.ros.replay_settings import ReplayNodeSettings


def replay_parameters(arguments: Mapping[str, str]) -> dict[str, str]:
    """The arguments that were given. The first label starts the tracker unless `initial_box` does."""
    given = {name: text for name, text in arguments.items() if text and name in ReplayNodeSettings.declarations()}
    return {"start_tracker": str(not arguments.get("initial_box")), **given}
