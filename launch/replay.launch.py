"""Play footage through the tracker, print the score, and shut down at its end."""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction
from launch_ros.actions import Node

from ir_tracking.ros.launch_actions import declare_arguments, node_action
from ir_tracking.ros.launching import tracker_parameters
from ir_tracking.ros.replay_launching import replay_parameters
from ir_tracking.ros.replay_settings import ReplayNodeSettings
from ir_tracking.ros.settings import TrackerNodeSettings


def generate_launch_description() -> LaunchDescription:
    arguments = declare_arguments(ReplayNodeSettings, TrackerNodeSettings)
    return LaunchDescription([*arguments, OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    return [
        node_action(context, "tracker_node", tracker_parameters, ends_launch=True),
        node_action(context, "replay_node", replay_parameters, ends_launch=True),
    ]
