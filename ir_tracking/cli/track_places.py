"""The flags and the summary of `track` for places on the ground."""

from __future__ import annotations

import argparse
from pathlib import Path

from ir_tracking.cli.telemetry_flags import add_telemetry_flags, overrides_from
from ir_tracking.outputs.wording import one_line
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.runner.places import PlaceCounts


def add_place_flags(parser: argparse.ArgumentParser) -> None:
    about = (
        "A drone's telemetry, or a bag's calibration and poses, also gives each track's place on the ground. "
        "--params and --set take the locator's settings, such as ground_height and mount_angles."
    )
    add_drone_flags(group := parser.add_argument_group("places", about))
    add = group.add_argument
    add("--pose-topic", metavar="NAME", help="the PoseStamped or Odometry topic (default: TF, or else the only one)")
    add("--fix-topic", metavar="NAME", help="the NavSatFix topic (default: the only one)")


def add_drone_flags(group: argparse._ArgumentGroup) -> None:
    terrain = "a GeoTIFF of the ground's height, in degrees or projected"
    group.add_argument("--terrain", type=Path, metavar="FILE", help=terrain)
    add_telemetry_flags(group.add_argument)


def drone_from(arguments: argparse.Namespace) -> DroneInputs:
    return DroneInputs(arguments.telemetry, arguments.terrain, overrides_from(arguments))


def describe_places(counts: PlaceCounts) -> str:
    ground = counts.ground or f"the ground at z = {counts.ground_height:g} m in {counts.world_frame}"
    return one_line(
        f"Located {counts.located} of {counts.boxes} boxes on {ground}, {counts.on_earth} with latitude and longitude, "
        f"from {', '.join(counts.topics)}."
    )
