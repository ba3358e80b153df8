import shutil

import pytest

from ir_tracking.ros.launching.replay import replay_parameters
from ir_tracking.ros.replay.settings import ReplayNodeSettings


def test_the_replay_gets_only_the_arguments_given_for_it():
    arguments = {"tracker": "", "seed": "3", "ps_l1.particles": "9", "source": "walk", "image": "lwir", "rate": ""}
    assert replay_parameters(arguments) == {"source": "walk", "start_tracker": "True"}


def test_a_given_box_replaces_the_first_label():
    assert replay_parameters({"initial_box": "1,2,3,4"}) == {"start_tracker": "False"}


def test_a_tracker_that_finds_its_own_targets_is_not_started_and_is_scored_on_all():
    assert replay_parameters({"acquire": "auto"}) == {"start_tracker": "False", "all_targets": "True"}


def test_simulated_time_with_nothing_to_play_means_listening():
    assert replay_parameters({"use_sim_time": "true", "record": "a.csv"})["listen"] == "True"
    assert "listen" not in replay_parameters({"use_sim_time": "true", "source": "walk"})
    assert replay_parameters({"use_sim_time": "true", "listen": "false"})["listen"] == "false"


def test_listening_refuses_what_only_playing_can_do():
    with pytest.raises(ValueError, match="video is for playing a source"):
        ReplayNodeSettings(listen=True, video="a.mp4")


@pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command and launch have no wheels")
def test_a_replay_that_fails_fails_the_launch(robot):
    words = ["replay.launch.py", f"namespace:={robot.namespace}", "source:=nowhere"]
    process = robot.spawn("ros2", "launch", "ir_tracking", *words)
    robot.wait_for(lambda: process.handle.poll() is not None)
    assert (process.handle.returncode, "nowhere does not exist" in process.log) == (1, True)
