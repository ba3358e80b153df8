"""Play footage through the tracker, print the score, and shut down at its end."""

from launch import LaunchDescription

from ir_tracking.ros.launching.actions import launch_description


def generate_launch_description() -> LaunchDescription:
    return launch_description(replay=True)
