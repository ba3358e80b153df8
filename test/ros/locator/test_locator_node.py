import math
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

pytest.importorskip("ir_tracking.msg", reason="the messages are not built; `make test` builds them")
pytest.importorskip("rosbags", reason="rosbags comes from pip only")

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PointStamped, PoseStamped
from ir_tracking.msg import PositionArray, Track, TrackArray
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import CameraInfo, Image, NavSatFix
from visualization_msgs.msg import Marker, MarkerArray

from benchmarks import flight as known
from benchmarks.flight import Flight, Stamped
from benchmarks.flight_bag import CAMERA_FRAME, Sent, fix_message, pose_message, record, tf_message, traffic
from ir_tracking.geometry.pose_sources import TfPoseSource
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.ros.messages import header_message, nanoseconds
from ir_tracking.sources.bags.storage import Bag
from ros_support import image_of
from support import ROOT, assert_surface, read_rows, run_command

FLIGHT = Flight(seconds=2, rate=15)
BOXES = f"initial_box:={[value for box in FLIGHT.boxes(0) for value in box]}"
DOWN = Rotation.from_quat([1, 0, 0, 0])
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
needs_tf2 = pytest.mark.skipif(not find_spec("tf2_ros"), reason="tf2 has no wheels")


def as_ros(message, kind):
    return deserialize_message(Sent(0, "", message).data, kind)


def pose_at(seconds, x=0.0, kind=PoseStamped):
    pose = Stamped(round(seconds * 1e9), np.array([x, 0, 40]), DOWN)
    return as_ros(pose_message(pose, "local", [9, 9, 0, 0, 0, 0] if kind is Odometry else None), kind)


def tracks_at(seconds, *tracks):
    return TrackArray(header=header_message(round(seconds * 1e9), "lens"), tracks=list(tracks) or [Track(id=1)])


def start(robot, *parameters, kind=PoseStamped):
    """The locator alone. Returns publishers of poses and of tracks, and its answers."""
    robot.run("locator_node", "pose_source:=topic", *parameters)
    answers = robot.listen(PositionArray, "ir_locator/positions")
    poses = robot.connect_camera("best_effort", "pose", kind)
    return poses, robot.connect_camera(topic="tracks", kind=TrackArray), answers


def fly(robot, sent, senders, flags=()):
    """Through both nodes. Returns the answers, which must be within half a metre."""
    robot.run("tracker_node", BOXES, flags=["-r", "image:=image_raw", *flags])
    tracks, answers = robot.listen_to_tracks(), robot.listen(PositionArray, "ir_locator/positions")
    fixes, camera = robot.connect_camera("best_effort", "fix", NavSatFix), robot.connect_camera(topic="image_raw")
    calibration = robot.connect_camera(topic="camera_info", kind=CameraInfo)
    robot.report(lambda message, _: "tracks has a publisher" in message)  # so the two nodes have met

    def calibrate(message):
        calibration.publish(as_ros(message, CameraInfo))
        robot.report(lambda _, values: values.get("calibrated") == "True")

    senders |= {
        "camera_info": calibrate,
        "fix": lambda message: fixes.publish(as_ros(message, NavSatFix)),
        "image_raw": lambda message: robot.send(camera, [as_ros(message, Image)], tracks),
    }
    for _, topic, message in sent:
        senders[topic](message)
    robot.wait_for(lambda: len(answers) == len(FLIGHT.times))
    for time, answer in zip(FLIGHT.times, answers, strict=True):
        assert (nanoseconds(answer.header.stamp), answer.header.frame_id) == (known.stamp_ns(time), "map")
        found = np.array([(item.position.x, item.position.y) for item in answer.positions])
        assert np.linalg.norm(found - FLIGHT.feet(time), axis=1).max() < 0.5
    last = answers[-1].positions[0]
    assert (last.velocity.x, last.velocity.y) == pytest.approx(known.WALKERS[0, 1], abs=0.2)
    truth = known.on_earth(np.array([*FLIGHT.feet(FLIGHT.times[-1])[0], known.GROUND_HEIGHT]))
    assert (last.latitude, last.longitude) == pytest.approx(truth[:2], abs=4e-6)
    return answers


