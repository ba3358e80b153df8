import copy
import json
import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

pytest.importorskip("rosbags", reason="rosbags comes from pip only")

from rosbags import rosbag1

from benchmarks import flight as known
from benchmarks.flight import Flight, Stamped
from benchmarks.flight_bag import Sent, record, tf_message, traffic
from commands import call_command
from ir_tracking.outputs import read_tracks
from ir_tracking.sources.bags.messages import typestore
from support import read_rows

FLIGHT = Flight(seconds=1.5, rate=15)
BOXES = [word for box in FLIGHT.boxes(0) for word in ("--box", ",".join(map(str, box)))]
GROUND = "--set", f"ground_height={known.GROUND_HEIGHT}", "--set", f"target_height={known.TARGET_HEIGHT}"


@pytest.fixture(scope="module")
def by_tf():
    return traffic(FLIGHT, by_tf=True)


@pytest.fixture(scope="module")
def by_topic():
    return traffic(FLIGHT)


def track(folder, sent, *words):
    return call_command("track", record(folder / "flight", sent), *BOXES, *words, cwd=folder)


def located_rows(folder):
    """Those that have a place, which must be the true one."""
    rows = [row for row in read_rows(folder / "tracks.csv") if row["world_x"]]
    for row in rows:
        truth = FLIGHT.feet(FLIGHT.times[int(row["frame"])])[int(row["id"]) - 1]
        assert np.hypot(*(truth - (float(row["world_x"]), float(row["world_y"])))) < 0.5
    return rows


