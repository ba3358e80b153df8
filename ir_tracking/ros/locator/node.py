"""locator_node: tracks and the camera's poses in, positions on the ground out."""

from __future__ import annotations

from typing import Any

from rclpy.executors import Executor
from rclpy.node import Node
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from ir_tracking.core import InputError
from ir_tracking.geometry.earth import explain_no_fix
from ir_tracking.geometry.locator import Locator
from ir_tracking.msg import PositionArray, TrackArray
from ir_tracking.parameters.locator import LOCATOR_NODE, LocatorNodeSettings
from ir_tracking.process import POLL_SECONDS, ShouldStop
from ir_tracking.ros.locator.diagnostics import LocatorDiagnostics
from ir_tracking.ros.locator.inputs import LocatorInputs
from ir_tracking.ros.locator.markers import markers_message
from ir_tracking.ros.locator.messages import positions_message
from ir_tracking.ros.locator.waiting import WaitingFrames
from ir_tracking.ros.messages import nanoseconds, tracks_from
from ir_tracking.ros.parameters import declare_settings, refuse_misspelt
from ir_tracking.ros.running import run_node


class LocatorNode(Node):
    def __init__(self) -> None:
        super().__init__(LOCATOR_NODE)
        settings = declare_settings(self, LocatorNodeSettings)
        refuse_misspelt(self, LocatorNodeSettings)
        self._locator = Locator(settings)
        self._waiting = WaitingFrames(self._locator, self.get_clock(), settings.pose_wait)
        self._positions = self.create_publisher(PositionArray, "~/positions", 100)
        self._markers = self.create_publisher(MarkerArray, "~/markers", 10)
        self._inputs = inputs = LocatorInputs(self, settings.pose_source, self._on_tracks, self._on_pose, self._on_fix)
        self._diagnostics = LocatorDiagnostics(self, settings, self._locator, inputs)
        self.get_logger().info(f"locating {inputs.tracks.topic} with the poses on {inputs.poses.topic}")
        for warning in self._locator.terrain.warnings if self._locator.terrain else ():
            self.get_logger().warning(warning)

    def answer(self) -> None:
        """Publish each frame whose pose has come, or whose wait is over."""
        for image, tracks, view in self._waiting.ready():
            self._locator.lenses = self._inputs.calibrations.lenses(image.frame_id) if tracks else ()
            places = self._locator.locate(nanoseconds(image.stamp), view, tracks)
            header = Header(stamp=image.stamp, frame_id=self._locator.pose_source.world_frame)
            answers = list(zip(tracks, places, strict=True))
            self._positions.publish(positions_message(header, answers))
            if self._markers.get_subscription_count():
                self._markers.publish(markers_message(header, view, answers))
            self._diagnostics.note_answer(image.frame_id, view, places)

    def _on_tracks(self, message: TrackArray) -> None:
        self._waiting.add(message.header, tracks_from(message))

    def _on_pose(self, message: Any, is_static: bool) -> None:
        try:
            self._locator.pose_source.add(message, is_static)
        except InputError as error:
            self._diagnostics.reporter.note_incident("cannot use a pose", str(error))

    def _on_fix(self, message: NavSatFix) -> None:
        if not self._locator.add_fix(message):
            outcome = "the last one holds" if self._locator.georeference else "latitude and longitude are unknown"
            cause = f"{self._inputs.fixes.topic} has none ({explain_no_fix(message)}), so {outcome}"
            self._diagnostics.reporter.note_incident("no fix", cause)


def main(should_stop: ShouldStop) -> int:
    def spin(node: LocatorNode, executor: Executor) -> int:
        while not should_stop():
            executor.spin_once(POLL_SECONDS)
            node.answer()
        return 0

    return run_node(LOCATOR_NODE, LocatorNode, spin)
