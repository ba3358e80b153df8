"""The flags that give a drone's telemetry, or supply what it lacks."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path

from ir_tracking.core import SettingError
from ir_tracking.core.errors import shown
from ir_tracking.sources.telemetry.camera import CameraOverrides

SIGNED_FLAGS = ("--distortion", "--pitch", "--yaw", "--height")  # whose value may begin with a minus


def add_telemetry_flags(add_argument: Callable[..., object]) -> None:
    log = "a CSV file of times, positions and angles, or a drone's subtitles (default: the footage's own)"
    add_argument("--telemetry", type=Path, metavar="FILE", help=log)
    add_argument("--focal-length", metavar="MM", help="the lens's 35 mm equivalent, such as 40 for a Mavic 3T")
    add_argument("--fov", metavar="DEGREES", help="the field of view over the diagonal, in place of --focal-length")
    add_argument("--distortion", metavar="K1,K2", help="the lens's radial distortion, as OpenCV calibrates it")
    add_argument("--pitch", metavar="DEGREES", help="the camera's pitch, where -90 is straight down")
    add_argument("--yaw", metavar="DEGREES", help="the camera's yaw, clockwise from north")
    add_argument("--height", metavar="METRES", help="the drone's height above the ground")


def overrides_from(arguments: argparse.Namespace) -> CameraOverrides:
    return CameraOverrides(
        _number("--focal-length", arguments.focal_length),
        _number("--fov", arguments.fov),
        _coefficients(arguments.distortion),
        _number("--pitch", arguments.pitch),
        _number("--yaw", arguments.yaw),
        _number("--height", arguments.height),
    )


def _number(flag: str, text: str | None) -> float | None:
    try:
        return None if text is None else float(text.replace(",", ".").replace("\u2212", "-").rstrip("°"))
    except ValueError:
        raise SettingError(f"{flag} takes a number, not {shown(text)}") from None


def _coefficients(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        k1, k2 = map(float, text.replace("\u2212", "-").split(","))
    except ValueError:
        raise SettingError(f"--distortion takes K1,K2, such as -0.35,0.19 or 0,0, not {shown(text)}") from None
    return k1, k2
