"""Turn a gimbal towards a track: bearings in, turning rates out.

python3 examples/gimbal_node.py --ros-args -p gain:=2.0 -r gimbal/rates:=/my_gimbal/cmd_vel
"""

from __future__ import annotations

import math
import time
from contextlib import suppress

import rclpy
from geometry_msgs.msg import Twist
from ir_tracking.msg import Track, TrackArray
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node

PATIENCE = 0.5  # seconds without tracks before the gimbal stops


class Gimbal(Node):
    def __init__(self) -> None:
        super().__init__("gimbal")
        self._gain = self.declare_parameter("gain", 2.0).value  # rad/s for each radian off the axis
        self._max_rate = self.declare_parameter("max_rate", 1.0).value  # rad/s
        self._min_confidence = self.declare_parameter("min_confidence", 0.6).value
        self._rates = self.create_publisher(Twist, "gimbal/rates", 10)
        self._heard_at = -math.inf
        self.create_subscription(TrackArray, "ir_tracker/tracks", self._steer, 1)
        self.create_timer(PATIENCE / 2, self._stop_if_silent)

    def _steer(self, message: TrackArray) -> None:
        """Follow the oldest track. While it is not seen, hold still, which helps the tracker to find it."""
        self._heard_at, rates = time.monotonic(), Twist()
        live = (track for track in message.tracks if track.status != Track.LOST)
        track = min(live, key=lambda track: track.id, default=None)
        if track and track.confidence >= self._min_confidence and math.isfinite(track.bearing_azimuth):
            # By REP 103, a positive yaw turns left and a positive pitch turns down.
            rates.angular.z = self._rate(-track.bearing_azimuth)
            rates.angular.y = self._rate(-track.bearing_elevation)
        self._rates.publish(rates)

    def _rate(self, angle: float) -> float:
        return float(min(max(self._gain * angle, -self._max_rate), self._max_rate))

    def _stop_if_silent(self) -> None:
        if time.monotonic() - self._heard_at > PATIENCE:
            self._rates.publish(Twist())


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Gimbal())
