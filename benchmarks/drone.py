"""What a drone sends besides its pictures, and what locator_node answers."""

from __future__ import annotations

import math

from geometry_msgs.msg import PoseStamped
from ir_tracking.msg import PositionArray
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import CameraInfo, NavSatFix

from ir_tracking.ros.messages import header_message

LOCATOR_FLAGS = ("-r", "tracks:=ir_tracker/tracks", "-p", "pose_source:=topic", "-p", "mount_angles:=[0,90,0]")

_POSE_PERIOD_NS = 10**8


class Drone:
    """It hovers 40 m up, and sends a pose and a fix ten times a second, by the frames' stamps."""

    def __init__(self, node: Node) -> None:
        self.answers = self.tracks = self.located = 0
        self._period: int | None = None
        self._poses = node.create_publisher(PoseStamped, "pose", qos_profile_sensor_data)
        self._fixes = node.create_publisher(NavSatFix, "fix", qos_profile_sensor_data)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        calibration = CameraInfo(k=[600.0, 0.0, 320.0, 0.0, 600.0, 256.0, 0.0, 0.0, 1.0])  # with no size, it fits any
        node.create_publisher(CameraInfo, "camera_info", latched).publish(calibration)
        node.create_subscription(PositionArray, "ir_locator/positions", self._on_answer, 100)

    def is_heard(self) -> bool:
        return bool(self._poses.get_subscription_count())

    def fly_to(self, stamp_ns: int) -> None:
        period = stamp_ns // _POSE_PERIOD_NS
        if period != self._period:
            self._period, pose = period, PoseStamped(header=header_message(period * _POSE_PERIOD_NS, "map"))
            pose.pose.position.z = 40.0
            self._poses.publish(pose)
            fix = NavSatFix(header=pose.header, latitude=47.0, longitude=8.0)
            fix.status.status = fix.status.STATUS_FIX
            self._fixes.publish(fix)

    def _on_answer(self, answer: PositionArray) -> None:
        self.answers += 1
        self.tracks += len(answer.positions)
        self.located += sum(math.isfinite(position.latitude) for position in answer.positions)
