"""tracker_node: images in, tracks out."""

from __future__ import annotations

import time
from collections.abc import Callable

from rclpy.executors import Executor
from rclpy.node import Node
from std_msgs.msg import Header

from ir_tracking.core import FrameError, Tracker
from ir_tracking.msg import TrackArray
from ir_tracking.parameters.settings import TRACKER_NODE, TrackerNodeSettings
from ir_tracking.pipeline import Detection, Pipeline, Track
from ir_tracking.process import ShouldStop
from ir_tracking.ros.messages import nanoseconds, tracks_message
from ir_tracking.ros.running import SPIN_SECONDS, run_node
from ir_tracking.ros.tracker.calibration import Calibration
from ir_tracking.ros.tracker.camera import Arrival, CameraSubscription
from ir_tracking.ros.tracker.commands import Commands
from ir_tracking.ros.tracker.diagnostics import Diagnostics
from ir_tracking.ros.tracker.live_parameters import LiveParameters
from ir_tracking.ros.tracker.overlays import Overlays


class TrackerNode(Node):
    def __init__(self) -> None:
        super().__init__(TRACKER_NODE)
        parameters = LiveParameters(self, self._on_settings)
        settings = parameters.settings
        self._pipeline = Pipeline(parameters.make_tracker, settings, settings.initial_boxes())
        # Reliable, which suits either kind of subscriber.
        self._tracks = self.create_publisher(TrackArray, "~/tracks", 100)
        self._overlays = Overlays(self)
        self._publish_detections = self._open_detection_topics()
        camera = CameraSubscription(self, settings, self._on_frames)
        self._calibration = Calibration(self, camera.base_topic)
        self._diagnostics = Diagnostics(self, camera, self._calibration, settings)
        viewed = {camera.base_topic, camera.topic, self._overlays.annotated_topic}
        Commands(self, self._pipeline, self._diagnostics, viewed)
        self.get_logger().info(f"running {settings.tracker} on {camera.topic}")

    def _on_frames(self, arrivals: list[Arrival]) -> None:
        began, header = time.perf_counter(), arrivals[-1].message.header
        self._diagnostics.note_arrivals(arrivals)
        self._pipeline.lens = self._calibration.lens
        try:
            step = self._pipeline.process(arrivals[-1].decode(), nanoseconds(header.stamp))
        except FrameError as error:
            self._diagnostics.note_unusable_frame(str(error))
            return
        self._tracks.publish(tracks_message(header, step.tracks))
        self._publish_detections(header, step.tracks)
        self._overlays.publish(header, step)
        self._diagnostics.note_handled(step, time.perf_counter() - began)

    def _on_detections(self, detections: list[Detection], stamp_ns: int | None) -> None:
        for refusal in self._pipeline.detect(detections, stamp_ns):
            self._diagnostics.note_fault("cannot use a detection", refusal)

    def _on_settings(self, settings: TrackerNodeSettings, make_tracker: Callable[[], Tracker] | None) -> None:
        self._pipeline.settings = self._diagnostics.settings = settings
        if make_tracker:
            self._pipeline.switch(make_tracker)
            self.get_logger().info(f"running {settings.tracker}, with tracks {self._pipeline.ids} carried over")

    def _open_detection_topics(self) -> Callable[[Header, list[Track]], None]:
        try:
            from ir_tracking.ros.tracker.detections import DetectionTopics
        except ImportError:
            self.get_logger().info("vision_msgs is not installed, so there is no detections topic, in or out")
            return lambda _header, _tracks: None
        return DetectionTopics(self, self._on_detections).publish


def main(should_stop: ShouldStop) -> int:
    def spin(_node: TrackerNode, executor: Executor) -> int:
        while not should_stop():
            executor.spin_once(SPIN_SECONDS)
        return 0

    return run_node(TRACKER_NODE, TrackerNode, spin)
