"""tracker.launch.py for another launch file to include: every argument begins with `ir_tracking.`."""

from launch import LaunchDescription

from ir_tracking.ros.launching.actions import launch_description
from ir_tracking.ros.launching.arguments import PREFIX


def generate_launch_description() -> LaunchDescription:
    return launch_description(prefix=PREFIX)