def test_tf_gives_places_in_the_csv_the_survey_and_geojson(tmp_path, by_tf):
    done = track(tmp_path, by_tf, *GROUND, "--survey", "survey.html", "--geojson", "map.geojson")
    assert "Located 66 of 66 boxes on the ground at z = -3 m in map, 66 with latitude" in done.stdout, done.stderr
    *_, walking, _, still = located_rows(tmp_path)
    assert [float(walking[f"world_velocity_{axis}"]) for axis in "xy"] == pytest.approx([1.2, 0.4], abs=0.2)
    latitude, longitude, altitude = known.on_earth(np.array([*FLIGHT.feet(0)[2], known.GROUND_HEIGHT]))
    assert [float(still["latitude"]), float(still["longitude"])] == pytest.approx([latitude, longitude], abs=4e-6)
    assert float(still["altitude"]) == altitude
    assert len(list(read_tracks(tmp_path / "tracks.csv"))) == 66

    *_, point, line = features = json.loads((tmp_path / "map.geojson").read_text())["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["Point", "LineString"] * 3
    assert point["geometry"]["coordinates"] == pytest.approx([longitude, latitude], abs=4e-6)
    assert (point["properties"]["id"], len(line["geometry"]["coordinates"])) == (3, 22)
    page = (tmp_path / "survey.html").read_text()
    assert (page.count("<polyline"), f"{float(still['latitude']):.6f}," in page) == (3, True)


def test_the_surveys_map_has_room_for_wide_ellipses(tmp_path, by_tf):
    track(tmp_path, by_tf, *GROUND, "--set", "position_sigma=8", "--survey", "survey.html")
    found = re.findall(r'translate\((\S+) (\S+)\)"><ellipse rx="(\S+)"', (tmp_path / "survey.html").read_text())
    x, y, radii = np.array(found, float).T
    assert (len(radii), radii.min() > 100) == (3, True)
    assert (np.array([x, 640 - x, y, 400 - y]) >= radii).all()


def test_a_topic_and_the_nodes_own_parameter_file(tmp_path, by_topic):
    (tmp_path / "drone.yaml").write_text(json.dumps({"ir_locator": {"ros__parameters": FLIGHT.parameters}}))
    stops_early = [item for item in by_topic if item.topic != "pose" or item.time_ns < known.stamp_ns(1.1)]
    done = track(tmp_path, stops_early, "--params", "drone.yaml")
    assert re.search(r"Note: frame 15: no pose: the newest .* older than the image \(and 20 more", done.stdout)
    assert ("ignoring" in done.stderr, len(located_rows(tmp_path))) == (False, 45)


def test_mavross_frame_for_a_gimbal_with_its_parameter_file(tmp_path, by_tf):
    flip, mount = Rotation.from_euler("x", np.pi), Rotation.from_euler("xyz", known.MOUNT_ANGLES, degrees=True)
    frd = tf_message("base_link", "base_link_frd", Stamped(0, np.zeros(3), flip))
    sent = [by_tf[0]._replace(topic="/tf_static", message=frd), *(item for item in by_tf if item.topic != "/tf_static")]
    for stamp, _, vehicle in FLIGHT.poses():
        heading = Rotation.from_euler("z", vehicle.as_euler("ZYX")[0])
        attitude = Stamped(
            stamp, flip.apply(np.array(known.MOUNT_OFFSET)), flip * heading.inv() * vehicle * mount * flip
        )
        sent.append(Sent(stamp, "/tf", tf_message("base_link_frd", "gimbal_0", attitude)))
    words = *GROUND, "--set", "camera_frame=gimbal_0"
    done = track(tmp_path, sorted(sent, key=lambda item: item.time_ns), *words)
    assert ("mavros_gimbal" in done.stderr, located_rows(tmp_path)) == (True, [])
    done = call_command("track", "flight", *BOXES, *words, "--params", "mavros_gimbal", cwd=tmp_path)
    assert (len(located_rows(tmp_path)), done.stderr) == (66, "")


def test_the_notes_say_why_there_is_no_latitude(tmp_path, by_tf):
    sent = copy.deepcopy(by_tf)
    next(item for item in reversed(sent) if item.topic == "fix").message.status.status = -1
    done = track(tmp_path, sent, *GROUND, "--set", "world_heading=unknown")
    assert re.search("Note: .*the heading of map is not known", done.stdout)
    assert re.search("Note: .*no fix on /fix: its status is -1", done.stdout)
    assert [row["latitude"] for row in located_rows(tmp_path)] == [""] * 66


def test_another_robots_tf_and_calibration_are_left_alone(tmp_path, by_tf):
    def of(robot, sent):
        return [item._replace(topic=f"{robot}/{item.topic.lstrip('/')}") for item in sent]

    other = [
        item for item in traffic(Flight(seconds=0.2, seed=1), by_tf=True) if item.topic not in ("image_raw", "fix")
    ]
    done = track(tmp_path, sorted(of("one", by_tf) + of("two", other), key=lambda item: item.time_ns), *GROUND)
    assert (len(located_rows(tmp_path)), "/two" in done.stdout) == (66, False)


def test_a_ros_1_bag(tmp_path, by_tf):
    store = typestore(True)

    def converted(value):
        if not hasattr(value, "__msgtype__"):
            return [converted(item) for item in value] if isinstance(value, list) else value
        fields = store.fielddefs[value.__msgtype__][1]
        return store.types[value.__msgtype__](
            **{name: converted(getattr(value, name.lower(), 0)) for name, _ in fields}
        )

    with rosbag1.Writer(tmp_path / "old.bag") as writer:
        kinds = {item.topic: item.message.__msgtype__ for item in by_tf}
        connections = {topic: writer.add_connection(topic, kind, typestore=store) for topic, kind in kinds.items()}
        for time_ns, topic, message in by_tf:
            writer.write(connections[topic], time_ns, store.serialize_ros1(converted(message), kinds[topic]))
    done = call_command("track", "old.bag", *BOXES, *GROUND, cwd=tmp_path)
    assert len(located_rows(tmp_path)) == 66, done.stderr


def test_an_unclear_bag_is_tracked_as_ever_unless_places_are_asked_for(tmp_path, by_topic):
    twice = [*by_topic, *(item._replace(topic="goal") for item in by_topic if item.topic == "pose")]
    done = track(tmp_path, twice)
    assert (done.returncode, "choose with --pose-topic from /goal, /pose" in done.stderr) == (0, True)
    assert "world_x" not in read_rows(tmp_path / "tracks.csv")[0]
    done = call_command("track", "flight", *BOXES, "--pose-topic", "pose", cwd=tmp_path)
    assert "above the horizon; if the camera looks down, give mount_angles" in done.stdout
    assert not located_rows(tmp_path)


@pytest.mark.parametrize(
    ("without", "words"), [("camera_info", "needs one CameraInfo"), ("pose", "has no TF"), ("fix", "world_origin")]
)
def test_geojson_is_refused_at_once_with_what_is_missing(tmp_path, by_topic, without, words):
    done = track(tmp_path, [item for item in by_topic if item.topic != without], "--geojson", "map.geojson")
    assert (done.returncode > 0, done.stderr.count("\n"), words in done.stderr) == (True, 1, True)
    assert [file.name for file in tmp_path.iterdir()] == ["flight"]


def test_a_rectified_image_uses_p_and_another_cameras_frame_is_named(tmp_path, by_tf):
    (index,) = (index for index, item in enumerate(by_tf) if item.topic == "camera_info")
    info = copy.deepcopy(by_tf[index].message)
    info.header.frame_id = "colour_optical"
    info.p = np.column_stack([info.k.reshape(3, 3), np.zeros(3)]).ravel()
    info.k = info.k * [3, 1, 1, 1, 3, 1, 1, 1, 1]
    sent = [*by_tf[:index], by_tf[index]._replace(message=info), *by_tf[index + 1 :]]
    done = track(tmp_path, sent, *GROUND, "--set", "image_geometry=rectified")
    assert "has the frame_id 'colour_optical' and the images have" in done.stdout
    last = read_rows(tmp_path / "tracks.csv")[-1]
    assert (float(last["world_x"]), float(last["world_y"])) == pytest.approx(FLIGHT.feet(0)[2], abs=1)


def test_a_bag_is_placed_on_a_terrain_model(tmp_path, by_topic):
    from terrain_files import write_around_origin

    model = write_around_origin(tmp_path / "terrace.tif", lambda x, y: np.clip(15 - x, 0, 9), reach=60)
    mount = [f"--set={name}={value}" for name, value in FLIGHT.parameters.items() if name != "ground_height"]
    done = track(tmp_path, by_topic, *mount, f"--set=ground_height={known.GROUND_HEIGHT + 9}", f"--set=terrain={model}")
    assert len(located_rows(tmp_path)) == 66, done.stderr
