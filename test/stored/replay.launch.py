"""Play footage through the tracker, print the score, and shut down at its end."""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessExit
from launch.events.process import ProcessExited
from launch_ros.actions import Node

from ir_tracking.ros.launch_actions import declare_arguments, node_action
from ir_tracking.ros.launching import tracker_parameters
from ir_tracking.ros.replay_launching import replay_parameters
from ir_tracking.ros.replay_settings import ReplayNodeSettings
from ir_tracking.ros.settings import TrackerNodeSettings


def generate_launch_description() -> LaunchDescription:
    arguments = declare_arguments(ReplayNodeSettings, TrackerNodeSettings)
    on_exit = RegisterEventHandler(OnProcessExit(on_exit=_pass_on_failure))
    return LaunchDescription([*arguments, on_exit, OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    return [
        node_action(context, "tracker_node", tracker_parameters, ends_launch=True),
        node_action(context, "replay_node", replay_parameters, ends_launch=True),
    ]


def _pass_on_failure(event: ProcessExited, _context: LaunchContext) -> None:
    """Only an exception gives `ros2 launch` a status other than 0. A negative code is from the signal to stop."""
    if event.returncode > 0:
        raise RuntimeError(f"{event.process_name} failed; its last line above says why")
