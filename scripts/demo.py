"""make demo: play footage through the tracker, as two processes that talk over DDS."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping


def start(executable: str, parameters: Mapping[str, str]) -> subprocess.Popen[bytes]:
    # JSON is YAML too, so quoted this way any file name stays text.
    flags = [
        word for name, text in parameters.items() for word in ("-p", f"{name}:={json.dumps(text, ensure_ascii=False)}")
    ]
    # A namespace of its own keeps the demo apart from a robot, and from another demo.
    return subprocess.Popen([executable, "--ros-args", "-r", f"__ns:=/demo_{os.getpid()}", *flags])


def has_one_target(source: str) -> bool:
    """Whether its labels single out a target to follow."""
    from ir_tracking.core import InputError
    from ir_tracking.sources import open_source

    try:
        return open_source(source).first_label is not None
    except InputError:  # the replay will say why
        return False


def main() -> int:
    stops: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _frame: stops.append(number))
    from ir_tracking.ros.launching.arguments import tracker_parameters  # slow, so after the handlers
    from ir_tracking.ros.launching.replay import replay_parameters

    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    os.environ.setdefault("RCUTILS_CONSOLE_OUTPUT_FORMAT", "{message}")
    arguments = {
        "source": os.environ.get("DEMO_SOURCE", ""),
        "tracker": os.environ.get("DEMO_TRACKER", ""),
        "initial_box": os.environ.get("DEMO_BOX", ""),
        "video": os.environ.get("DEMO_VIDEO") or "output/demo.mp4",
        "lockstep": "true",
    }
    if not (arguments["initial_box"] or (arguments["source"] and has_one_target(arguments["source"]))):
        arguments["acquire"] = "auto"
    nodes = [start("tracker_node", tracker_parameters(arguments)), start("replay_node", replay_parameters(arguments))]
    while not stops and all(node.poll() is None for node in nodes):
        time.sleep(0.05)
    for node in nodes:
        node.send_signal(signal.SIGINT)
    # A node that is stopped before Python has its handlers dies of the signal, which is no failure.
    return int(any(status not in (0, -signal.SIGINT) for status in [node.wait() for node in nodes]))


if __name__ == "__main__":
    sys.exit(main())
