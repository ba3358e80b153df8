"""What viewers show, made only while one subscribes."""

from __future__ import annotations

from collections.abc import Iterable

from geometry_msgs.msg import Point
from rclpy.node import Node
from sensor_msgs.msg import Image
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import ImageMarker

from ir_tracking.imaging.drawing import STATUS_COLOURS, annotate
from ir_tracking.pipeline import Step, Track
from ir_tracking.ros.messages import image_message


class Overlays:
    def __init__(self, node: Node) -> None:
        self._annotated = node.create_publisher(Image, "~/annotated", 2)
        self._markers = node.create_publisher(ImageMarker, "~/markers", 10)
        self.annotated_topic: str = self._annotated.topic_name

    def publish(self, header: Header, step: Step) -> None:
        if self._markers.get_subscription_count():
            self._markers.publish(marker_message(header, step.tracks))
        if self._annotated.get_subscription_count():
            self._annotated.publish(image_message(header, annotate(step.frame, step.tracks)))


def marker_message(header: Header, tracks: Iterable[Track]) -> ImageMarker:
    """All the boxes in one marker, because a viewer shows only a topic's last message."""
    points, colours = [], []
    for track in tracks:
        x, y, w, h = map(float, track.box)
        corners = [Point(x=x, y=y), Point(x=x + w, y=y), Point(x=x + w, y=y + h), Point(x=x, y=y + h)]
        blue, green, red = STATUS_COLOURS[track.status]
        points += [corners[index] for index in (0, 1, 1, 2, 2, 3, 3, 0)]
        colours += [ColorRGBA(r=red / 255, g=green / 255, b=blue / 255, a=1.0)] * 8
    return ImageMarker(
        header=header,
        ns="tracks",
        type=ImageMarker.LINE_LIST,
        action=ImageMarker.ADD,
        scale=2.0,
        outline_color=colours[0] if colours else ColorRGBA(),
        points=points,
        outline_colors=colours,
    )
