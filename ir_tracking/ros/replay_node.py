"""replay_node: publishes recorded or generated footage as a camera would, and scores the answers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from pathlib import Path

from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import Executor
from rclpy.node import Node
from sensor_msgs.msg import Image

from ir_tracking.core import NANOSECONDS, BoxError, InputError, SettingError
from ir_tracking.msg import TrackArray
from ir_tracking.outputs import VideoFile, refuse_overwriting
from ir_tracking.process import ShouldStop
from ir_tracking.ros.answers import Answers
from ir_tracking.ros.messages import box_message, header_message, image_message, nanoseconds, time_message, tracks_from
from ir_tracking.ros.parameters import declare_settings, refuse_misspelt
from ir_tracking.ros.replay_settings import REPLAY_NODE, ReplayNodeSettings
from ir_tracking.ros.running import SPIN_SECONDS, run_node
from ir_tracking.ros.settings import TrackerNodeSettings
from ir_tracking.sources import open_source
from ir_tracking.srv import StartTracking
from ir_tracking.trackers.registry import available_trackers

# DDS tells each side of a match separately: when we know of it, the other side may not yet.
_SETTLE_SECONDS = 0.5
_LINGER_SECONDS = 1.0  # for the last frames to arrive and be answered


class _Interrupted(Exception):  # noqa: N818
    """Ctrl-C was pressed."""


class ReplayNode(Node):
    def __init__(self, should_stop: ShouldStop) -> None:
        super().__init__(REPLAY_NODE)
        self._should_stop = should_stop
        self._settings = settings = declare_settings(self, ReplayNodeSettings)
        refuse_misspelt(self, elsewhere=[*TrackerNodeSettings.declarations(), *available_trackers()])
        self._source = open_source(settings.source, settings.rate or None)
        self._images = self.create_publisher(Image, "image", 10)
        try:
            self._tracks = self.create_subscription(TrackArray, f"{settings.tracker_node}/tracks", self._on_tracks, 100)
        except InvalidTopicNameException:
            raise SettingError(f"tracker_node must be a node's name, not {settings.tracker_node!r}") from None
        self._starter = self.create_client(StartTracking, f"{settings.tracker_node}/start")
        video = Path(settings.video).expanduser() if settings.video else None
        refuse_overwriting(self._source.files, [video])
        self._answers = Answers(VideoFile(video, self._source.rate) if video else None)

    def play(self, executor: Executor) -> int:
        self._spin_once = executor.spin_once
        try:
            self._wait_for_subscribers()
            self._publish_all()
            self._report(interrupted=False)
        except _Interrupted:
            self._report(interrupted=True)
        finally:
            if self._answers.video:
                self._answers.video.discard()
        return 0

    def _wait_for_subscribers(self) -> None:
        settings = self._settings
        needs_tracker = settings.lockstep or settings.start_tracker or bool(settings.video)

        def matched() -> bool:
            has_tracker = self._starter.service_is_ready() and self.count_publishers(self._tracks.topic_name)
            wanted = max(settings.subscribers, int(needs_tracker))
            return self._images.get_subscription_count() >= wanted and bool(has_tracker or not needs_tracker)

        if not self._wait(matched, 5.0):
            who = f"the tracker node {settings.tracker_node}" if needs_tracker else "a subscriber"
            self.get_logger().info(f"waiting for {who} to listen on {self._images.topic_name}")
            self._wait(matched, math.inf)
        self._wait(lambda: False, _SETTLE_SECONDS)

    def _publish_all(self) -> None:
        settings, source, answers = self._settings, self._source, self._answers
        first_stamp_ns = self.get_clock().now().nanoseconds
        if settings.start_tracker:
            self._start_tracker(first_stamp_ns)
        for index, sample in enumerate(source):
            stamp_ns = first_stamp_ns + sample.stamp_ns
            image = image_message(header_message(stamp_ns, settings.frame_id), sample.image)
            if index == 0:
                began = time.monotonic()
                pace = "in lockstep" if settings.lockstep else f"at {source.rate:g} Hz"
                self.get_logger().info(f"playing {source.name} {pace}: {image.width} x {image.height} {image.encoding}")
            if not settings.lockstep:
                self._wait(lambda: False, began + sample.stamp_ns / NANOSECONDS - time.monotonic())
            answers.expect(stamp_ns, sample)
            self._images.publish(image)
            if settings.lockstep and not self._wait(lambda: answers.all_in, settings.answer_timeout):
                raise InputError(self._silence(f"frame {index}"))
        self._wait(lambda: answers.all_in, _LINGER_SECONDS)

    def _start_tracker(self, first_stamp_ns: int) -> None:
        if self._source.first_label is None:
            self.get_logger().warning(
                f"{self._source.name} has no label to start from; set initial_box or call ~/start"
            )
            return
        index, box = self._source.first_label
        stamp = time_message(first_stamp_ns + self._source.stamp_ns(index))
        call = self._starter.call_async(StartTracking.Request(box=box_message(box), stamp=stamp))
        if not self._wait(call.done, self._settings.answer_timeout):
            raise InputError(self._silence("the request to start"))
        if not call.result().success:
            raise BoxError(f"the tracker refused the first label: {call.result().message}")
        self._answers.scored_id = call.result().id

    def _silence(self, what: str) -> str:
        return (
            f"{self._settings.tracker_node} did not answer {what} within {self._settings.answer_timeout:g} s; "
            "see its log, or raise answer_timeout"
        )

    def _on_tracks(self, message: TrackArray) -> None:
        self._answers.receive(nanoseconds(message.header.stamp), tracks_from(message))

    def _wait(self, done: Callable[[], bool], seconds: float) -> bool:
        """Handle messages, at least once, until `done` or the time is up."""
        deadline = time.monotonic() + seconds
        while not self._should_stop():
            self._spin_once(0 if done() else min(max(deadline - time.monotonic(), 0), SPIN_SECONDS))
            if done() or time.monotonic() >= deadline:
                return done()
        raise _Interrupted

    def _report(self, interrupted: bool) -> None:
        answers, log = self._answers, self.get_logger()
        log.info(f"{'interrupted: ' if interrupted else ''}sent {answers.sent} frames, {answers.answered} answered")
        if answers.score.frames:
            log.info(f"score: {answers.score}")
        if answers.video and answers.video.frames:
            answers.video.close()
            log.info(f"video: {answers.video.commit(partial=interrupted)}")


def main(should_stop: ShouldStop) -> int:
    return run_node(REPLAY_NODE, lambda: ReplayNode(should_stop), ReplayNode.play)
