"""The tracker node's report on /diagnostics, once a second (REP 107)."""

from __future__ import annotations

import math
import time
from collections import Counter
from statistics import fmean

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import Image

from ir_tracking.core import Status
from ir_tracking.pipeline import Track
from ir_tracking.ros.camera import CameraSubscription
from ir_tracking.ros.drops import DropCounter
from ir_tracking.ros.messages import nanoseconds

_PERIOD_SECONDS = 1.0
_SILENCE_SECONDS = 2.0
_FAULT_SECONDS = 5.0  # how long a fault stays in the report, and how often it is logged


class Diagnostics:
    def __init__(self, node: Node, camera: CameraSubscription, tracker_name: str) -> None:
        self._node, self._camera, self._tracker_name = node, camera, tracker_name
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._drops = DropCounter()
        self._received = self._unusable = 0
        self._picture = "none yet"
        self._tracks: list[Track] = []
        self._faults: dict[str, tuple[float, str]] = {}  # by kind: when, and what
        self._last_frame_time = time.monotonic()
        self._silence_logged = False
        self._begin_period()
        # A steady clock goes on while simulated time stands.
        node.create_timer(_PERIOD_SECONDS, self._publish, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def note_arrival(self, image: Image, sequence_number: int | None) -> None:
        self._received += 1
        self._drops.note(nanoseconds(image.header.stamp), sequence_number)
        self._picture = f"{image.width} x {image.height} {image.encoding[:40]}"
        self._last_frame_time, self._silence_logged = time.monotonic(), False

    def note_handled(self, tracks: list[Track], seconds: float) -> None:
        self._tracks = tracks
        self._frame_seconds.append(seconds)

    def note_unusable_frame(self, cause: str) -> None:
        self._unusable += 1
        message = f"cannot use a frame: {cause}"
        self._faults["frame"] = time.monotonic(), message
        self._node.get_logger().error(message, throttle_duration_sec=_FAULT_SECONDS)

    def note_ended_track(self, cause: str) -> None:
        message = f"ended {cause}"
        self._faults["track"] = time.monotonic(), message
        self._node.get_logger().error(message)

    def _begin_period(self) -> None:
        self._period_start = time.monotonic()
        self._received_before, self._dropped_before = self._received, self._drops.total
        self._frame_seconds: list[float] = []

    def _publish(self) -> None:
        findings = self._findings()
        status = DiagnosticStatus(
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: tracking",
            hardware_id=self._camera.topic,
            level=max((level for level, _ in findings), default=DiagnosticStatus.OK),
            message="; ".join(message for _, message in findings) or self._summary(),
            values=[KeyValue(key=key, value=str(value)) for key, value in self._values().items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(report)
        self._begin_period()

    def _findings(self) -> list[tuple[bytes, str]]:
        now, findings = time.monotonic(), []
        if now - self._last_frame_time > _SILENCE_SECONDS:
            message = f"no frames for {now - self._last_frame_time:.0f} s: {self._camera.explain_silence()}"
            findings.append((DiagnosticStatus.ERROR, message))
            if not self._silence_logged:
                self._node.get_logger().warning(message)
                self._silence_logged = True
        elif not self._received:
            findings.append((DiagnosticStatus.WARN, f"no frames yet on {self._camera.topic}"))
        findings += [
            (DiagnosticStatus.ERROR, what) for when, what in self._faults.values() if now - when < _FAULT_SECONDS
        ]
        if dropped := self._drops.total - self._dropped_before:
            findings.append((DiagnosticStatus.WARN, f"dropped {dropped} frames in the last second"))
        findings += [
            (DiagnosticStatus.WARN, f"track {track.id} is lost")
            for track in self._tracks
            if track.status is Status.LOST
        ]
        return findings

    def _summary(self) -> str:
        states = Counter(track.status.value for track in self._tracks)
        return (
            ", ".join(f"{count} {state}" for state, count in states.items())
            or "no targets; set initial_box or call ~/start"
        )

    def _values(self) -> dict[str, object]:
        arrivals = self._received - self._received_before + self._drops.total - self._dropped_before
        seconds = self._frame_seconds or [math.nan]
        return {
            "tracker": self._tracker_name,
            "image": self._picture,
            "qos": self._camera.reliability,
            "input rate (Hz)": f"{arrivals / (time.monotonic() - self._period_start):.1f}",
            "mean frame time (ms)": f"{1e3 * fmean(seconds):.2f}",
            "longest frame time (ms)": f"{1e3 * max(seconds):.2f}",
            "frames received": self._received,
            "frames dropped": self._drops.total,
            "frames unusable": self._unusable,
            "tracks": len(self._tracks),
            **{
                f"track {track.id}": f"{track.status.value}, confidence {track.confidence:.2f}"
                for track in self._tracks
            },
        }
