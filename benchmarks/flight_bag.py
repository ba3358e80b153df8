"""The generated flight as a drone would publish it. `python -m benchmarks.flight_bag BAG` records it."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks import flight as known
from benchmarks.flight import Flight, Stamped, stamp_ns
from ir_tracking.core import NANOSECONDS, Array
from ir_tracking.outputs import BagFile
from ir_tracking.sources.bags.messages import typestore

CAMERA_FRAME = "thermal_optical_frame"
POSE_DELAY_NS = 120_000_000  # between a pose's stamp and its arrival


class Sent(NamedTuple):
    time_ns: int
    topic: str
    message: Any  # of `rosbags`

    @property
    def data(self) -> bytes:
        return bytes(typestore().serialize_cdr(self.message, self.message.__msgtype__))


def make(kind: str, *values: Any, **fields: Any) -> Any:
    return typestore().types[kind.replace("/", "/msg/")](*values, **fields)


def header(stamp: int, frame_id: str) -> Any:
    return make("std_msgs/Header", make("builtin_interfaces/Time", *divmod(stamp, NANOSECONDS)), frame_id)


def pose_message(pose: Stamped, frame_id: str = "map", variances: Iterable[float] | None = None) -> Any:
    """An Odometry if it has variances, and otherwise a PoseStamped."""
    where = make("geometry_msgs/Pose", make("geometry_msgs/Point", *pose.position.tolist()), _turn(pose.rotation))
    if variances is None:
        return make("geometry_msgs/PoseStamped", header(pose.stamp_ns, frame_id), where)
    still = make("geometry_msgs/Twist", *[make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)] * 2)
    return make(
        "nav_msgs/Odometry",
        header(pose.stamp_ns, frame_id),
        "base_link",
        make("geometry_msgs/PoseWithCovariance", where, np.diag(np.fromiter(variances, float)).ravel()),
        make("geometry_msgs/TwistWithCovariance", still, np.zeros(36)),
    )


def tf_message(parent: str, child: str, pose: Stamped) -> Any:
    shift = make("geometry_msgs/Vector3", *pose.position.tolist())
    transform = make("geometry_msgs/Transform", shift, _turn(pose.rotation))
    link = make("geometry_msgs/TransformStamped", header(pose.stamp_ns, parent), child, transform)
    return make("tf2_msgs/TFMessage", [link])


def fix_message(stamp: int, on_earth: tuple[float, float, float], status: int = 0) -> Any:
    state = make("sensor_msgs/NavSatStatus", status=status, service=1)
    return make("sensor_msgs/NavSatFix", header(stamp, "base_link"), state, *on_earth, np.zeros(9), 0)


def calibration_message() -> Any:
    region = make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
    projection = np.column_stack([known.MATRIX, np.zeros(3)])
    matrices = known.DISTORTION, known.MATRIX.ravel(), np.eye(3).ravel(), projection.ravel()
    head = header(known.EPOCH_NS, CAMERA_FRAME)
    return make("sensor_msgs/CameraInfo", head, *known.SIZE[::-1], "plumb_bob", *matrices, 0, 0, region)


def image_message(stamp: int, pixels: Array) -> Any:
    height, width = pixels.shape
    data = pixels.astype("<u2").ravel().view(np.uint8)
    return make("sensor_msgs/Image", header(stamp, CAMERA_FRAME), height, width, "mono16", 0, 2 * width, data)


def traffic(flight: Flight, poses: Iterable[Stamped] | None = None, by_tf: bool = False) -> list[Sent]:
    """In the order of arrival. Poses come late, and fixes twice a second."""
    start = stamp_ns(-0.2)
    sent = [Sent(start, "camera_info", calibration_message())]
    sent += [Sent(start, "/tf_static", message) for message in _mount() if by_tf]
    for pose in flight.poses() if poses is None else poses:
        message = tf_message("map", "base_link", pose) if by_tf else pose_message(pose)
        sent.append(Sent(pose.stamp_ns + POSE_DELAY_NS, "/tf" if by_tf else "pose", message))
    for stamp, position, _ in map(flight.vehicle, np.arange(-0.1, flight.seconds, 0.5)):
        sent.append(Sent(stamp, "fix", fix_message(stamp, known.on_earth(position))))
    for stamp, pixels in zip(map(stamp_ns, flight.times), flight.images(), strict=True):
        sent.append(Sent(stamp, "image_raw", image_message(stamp, pixels)))
    return sorted(sent, key=lambda item: item.time_ns)


def record(path: Path, sent: Iterable[Sent]) -> Path:
    bag = BagFile(path)
    for item in sent:
        bag.write_serialized(f"/{item.topic.lstrip('/')}", item.message.__msgtype__, item.time_ns, item.data)
    bag.close()
    return bag.commit()


def _mount() -> Iterator[Any]:
    tilt = Rotation.from_euler("ZYX", known.MOUNT_ANGLES[::-1], degrees=True)
    yield tf_message("base_link", "thermal_link", Stamped(0, np.array(known.MOUNT_OFFSET), tilt))
    yield tf_message("thermal_link", CAMERA_FRAME, Stamped(0, np.zeros(3), Rotation.from_quat([-0.5, 0.5, -0.5, 0.5])))


def _turn(rotation: Rotation) -> Any:
    return make("geometry_msgs/Quaternion", *rotation.as_quat().tolist())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.flight_bag", description=__doc__)
    parser.add_argument("bag", type=Path)
    record(parser.parse_args().bag, traffic(Flight(), by_tf=True))
