"""The subscription to camera_info."""

from __future__ import annotations

from functools import partial

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import CameraInfo

from ir_tracking.core import InputError
from ir_tracking.geometry.lens import Lens, lens_from
from ir_tracking.ros.running import steady_timer
from ir_tracking.ros.tracker.camera import is_remapped

_TOPIC = "camera_info"
_POLL_SECONDS = 0.5
_ANY = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Calibration:
    """Unless `camera_info` is remapped, the one beside the image topic comes first, as in image_transport."""

    def __init__(self, node: Node, image_topic: str) -> None:
        self.lens: Lens | None = None
        self.fault = ""
        self._node = node
        self._topics = [node.resolve_topic_name(_TOPIC)]
        if (
            not is_remapped(node, _TOPIC)
            and (beside := f"{image_topic.rpartition('/')[0]}/{_TOPIC}") not in self._topics
        ):
            self._topics.insert(0, beside)
        self._best_heard = len(self._topics)
        self._latched: set[str] = set()
        for rank, topic in enumerate(self._topics):
            node.create_subscription(CameraInfo, topic, partial(self._receive, rank), _ANY)
        steady_timer(node, _POLL_SECONDS, self._ask_for_latched)

    def _ask_for_latched(self) -> None:
        """A calibration that was sent once reaches only a subscriber that asks for old messages."""
        for rank, topic in enumerate(self._topics[: self._best_heard]):
            offers = {item.qos_profile.durability for item in self._node.get_publishers_info_by_topic(topic)}
            if DurabilityPolicy.TRANSIENT_LOCAL in offers and topic not in self._latched:
                self._latched.add(topic)
                self._node.create_subscription(CameraInfo, topic, partial(self._receive, rank), _LATCHED)

    def _receive(self, rank: int, info: CameraInfo) -> None:
        if rank > self._best_heard:
            return
        self._best_heard = rank
        try:
            self.lens, self.fault = lens_from(info), ""
        except InputError as error:
            self.lens, self.fault = None, f"cannot use {self._topics[rank]}: {error}"
