"""The actions that both launch files are made of."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext
from launch.actions import DeclareLaunchArgument, Shutdown
from launch.substitutions import LaunchConfiguration, TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ir_tracking.core import Settings
from ir_tracking.ros.launching.arguments import launch_arguments, parameter_files, transport_environment


def declare_arguments(*settings_classes: type[Settings]) -> list[DeclareLaunchArgument]:
    """An empty argument leaves its parameter to `params_file`, or to the node's default."""
    return [
        DeclareLaunchArgument(name, default_value="", description=text)
        for name, text in launch_arguments(*settings_classes).items()
    ]


def node_action(
    context: LaunchContext,
    executable: str,
    choose_parameters: Callable[[Mapping[str, str]], dict[str, str]],
    ends_launch: bool = False,
) -> Node:
    arguments, share = context.launch_configurations, Path(get_package_share_directory("ir_tracking"))
    # As substitutions typed str, so that launch_ros does not read the user's text as YAML.
    parameters: dict[str, Any] = {
        name: ParameterValue(TextSubstitution(text=text), value_type=str)
        for name, text in choose_parameters(arguments).items()
    }
    if arguments["use_sim_time"]:
        parameters["use_sim_time"] = ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool)
    return Node(
        package="ir_tracking",
        executable=executable,
        namespace=arguments["namespace"] or None,
        parameters=[*parameter_files(arguments, share), *([parameters] if parameters else [])],
        remappings=[(topic, arguments[topic]) for topic in ("image", "camera_info", "detections") if arguments[topic]],
        additional_env=transport_environment(share, os.environ),
        output="screen",
        on_exit=[Shutdown()] if ends_launch else None,
    )
