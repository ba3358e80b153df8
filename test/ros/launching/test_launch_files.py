import shutil

import pytest

from support import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command and launch have no wheels")


def launch(robot, name, *arguments):
    return robot.spawn(
        "ros2", "launch", "ir_tracking", f"{name}.launch.py", f"namespace:={robot.namespace}", *arguments
    )


def test_the_tracker_takes_a_file_and_arguments_over_it(robot, clip):
    from ros_support import image_of, numbers_of

    file = robot.folder / "mine.yaml"
    file.write_text("/**:\n  ros__parameters:\n    qos: best_effort\n    initial_box: [1, 1, 9, 9]\n")
    process = launch(
        robot, "tracker", "image:=lwir", f"params_file:={file}", "initial_box:=30,50,18,46", "use_sim_time:=true"
    )
    answers = robot.listen_to_tracks()
    robot.send(robot.connect_camera(topic="lwir"), [image_of(clip[0].image, 0)], answers)
    assert numbers_of(answers[0].tracks[0].box) == [30, 50, 18, 46]
    robot.report(lambda _, values: values["qos"] == "best_effort")
    process.press_ctrl_c()
    assert robot.exit_status(process) == 0
    assert "process has finished cleanly" in process.log


def test_a_trackers_setting_is_an_argument_too(robot):
    process = launch(robot, "tracker", "ps_l1.particles:=0")
    robot.exit_status(process)
    assert "ps_l1.particles must be" in process.log


def test_it_is_included_twice_from_another_launch_file(robot, clip, images):
    sides = {"left": {"params_file": "boson,radiometric", "initial_box": "30,50,18,46"}, "right": {"image": "lwir"}}
    file = robot.folder / "robot.launch.py"
    file.write_text(
        "from launch import LaunchDescription\n"
        "from launch.actions import GroupAction, IncludeLaunchDescription as Include\n"
        "from launch_ros.actions import PushRosNamespace\n"
        "def generate_launch_description():\n"
        "    return LaunchDescription([GroupAction([\n"
        f"        PushRosNamespace('{robot.namespace}/' + side),\n"
        f"        Include({str(ROOT / 'launch/tracker.launch.py')!r}, launch_arguments=arguments.items()),\n"
        f"    ]) for side, arguments in {sides}.items()])\n"
    )
    robot.spawn("ros2", "launch", file)
    left, right = (robot.listen_to_tracks(under=f"{side}/") for side in sides)
    robot.send(robot.connect_camera(topic="left/image"), images[:1], left)
    robot.send(robot.connect_camera(topic="right/lwir"), images[:1], right)
    assert (left[0].tracks[0].peak_temperature < -190, right[0].tracks) == (True, [])


def test_a_replay_scores_and_shuts_down(robot, sequence):
    process = launch(robot, "replay", f"source:={sequence}", "lockstep:=true", "seed:=3")
    assert robot.exit_status(process) == 0
    assert "centre on the target in 40 of 40" in process.log
    assert process.log.count("process has finished cleanly") == 2
