"""What replay.launch.py decides, kept free of `launch` so that it is tested wherever the nodes run."""

from __future__ import annotations

from collections.abc import Mapping

from ir_tracking.ros.replay.settings import ReplayNodeSettings

_ABOUT_PLAYING = ("source", "topic", "labels", "rate", "loop", "lockstep", "video")


def replay_parameters(arguments: Mapping[str, str]) -> dict[str, str]:
    """The arguments that were given, over three defaults.

    The labels start the tracker unless `initial_box` or `acquire:=auto` does, and the latter is judged on every
    target. Simulated time with nothing to play means that another player has the footage.
    """
    finds_targets = arguments.get("acquire") == "auto"
    defaults = {"start_tracker": str(not (arguments.get("initial_box") or finds_targets))}
    if finds_targets:
        defaults["all_targets"] = "True"
    if arguments.get("use_sim_time", "").lower() == "true" and not any(map(arguments.get, _ABOUT_PLAYING)):
        defaults["listen"] = "True"
    given = {name: text for name, text in arguments.items() if text and name in ReplayNodeSettings.declarations()}
    return defaults | given