def test_a_flight_with_late_poses_and_one_parameter_file_as_the_command_line_has_it(robot):
    values = FLIGHT.parameters | {"pose_wait": 10, "drop_after": 5}
    (robot.folder / "drone.yaml").write_text(yaml.safe_dump({"/**": {"ros__parameters": values}}))
    flags, sent = ["--params-file", "drone.yaml"], traffic(FLIGHT)
    locator = robot.run("locator_node", flags=[*flags, "-r", "tracks:=ir_tracker/tracks"])
    drawings, poses = (
        robot.listen(MarkerArray, "ir_locator/markers"),
        robot.connect_camera("best_effort", "pose", PoseStamped),
    )
    answers = fly(robot, sent, {"pose": lambda message: poses.publish(as_ros(message, PoseStamped))}, flags)
    assert "ignoring" not in locator.log

    robot.wait_for(lambda: drawings and drawings[-1].markers[0].header == answers[-1].header)
    wipe, *markers = drawings[-1].markers
    by_name, first = {(marker.ns, marker.id): marker for marker in markers}, answers[-1].positions[0]
    assert (wipe.action, len(by_name), by_name["targets", 1].pose.position) == (Marker.DELETEALL, 12, first.position)
    longest = np.linalg.eigvalsh(np.reshape(first.position_covariance, (3, 3))[:2, :2])[1]
    assert by_name["ellipses", 1].scale.x == pytest.approx(2 * math.sqrt(5.991 * longest), rel=1e-3)

    words = "--params", "drone.yaml", "--set", BOXES.replace(":=", "=")
    run_command("track", record(robot.folder / "flight", sent), *words, cwd=robot.folder)
    offline = [float(row["world_x"]) for row in read_rows(robot.folder / "tracks.csv")]
    assert offline == pytest.approx([item.position.x for answer in answers for item in answer.positions], abs=1e-3)


@needs_tf2
def test_a_flight_by_tf2s_broadcasters_and_our_tree_against_its_buffer(robot):
    from tf2_msgs.msg import TFMessage
    from tf2_ros import Buffer, StaticTransformBroadcaster, TransformBroadcaster

    sent, buffer, ours = traffic(FLIGHT, by_tf=True), Buffer(), TfPoseSource(LocatorSettings())
    static, moving = StaticTransformBroadcaster(robot.node), TransformBroadcaster(robot.node)
    for _, topic, message in (item for item in sent if item.topic.startswith("/tf")):
        (link,) = as_ros(message, TFMessage).transforms
        ours.add(message, is_static=topic == "/tf_static")
        (buffer.set_transform if topic == "/tf" else buffer.set_transform_static)(link, "test")
        if topic == "/tf_static":  # before the node starts
            static.sendTransform(link)
    for stamp in map(known.stamp_ns, FLIGHT.times):
        theirs = buffer.lookup_transform("map", CAMERA_FRAME, Time(nanoseconds=stamp)).transform
        (position, rotation), shift, turn = ours.camera(stamp, CAMERA_FRAME).pose, theirs.translation, theirs.rotation
        assert position == pytest.approx([shift.x, shift.y, shift.z], abs=1e-6)
        assert rotation == pytest.approx(Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).as_matrix(), abs=1e-6)

    ground = f"ground_height:={known.GROUND_HEIGHT}", f"target_height:={known.TARGET_HEIGHT}"
    robot.run("locator_node", *ground, "pose_wait:=10", flags=["-r", "tracks:=ir_tracker/tracks"])
    senders = {"/tf": lambda message: moving.sendTransform(as_ros(message, TFMessage).transforms)}
    fly(robot, [item for item in sent if item.topic != "/tf_static"], senders)


@pytest.mark.skipif(not find_spec("tf2_msgs"), reason="tf2_msgs has no wheels")
def test_mavross_gimbal_on_a_leaning_vehicle_and_a_loop_in_tf(robot):
    from tf2_msgs.msg import TFMessage

    def link(parent, child, axis, degrees, z=0.0):
        pose = Stamped(0, np.array([0, 0, z]), Rotation.from_euler(axis, degrees, degrees=True))
        return as_ros(tf_message(parent, child, pose), TFMessage).transforms[0]

    links = [link("map", "base_link", "y", 10, 40), link("base_link", "base_link_frd", "x", 180)]
    links += [link("base_link_frd", "gimbal_0", "y", -45), link("base_link", "map", "x", 0)]
    robot.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=links))
    robot.run("locator_node", "camera_frame:=gimbal_0", flags=["--params-file", ROOT / "config/mavros_gimbal.yaml"])
    answers = robot.listen(PositionArray, "ir_locator/positions")
    tracks = robot.connect_camera(topic="tracks", kind=TrackArray)
    robot.stream(tracks, tracks_at, lambda message, values: "TF has a loop" in message and values["located"] == "1")
    robot.wait_for(lambda: answers and not answers[-1].positions[0].unknown_reason)
    assert answers[-1].positions[0].position.x == pytest.approx(40)


