import os
import re
import sys
from pathlib import Path

import pytest

from ir_tracking.ros.launching.transport import transport_environment
from support import ROOT

NEW, OLD = "FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE"
PROFILE = str(ROOT / "config" / "fastdds.xml")


@pytest.fixture(params=[2, 3])
def fast_dds(request, tmp_path, monkeypatch):
    """An installation's environment, and the word by which that version of Fast DDS calls itself."""
    monkeypatch.chdir(tmp_path)
    if request.param == 3:
        (tmp_path / "share" / "fastdds" / "cmake").mkdir(parents=True)
    return {"AMENT_PREFIX_PATH": str(tmp_path)}, "FASTDDS" if request.param == 3 else "FASTRTPS"


@pytest.mark.parametrize("transports", ["", "DEFAULT", "SHM", "LARGE_DATA?max_msg_size=1MB"])
def test_the_profile_is_set_under_the_name_that_fast_dds_reads(fast_dds, transports):
    environment, word = fast_dds
    added = transport_environment(ROOT, environment | {"FASTDDS_BUILTIN_TRANSPORTS": transports})
    assert added == {f"{word}_DEFAULT_PROFILES_FILE": PROFILE}


@pytest.mark.parametrize("transports", ["UDPv4", "UDPv6", "UDPv4?sockets_size=1MB"])
def test_udp_only_gets_no_profile(fast_dds, transports):
    assert transport_environment(ROOT, fast_dds[0] | {"FASTDDS_BUILTIN_TRANSPORTS": transports}) == {}


def test_the_users_profile_holds_however_it_is_given(fast_dds):
    environment, word = fast_dds
    assert transport_environment(ROOT, environment | {OLD: "mine.xml"}) == {}
    assert transport_environment(ROOT, environment | {NEW: "mine.xml"}) == (
        {} if word == "FASTDDS" else {OLD: "mine.xml"}
    )
    Path(f"DEFAULT_{word}_PROFILES.xml").touch()
    assert transport_environment(ROOT, environment) == {}
    assert PROFILE in transport_environment(ROOT, environment | {"SKIP_DEFAULT_XML_FILE": "1"}).values()


@pytest.mark.parametrize(
    ("chosen", "is_enlarged"), [({}, True), ({NEW: PROFILE}, True), ({"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}, False)]
)
def test_a_driver_started_as_the_manual_says_has_the_large_segment_unless_it_is_udp_only(
    ros, robot, chosen, is_enlarged
):
    if "fastrtps" not in ros.get_rmw_implementation_identifier():
        pytest.skip("the middleware is not Fast DDS")
    driver = "import rclpy; rclpy.init(); node = rclpy.create_node('driver'); print('up', flush=True); rclpy.spin(node)"
    script = 'eval "$("$1" "$2")"; exec "$1" -c "$3"'
    environment = {name: text for name, text in os.environ.items() if name not in (NEW, OLD)} | chosen
    process = robot.spawn(
        "sh", "-c", script, "sh", sys.executable, ROOT / "executables/dds_profile", driver, env=environment
    )
    robot.wait_for(lambda: "up\n" in process.log)
    assert process.log == "up\n"
    # Its own segments are those that it holds a lock file for. It maps other processes' too.
    files = [str(link.resolve()) for link in Path(f"/proc/{process.handle.pid}/fd").iterdir()]
    segments = [Path(found[1]) for file in files if (found := re.fullmatch(r"(/dev/shm/fast\w+)_el", file))]
    assert any(segment.stat().st_size > 2**24 for segment in segments) == is_enlarged
