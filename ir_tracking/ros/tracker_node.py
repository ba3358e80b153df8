"""tracker_node: images in, tracks out."""

from __future__ import annotations

import time

from rclpy.executors import Executor
from rclpy.node import Node
from sensor_msgs.msg import Image

from ir_tracking.core import FrameError
from ir_tracking.imaging.buffers import decode_raw
from ir_tracking.imaging.drawing import annotate
from ir_tracking.msg import TrackArray
from ir_tracking.pipeline import Pipeline
from ir_tracking.process import ShouldStop
from ir_tracking.ros.camera import CameraSubscription
from ir_tracking.ros.diagnostics import Diagnostics
from ir_tracking.ros.messages import box_from, image_message, nanoseconds, tracks_message
from ir_tracking.ros.parameters import declare_settings, declare_tracker, refuse_misspelt
from ir_tracking.ros.replay_settings import ReplayNodeSettings
from ir_tracking.ros.running import SPIN_SECONDS, run_node
from ir_tracking.ros.settings import TRACKER_NODE, TrackerNodeSettings
from ir_tracking.srv import StartTracking, StopTracking


class TrackerNode(Node):
    def __init__(self) -> None:
        super().__init__(TRACKER_NODE)
        settings = declare_settings(self, TrackerNodeSettings)
        self._pipeline = Pipeline(declare_tracker(self, settings.tracker, settings.seed))
        refuse_misspelt(self, elsewhere=ReplayNodeSettings.declarations())
        for box in settings.initial_boxes():
            self._pipeline.start(box)

        # Reliable, which suits either kind of subscriber.
        self._tracks = self.create_publisher(TrackArray, "~/tracks", 100)
        self._annotated = self.create_publisher(Image, "~/annotated", 2)
        self.create_service(StartTracking, "~/start", self._start)
        self.create_service(StopTracking, "~/stop", self._stop)
        camera = CameraSubscription(self, settings.qos, settings.queue_size, self._on_image)
        self._diagnostics = Diagnostics(self, camera, settings.tracker)
        self.get_logger().info(f"running {settings.tracker} on {camera.topic}")

    def _on_image(self, image: Image, sequence_number: int | None) -> None:
        began = time.perf_counter()
        self._diagnostics.note_arrival(image, sequence_number)
        try:
            step = self._pipeline.process(decode_raw(image), nanoseconds(image.header.stamp))
        except FrameError as error:
            self._diagnostics.note_unusable_frame(str(error))
            return
        self._tracks.publish(tracks_message(image.header, step.tracks))
        if self._annotated.get_subscription_count():
            self._annotated.publish(image_message(image.header, annotate(step.frame, step.tracks)))
        for problem in step.problems:
            self._diagnostics.note_ended_track(problem)
        self._diagnostics.note_handled(step.tracks, time.perf_counter() - began)

    def _start(self, request: StartTracking.Request, response: StartTracking.Response) -> StartTracking.Response:
        box = box_from(request.box)
        try:
            response.id = self._pipeline.start(box, request.label, nanoseconds(request.stamp) or None)
        except Exception as error:  # the tracker runs here too, and an exception would end the node
            response.message = str(error)
        else:
            response.success, response.message = True, f"started track {response.id} at {box}"
        self.get_logger().info(response.message)
        return response

    def _stop(self, request: StopTracking.Request, response: StopTracking.Response) -> StopTracking.Response:
        ids = self._pipeline.ids if request.id == StopTracking.Request.ALL else [request.id]
        try:
            for track_id in ids:
                self._pipeline.stop(track_id)
        except ValueError as error:
            response.message = str(error)
        else:
            response.success, response.message = True, f"stopped tracks {ids}"
        self.get_logger().info(response.message)
        return response


def main(should_stop: ShouldStop) -> int:
    def spin(_node: TrackerNode, executor: Executor) -> int:
        while not should_stop():
            executor.spin_once(SPIN_SECONDS)
        return 0

    return run_node(TRACKER_NODE, TrackerNode, spin)