@pytest.mark.skipif(bool(find_spec("tf2_msgs")), reason="tf2 is installed")
def test_without_tf2_it_says_what_is_missing(robot):
    locator = robot.run("locator_node", is_forked=False)
    assert robot.exit_status(locator) == 1
    assert "tf2_msgs is not installed" in locator.log
    assert "set pose_source to topic" in locator.log


def test_odometry_then_all_that_gives_unknown_then_a_looping_bag(robot):
    poses, tracks, answers = start(robot, "pose_wait:=1.0", kind=Odometry)
    broken = pose_at(100.15, kind=Odometry)
    broken.pose.pose.orientation.x = 0.0
    for pose in (pose_at(100.2, 2, Odometry), pose_at(100, 0, Odometry), broken):
        poses.publish(pose)
    robot.report(lambda message, _: "quaternion has length 0" in message)
    others = Track(id=2, bearing_azimuth=math.nan), Track(id=3, bearing_azimuth=1.57), Track(id=4, status=Track.LOST)
    robot.send(tracks, [tracks_at(100.1, Track(id=1, label="deer"), *others), tracks_at(105)], answers)
    (seen, *unknown), (stale,) = (answer.positions for answer in answers)
    assert (answers[0].header.frame_id, seen.label, seen.unknown_reason) == ("local", "deer", "")
    assert (seen.position.x, seen.range, seen.position_covariance[0]) == pytest.approx((1, 40, 9.5), abs=0.01)
    assert np.isnan([seen.latitude, seen.velocity.x, *seen.velocity_covariance]).all()
    for item, words in zip([*unknown, stale], ["camera_info", "horizon", "lost", "4.80 s older"], strict=True):
        assert words in item.unknown_reason
        assert np.isnan([item.position.x, item.position.z, item.range, *item.position_covariance]).all()
    status, values = robot.report(lambda message, _: "4.80 s older" in message)
    assert (status.level, values["frames without a pose"]) == (DiagnosticStatus.ERROR, "1")

    for seconds in (50, 50.2):
        poses.publish(pose_at(seconds, 7, Odometry))
    robot.send(tracks, [tracks_at(50.1)], answers)
    assert answers[-1].positions[0].position.x == pytest.approx(7)

    queries = robot.node.get_subscriber_names_and_types_by_node, robot.node.get_publisher_names_and_types_by_node
    lines = [
        f"{verb} {topic.removeprefix(robot.namespace + '/')} {kind}"
        for verb, query in zip(("reads", "writes"), queries, strict=True)
        for topic, (kind,) in query("ir_locator", robot.namespace)
        if not kind.startswith("rcl_interfaces")
    ]
    assert_surface("ir_locator", lines)


def test_the_wait_is_in_simulated_time_and_ends_even_if_that_stands(robot):
    clock = robot.node.create_publisher(Clock, "/clock", 10)
    fixes = robot.node.create_publisher(NavSatFix, "fix", LATCHED)
    fixes.publish(as_ros(fix_message(10**9, (47.0, 8.0, 540.0)), NavSatFix))
    poses, tracks, answers = start(robot, "use_sim_time:=true", "pose_wait:=0.3")
    robot.report(lambda _, values: values["fix messages"] != "0")
    poses.publish(pose_at(1))
    tracks.publish(tracks_at(1.05))
    robot.pause(0.6)
    clock.publish(Clock(clock=Time(nanoseconds=10**8).to_msg()))
    poses.publish(pose_at(1.1))
    robot.wait_for(lambda: answers)
    assert (answers[0].positions[0].latitude, answers[0].positions[0].altitude) == pytest.approx((47, 500))
    robot.send(tracks, [tracks_at(2)], answers)
    assert "no pose" in answers[1].positions[0].unknown_reason


