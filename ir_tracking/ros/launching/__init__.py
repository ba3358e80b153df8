"""What the launch files are made of. Users' copies of them import these names from here."""

from ir_tracking.ros.launching.arguments import launch_arguments, parameter_files, tracker_parameters
from ir_tracking.ros.launching.transport import transport_environment

__all__ = ["launch_arguments", "parameter_files", "tracker_parameters", "transport_environment"]
