"""Between our own types and vision_msgs. Importing this fails where that package is not installed."""

from __future__ import annotations

import math
from collections.abc import Iterable

from std_msgs.msg import Header
from vision_msgs.msg import Detection2D, Detection2DArray, ObjectHypothesisWithPose

from ir_tracking.core import Box, Status
from ir_tracking.pipeline import Detection, Track
from ir_tracking.ros.messages import nanoseconds

MESSAGE = Detection2DArray


def detections_from(message: Detection2DArray) -> tuple[list[Detection], int | None, str]:
    """With their image's stamp and frame_id. Some detectors fill in each box's header and not the array's."""
    headers = [item.header for item in (message, *message.detections[:1])]
    stamp_ns = next(filter(None, (nanoseconds(header.stamp) for header in headers)), None)
    frame_id = next(filter(None, (header.frame_id for header in headers)), "")
    return [_detection_from(item) for item in message.detections], stamp_ns, frame_id


def detections_message(header: Header, tracks: Iterable[Track]) -> Detection2DArray:
    """A lost track's box is a guess, which the message has no way to say, so it is left out."""
    detections = [_message_of(header, track) for track in tracks if track.status is not Status.LOST]
    return Detection2DArray(header=header, detections=detections)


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