def test_a_turned_odom_and_a_step_of_the_clock(robot):
    poses, tracks, answers = start(robot, "pose_wait:=10")
    fixes, turned = robot.connect_camera("best_effort", "fix", NavSatFix), Rotation.from_euler("z", 90, degrees=True)

    def fly_east(number, stamp):
        here = np.array([number, 0.0, 40])
        poses.publish(as_ros(pose_message(Stamped(stamp, turned.apply(here), turned * DOWN), "odom"), PoseStamped))
        fixes.publish(as_ros(fix_message(stamp, known.on_earth(here), status=-2), NavSatFix))

    fly_east(0, 10**10)
    robot.stream(tracks, lambda _: tracks_at(10), lambda message, _: "heading of odom is not known" in message)
    assert math.isnan(answers[-1].positions[0].latitude)
    for number in range(1, 15):
        fly_east(number, 10**10 + number * 10**8)
    robot.report(lambda _, values: (values["pose messages"], values["tied to the Earth"]) == ("15", "true"))
    for seconds in (11.4, 11.05):  # the second frame is from after a step of half a second, and waits for its poses
        tracks.publish(tracks_at(seconds))
    robot.wait_for(lambda: answers[-1].header.stamp.sec == 11)
    for number in (15, 16):
        fly_east(number, 10**10 + (number - 5) * 10**8)
    robot.report(lambda message, _: "the clock stepped back" in message, may_be_past=True)
    robot.wait_for(lambda: nanoseconds(answers[-1].header.stamp) == 11_050_000_000)
    (found,) = answers[-1].positions
    assert (found.position.x, found.position.y) == pytest.approx((0, 15.5), abs=1e-6)
    assert (found.latitude, found.longitude) == pytest.approx(known.on_earth(np.array([15.5, 0, 0]))[:2], abs=1e-6)


def test_a_level_camera_finds_the_calibration_that_the_tracker_reads(robot):
    pixels = np.full((96, 128), 7900, np.uint16)
    pixels[27:59, 78:87] += 300
    robot.run("tracker_node", "initial_box:=[78,27,9,32]", flags=["-r", "image:=thermal/image_raw"])
    ground_robot = "pose_source:=topic", "mount_angles:=[0,0,0]", "target_height:=1.7"
    robot.run("locator_node", *ground_robot, flags=["-r", "tracks:=ir_tracker/tracks"])
    answers, camera = (
        robot.listen(PositionArray, "ir_locator/positions"),
        robot.connect_camera(topic="thermal/image_raw"),
    )
    calibration = CameraInfo(width=128, height=96, k=[150.0, 0.0, 63.5, 0.0, 150.0, 47.5, 0.0, 0.0, 1.0])
    robot.node.create_publisher(CameraInfo, "thermal/camera_info", LATCHED).publish(calibration)
    poses = robot.connect_camera("best_effort", "pose", PoseStamped)

    def frame(number):
        image = image_of(pixels, number)
        pose = Stamped(nanoseconds(image.header.stamp), np.array([0, 0, 0.6]), Rotation.identity())
        poses.publish(as_ros(pose_message(pose), PoseStamped))
        return image

    robot.stream(camera, frame, lambda _, values: values.get("located") == "1", pause=0.1)
    robot.wait_for(lambda: answers and not answers[-1].positions[0].unknown_reason)
    found = answers[-1].positions[0].position
    assert (found.x, found.y) == pytest.approx((8, -1), abs=0.5)


def test_terrain_waits_for_a_fix_and_ends_at_its_edge(robot):
    from terrain_files import write_around_origin

    model = write_around_origin(robot.folder / "hill side.tif", lambda x, y: x / 4, reach=60)
    poses, tracks, answers = start(robot, f"terrain:={model}", "pose_wait:=10")
    fixes = robot.connect_camera("best_effort", "fix", NavSatFix)
    for seconds in (1, 1.2):
        poses.publish(pose_at(seconds, 10))
    seen = tracks_at(1.1, Track(id=1, bearing_azimuth=math.pi / 4), Track(id=2, bearing_azimuth=1.3))
    status, _ = robot.stream(tracks, lambda _: seen, lambda message, _: "latitude and longitude" in message)
    assert status.level == DiagnosticStatus.ERROR

    fixes.publish(as_ros(fix_message(10**9, known.on_earth(np.array([10, 0, 40]))), NavSatFix))
    _, values = robot.stream(tracks, lambda _: seen, lambda _, values: values["located"] == "1")
    assert (values["terrain"], values["camera above the ground (m)"]) == ("hill side.tif", "37.5")
    robot.wait_for(lambda: answers and not answers[-1].positions[0].unknown_reason)
    near, far = answers[-1].positions
    assert (near.position.x, near.position.y, near.position.z) == pytest.approx((40, 0, 10), abs=0.02)
    assert "beyond the edge of hill side.tif" in far.unknown_reason


