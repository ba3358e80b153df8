"""The camera's calibration, with which a low camera measures a box. A track has only its centre's bearing."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import NamedTuple

from rclpy.node import Node
from sensor_msgs.msg import CameraInfo

from ir_tracking.core import InputError
from ir_tracking.geometry.lens import Lens, lens_from, other_camera
from ir_tracking.ros.locator.topics import AdaptiveSubscription

_TYPE = "sensor_msgs/msg/CameraInfo"


class _Calibration(NamedTuple):
    info: CameraInfo
    lenses: list[Lens]  # raw and rectified, since only the tracker is told which the images are


class Calibrations:
    """From `camera_info`, and from wherever the node that publishes the tracks reads its own."""

    def __init__(self, node: Node, tracks_topic: str) -> None:
        self._node, self._tracks_topic = node, tracks_topic
        self._subscriptions: dict[str, AdaptiveSubscription] = {}
        self._newest: dict[str, _Calibration] = {}
        self.adapt()

    def lenses(self, image_frame_id: str) -> list[Lens]:
        known = list(self._newest.values())
        ours = [each for each in known if not other_camera("", each.info.header.frame_id, image_frame_id)]
        return [lens for each in ours or known for lens in each.lenses]

    def adapt(self) -> None:
        wanted = {self._node.resolve_topic_name("camera_info"), *self._read_by_tracker()}
        for topic in self._subscriptions.keys() - wanted:
            self._subscriptions.pop(topic).close()
            self._newest.pop(topic, None)
        for topic in wanted - self._subscriptions.keys():
            keep = partial(self._keep, topic)
            self._subscriptions[topic] = AdaptiveSubscription(
                self._node, topic, {_TYPE: CameraInfo}, keep, may_lose=True
            )
        for subscription in self._subscriptions.values():
            subscription.adapt()

    def _keep(self, topic: str, info: CameraInfo) -> None:
        """A camera sends its calibration with every image, and only the stamp differs."""
        if last := self._newest.get(topic):
            last.info.header.stamp = info.header.stamp
            if last.info == info:
                return
        lenses = []
        with suppress(InputError):  # the tracker reports it
            lenses = [lens for is_rectified in (False, True) if (lens := lens_from(info, is_rectified))]
        self._newest[topic] = _Calibration(info, lenses)

    def _read_by_tracker(self) -> list[str]:
        topics = []
        for tracker in self._node.get_publishers_info_by_topic(self._tracks_topic):
            # It may have gone, or DDS may not have its name yet.
            with suppress(RuntimeError):
                read = self._node.get_subscriber_names_and_types_by_node(tracker.node_name, tracker.node_namespace)
                topics += [topic for topic, types in read if _TYPE in types]
        return topics
