"""Run the tracker on a camera's topic."""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction
from launch_ros.actions import Node

from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.ros.launching.actions import declare_arguments, node_action
from ir_tracking.ros.launching.arguments import tracker_parameters


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([*declare_arguments(TrackerNodeSettings), OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    return [node_action(context, "tracker_node", tracker_parameters)]