def test_no_node_imports_what_rosdep_does_not_supply():
    nodes = ", ".join(f"ir_tracking.ros.{name}.node" for name in ("tracker", "locator", "replay"))
    program = f"import sys, {nodes}; print(*{{'rasterio', 'av', 'rosbags'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == []


def test_a_file_that_is_no_terrain_model_is_named_in_one_line(robot):
    pytest.importorskip("rasterio", reason="rosdep has no key for rasterio")
    (robot.folder / "notes.tif").write_text("notes")
    locator = robot.run("locator_node", "pose_source:=topic", "terrain:=notes.tif")
    assert (robot.exit_status(locator), "Traceback" in locator.log) == (1, False)
    assert "notes.tif is not a GeoTIFF" in locator.log


def test_the_pose_topic_may_change_its_type(robot):
    poses, _, _ = start(robot)
    robot.node.destroy_publisher(poses)
    robot.pause(0.2)
    odometry = robot.node.create_publisher(Odometry, "pose", 10)
    robot.stream(
        odometry, lambda number: pose_at(number, kind=Odometry), lambda _, values: int(values["pose messages"])
    )


def test_diagnostics_lead_to_the_right_topics(robot):
    robot.node.create_publisher(TrackArray, "ir_tracker/tracks", 1)
    robot.node.create_publisher(PoseStamped, "mavros/local_position/pose", 1)
    robot.run("locator_node", "pose_source:=topic", "pose_wait:=0")
    robot.report(lambda message, _: f"remap tracks to {robot.namespace}/ir_tracker/tracks" in message)
    tracks = robot.connect_camera("best_effort", "tracks", TrackArray)
    robot.stream(tracks, tracks_at, lambda message, _: f"remap pose to {robot.namespace}/mavros/local" in message)
    robot.node.create_publisher(PointStamped, "pose", 1)
    robot.stream(tracks, tracks_at, lambda message, _: "has the type geometry_msgs/msg/PointStamped" in message)


@pytest.mark.skipif(not find_spec("px4_msgs"), reason="px4_msgs has no wheels")
def test_the_px4_relay(robot):
    from px4_msgs.msg import VehicleGlobalPosition, VehicleOdometry

    robot.spawn(sys.executable, ROOT / "examples/px4_relay.py", "--ros-args", "-r", f"__ns:={robot.namespace}")
    robot.run("locator_node", "pose_source:=topic", "mount_angles:=[0,45,0]")
    answers, tracks = (
        robot.listen(PositionArray, "ir_locator/positions"),
        robot.connect_camera(topic="tracks", kind=TrackArray),
    )
    odometry = robot.connect_camera("best_effort", "fmu/out/vehicle_odometry", VehicleOdometry)
    places = robot.connect_camera("best_effort", "fmu/out/vehicle_global_position", VehicleGlobalPosition)
    east = [math.sqrt(0.5), 0.0, 0.0, math.sqrt(0.5)]
    sample = VehicleOdometry(timestamp_sample=10**6, pose_frame=1, position=[5.0, 0.0, -40.0], q=east)
    robot.stream(odometry, lambda _: sample, lambda _, values: values["pose messages"] != "0")
    flags = {"lat_lon_valid": True} if hasattr(VehicleGlobalPosition, "lat_lon_valid") else {}  # from PX4 1.16
    fix = VehicleGlobalPosition(timestamp_sample=10**6, lat=47.0, lon=8.0, **flags)
    robot.stream(places, lambda _: fix, lambda _, values: values["tied to the Earth"] == "true")
    robot.send(tracks, [tracks_at(1)], answers)
    (found,) = answers[0].positions
    assert (found.position.x, found.position.y) == pytest.approx((40, 5), abs=1e-4)
    assert (found.latitude, found.longitude) == pytest.approx((47, 8 + 40 / known.METRES_A_DEGREE[1]), abs=1e-6)


def test_ros_reads_the_stored_positions():
    bag = Bag(ROOT / "test/stored/positions.mcap")
    seen, lost = [deserialize_message(item.data, PositionArray) for item in bag.read(bag.counts)][-1].positions
    assert (seen.label, seen.position.x, seen.velocity.x) == ("person", pytest.approx(2), pytest.approx(2))
    assert (lost.status, lost.unknown_reason) == (lost.LOST, "the track is lost")
