"""Soak the tracker and the locator while all that can change does. Run it through scripts/in-ros."""

from __future__ import annotations

import argparse
from statistics import median
from typing import Any

from ir_tracking.srv import StartTracking, StopTracking
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import ReliabilityPolicy
from sensor_msgs.msg import Image

from benchmarks.compare import print_row
from benchmarks.node import RATE, footage, initial_box
from benchmarks.rig import Rig, rig_around, tracker_node
from ir_tracking.core import NANOSECONDS, Box
from ir_tracking.ros.messages import box_message, header_message, image_message, time_message

_FIRST_NS = 10**18
_BROKEN = Image(width=320, height=256, step=640, encoding="mono16", data=b"short")


class Soak:
    """Each round is the same, so that the last can be compared with an early one. Frames go in lockstep."""

    def __init__(self, rig: Rig, images: list[Image], boxes: list[Box]) -> None:
        self._rig, self._images, self._boxes = rig, images, boxes
        services = {"start": StartTracking, "stop": StopTracking, "set_parameters": SetParameters}
        self._clients = {name: rig.node.create_client(kind, f"ir_tracker/{name}") for name, kind in services.items()}
        self._frame = self._rounds = 0

    def round(self, frames: int) -> float:
        """Returns the median latency."""
        rig, part = self._rig, frames // 10
        self._rounds, self._frame, answered = self._rounds + 1, 0, len(rig.latencies)  # the stamps jump back
        rig.connect(ReliabilityPolicy.RELIABLE if self._rounds % 2 else ReliabilityPolicy.BEST_EFFORT)
        self._play(1)
        start = StartTracking.Request(box=box_message(self._boxes[7]), stamp=time_message(_FIRST_NS), label="guest")
        guest = self._call("start", start).id
        self._play(part)
        rig.send(_BROKEN, self._stamp_ns() - 1)
        self._set(tracker="l1_apg")
        self._play(part)
        self._set(tracker="thermal", acquire="hot_spots", max_hot_spots=3, **{"thermal.memory": 2.0 + self._rounds % 2})
        self._play(part)
        self._set(acquire="none")
        for track_id in {guest, *(track.id for track in rig.last_answer.tracks[1:])}:
            self._call("stop", StopTracking.Request(id=track_id))
        self._frame += 50 * len(self._images)  # a jump forwards, to the same place in the loop
        self._play(frames - 3 * part - 1)
        if [track.status for track in rig.last_answer.tracks] != [0]:
            raise RuntimeError(f"round {self._rounds} should end with one track that is seen: {rig.last_answer.tracks}")
        return median(rig.latencies[answered:])

    def _stamp_ns(self) -> int:
        return _FIRST_NS + round(self._frame * NANOSECONDS / RATE)

    def _play(self, frames: int) -> None:
        rig = self._rig
        for answers in range(len(rig.latencies), len(rig.latencies) + frames):
            rig.send(self._images[self._frame % len(self._images)], self._stamp_ns())
            rig.wait_for(lambda answers=answers: len(rig.latencies) > answers)  # type: ignore[misc]
            self._frame += 1

    def _set(self, **values: Any) -> None:
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        for result in self._call("set_parameters", SetParameters.Request(parameters=parameters)).results:
            if not result.successful:
                raise RuntimeError(result.reason)

    def _call(self, name: str, request: Any) -> Any:
        self._rig.wait_for(self._clients[name].service_is_ready)
        call = self._clients[name].call_async(request)
        self._rig.wait_for(call.done)
        return call.result()


def main(rounds: int, frames: int) -> None:
    pictures, boxes = footage((320, 256))
    images = [image_message(header_message(0, "lens"), picture) for picture in pictures]
    with rig_around(tracker_node(), initial_box(boxes[1:2])) as rig:
        soak = Soak(rig, images, boxes)
        figures = [(1e3 * soak.round(frames), rig.megabytes, rig.locator_megabytes) for _ in range(rounds)]
        rig.wait_for(lambda: rig.drone.answers >= len(rig.latencies))
    tenth = max(rounds // 10, 1)
    print_row([f"{len(rig.latencies)} frames answered", "second tenth", "last tenth", "ratio"])
    print_row(["---"] * 4)
    names = "median latency, ms", "resident memory, MB", "the locator's resident memory, MB"
    for name, values in zip(names, zip(*figures, strict=True), strict=True):
        warm, last = median(values[tenth : 2 * tenth]), median(values[-tenth:])
        print_row([name, f"{warm:.2f}", f"{last:.2f}", f"{last / warm:.3f}"])
    print(f"\nThe locator placed {rig.drone.located} of {rig.drone.tracks} boxes.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--rounds", type=int, default=40, help="at least 2")
    parser.add_argument("--frames", type=int, default=2500, help="a round")
    arguments = parser.parse_args()
    main(arguments.rounds, arguments.frames)
