"""Run the tracker on a camera's topic."""

from launch import LaunchDescription

from ir_tracking.ros.launching.actions import launch_description


def generate_launch_description() -> LaunchDescription:
    return launch_description()
