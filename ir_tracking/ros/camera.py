"""The subscription to the camera."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from sensor_msgs.msg import Image

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

_TOPIC = "image"
_POLL_SECONDS = 0.1
_POLICIES = {"reliable": ReliabilityPolicy.RELIABLE, "best_effort": ReliabilityPolicy.BEST_EFFORT}


class CameraSubscription:
    """Calls `on_image` with each image and its publisher's count of it, where ROS tells that.

    A reliable subscriber gets nothing from a best-effort driver, and a best-effort one loses large
    frames. So `auto` is reliable unless a publisher is best effort. It waits for a publisher as a
    reliable subscriber, which never matches a driver that it would have to leave mid-stream.
    """

    def __init__(self, node: Node, qos: str, depth: int, on_image: Callable[[Image, int | None], None]) -> None:
        self._node, self._depth, self._on_image = node, depth, on_image
        self._automatic = qos == "auto"
        self._subscribe("reliable" if self._automatic else qos)
        self.topic: str = self._subscription.topic_name
        if self._automatic:
            node.create_timer(_POLL_SECONDS, self._follow_publishers, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def explain_silence(self) -> str:
        offers = self._offers()
        if not offers:
            return f"nothing publishes images on {self.topic}; start the driver, or remap image to its topic"
        if self.reliability == "reliable" and ReliabilityPolicy.BEST_EFFORT in offers:
            return f"the publisher on {self.topic} is best effort and qos is reliable; set qos to auto"
        return f"{self.topic} has a publisher, but it sends nothing or its frames are lost on the way"

    def _offers(self) -> set[ReliabilityPolicy]:
        publishers = self._node.get_publishers_info_by_topic(self.topic)
        return {info.qos_profile.reliability for info in publishers if info.topic_type == "sensor_msgs/msg/Image"}

    def _follow_publishers(self) -> None:
        wanted = "best_effort" if ReliabilityPolicy.BEST_EFFORT in self._offers() else "reliable"
        if self._automatic and wanted != self.reliability:
            self._node.destroy_subscription(self._subscription)
            self._subscribe(wanted)
            self._node.get_logger().info(f"subscribed to {self.topic} as {wanted}")

    def _subscribe(self, reliability: str) -> None:
        def with_info(image: Image, info: dict[str, Any]) -> None:
            self._on_image(image, info.get("publication_sequence_number"))

        def without_info(image: Image) -> None:  # Humble
            self._on_image(image, None)

        self.reliability = reliability
        self._subscription = self._node.create_subscription(
            Image,
            _TOPIC,
            with_info if hasattr(Subscription, "CallbackType") else without_info,
            QoSProfile(depth=self._depth, reliability=_POLICIES[reliability]),
            event_callbacks=SubscriptionEventCallbacks(incompatible_qos=lambda _: self._follow_publishers()),
        )
