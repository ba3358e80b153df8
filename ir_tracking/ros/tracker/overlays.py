"""What viewers show, made only while one subscribes."""

from __future__ import annotations

import array
from collections.abc import Iterable

import cv2
from geometry_msgs.msg import Point
from rclpy.node import Node
from sensor_msgs.msg import CompressedImage, Image
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import ImageMarker

from ir_tracking.imaging.drawing import STATUS_COLOURS, annotate
from ir_tracking.pipeline import Step, Track
from ir_tracking.ros.messages import colour_message, image_message

_JPEG = "bgr8; jpeg compressed bgr8"  # as image_transport writes and reads it


class Overlays:
    def __init__(self, node: Node) -> None:
        self._annotated = node.create_publisher(Image, "~/annotated", 2)
        self._compressed = node.create_publisher(CompressedImage, "~/annotated/compressed", 2)
        self._markers = node.create_publisher(ImageMarker, "~/markers", 10)
        self.picture_topics: list[str] = [self._annotated.topic_name, self._compressed.topic_name]

    def publish(self, header: Header, step: Step, jpeg_quality: int) -> None:
        if self._markers.get_subscription_count():
            self._markers.publish(marker_message(header, step.tracks))
        wants_raw, wants_jpeg = self._annotated.get_subscription_count(), self._compressed.get_subscription_count()
        if not (wants_raw or wants_jpeg):
            return
        picture = annotate(step.frame, step.tracks)
        if wants_raw:
            self._annotated.publish(image_message(header, picture))
        if wants_jpeg:
            jpeg = cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, jpeg_quality])[1].tobytes()
            self._compressed.publish(CompressedImage(header=header, format=_JPEG, data=array.array("B", jpeg)))


def marker_message(header: Header, tracks: Iterable[Track]) -> ImageMarker:
    """All the boxes in one marker, because a viewer shows only a topic's last message."""
    points, colours = [], []
    for track in tracks:
        x, y, w, h = map(float, track.box)
        corners = [Point(x=x, y=y), Point(x=x + w, y=y), Point(x=x + w, y=y + h), Point(x=x, y=y + h)]
        points += [corners[index] for index in (0, 1, 1, 2, 2, 3, 3, 0)]
        colours += [colour_message(STATUS_COLOURS[track.status])] * 8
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
