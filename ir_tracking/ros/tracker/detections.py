"""vision_msgs in and out. Importing this fails where that package is not installed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Header
from vision_msgs.msg import Detection2D, Detection2DArray, ObjectHypothesisWithPose

from ir_tracking.core import Box, Status
from ir_tracking.pipeline import Detection, Track
from ir_tracking.ros.messages import nanoseconds

_ANY = QoSProfile(depth=2, reliability=ReliabilityPolicy.BEST_EFFORT)


class DetectionTopics:
    def __init__(self, node: Node, on_detections: Callable[[list[Detection], int | None], None]) -> None:
        def receive(message: Detection2DArray) -> None:
            # Some detectors stamp each box and not the array.
            stamps = (nanoseconds(item.header.stamp) for item in (message, *message.detections[:1]))
            on_detections([_detection_from(item) for item in message.detections], next(filter(None, stamps), None))

        self._publisher = node.create_publisher(Detection2DArray, "~/detections", 100)
        node.create_subscription(Detection2DArray, "detections", receive, _ANY)

    def publish(self, header: Header, tracks: Iterable[Track]) -> None:
        """A lost track's box is a guess, which the message has no way to say, so it is left out."""
        if self._publisher.get_subscription_count():
            detections = [_message_of(header, track) for track in tracks if track.status is not Status.LOST]
            self._publisher.publish(Detection2DArray(header=header, detections=detections))


def _detection_from(message: Detection2D) -> Detection:
    box, turn = message.bbox, message.bbox.center.theta
    along, across = (abs(math.cos(turn)), abs(math.sin(turn))) if math.isfinite(turn) else (1, 0)
    size = along * box.size_x + across * box.size_y, across * box.size_x + along * box.size_y
    upright = Box.around(box.center.position.x, box.center.position.y, *size)
    best = max((result.hypothesis for result in message.results), key=lambda item: item.score, default=None)
    # A score of exactly zero is one that was never filled in.
    return Detection(upright, best.class_id, best.score or 1.0) if best else Detection(upright)


def _message_of(header: Header, track: Track) -> Detection2D:
    result = ObjectHypothesisWithPose()
    result.hypothesis.class_id, result.hypothesis.score = track.label, float(track.confidence)
    message = Detection2D(header=header, id=str(track.id), results=[result])
    message.bbox.center.position.x, message.bbox.center.position.y = map(float, track.box.centre)
    message.bbox.size_x, message.bbox.size_y = float(track.box.w), float(track.box.h)
    return message
