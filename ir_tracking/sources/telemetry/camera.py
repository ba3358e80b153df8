"""Complete what a drone logged with what the user knows, and choose the lens."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from ir_tracking.core import SettingError
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.sources.telemetry.attitude import upright
from ir_tracking.sources.telemetry.lenses import focal_pixels, known_lens

_RANGES = {
    "focal_length": ("--focal-length", 10, 2000, "mm, as the 35 mm equivalent and not the lens's own"),
    "field_of_view": ("--fov", 1, 150, "degrees over the diagonal"),
    "pitch": ("--pitch", -135, 45, "degrees, where -90 is straight down"),
    "yaw": ("--yaw", -360, 360, "degrees clockwise from north"),
    "height": ("--height", 0.1, 10_000, "metres above the ground"),
}
_MAX_COEFFICIENT = 5


@dataclass(frozen=True)
class CameraOverrides:
    """Each replaces what was logged. The lens is meant with no digital zoom."""

    focal_length: float | None = None  # mm, as the 35 mm equivalent
    field_of_view: float | None = None  # degrees over the diagonal
    distortion: tuple[float, float] | None = None  # k1 and k2
    pitch: float | None = None
    yaw: float | None = None
    height: float | None = None  # metres above the ground

    def __post_init__(self) -> None:
        for name, (flag, low, high, unit) in _RANGES.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise SettingError(f"{flag} must be from {low} to {high} {unit}; it is {value:g}")
        if self.focal_length and self.field_of_view:
            raise SettingError("--focal-length and --fov say the same thing; give one of them")
        if self.distortion is not None:
            object.__setattr__(self, "distortion", tuple(self.distortion))
            if len(self.distortion) != 2 or not all(abs(each) <= _MAX_COEFFICIENT for each in self.distortion):
                raise SettingError(
                    f"--distortion takes K1,K2, each from -{_MAX_COEFFICIENT} to {_MAX_COEFFICIENT}, such as -0.35,0.19"
                )


def complete(pose: DronePose, size: tuple[int, int], overrides: CameraOverrides) -> tuple[DronePose, Lens]:
    """The pose then has a yaw, a pitch, and a height or an altitude. Otherwise `Unknown` names all that is missing."""
    pose = overridden(pose, overrides)
    missing = ["the camera's pitch (--pitch, where -90 is straight down)"] * (pose.pitch is None)
    missing += ["the camera's yaw (--yaw)"] * (pose.yaw is None)
    missing += ["the height above the ground (--height)"] * (pose.height is None and pose.altitude is None)
    cause = Cause.NO_POSE if missing else Cause.NO_BEARING
    try:
        lens = lens_of(pose, size, overrides)
    except Unknown as unknown:
        missing.append(unknown.detail)
    if missing:
        *others, last = missing
        raise Unknown(cause, f"the telemetry lacks {', '.join(others)}{' and ' * bool(others)}{last}")
    return pose, lens


def overridden(pose: DronePose, overrides: CameraOverrides) -> DronePose:
    if pose.roll and pose.yaw is not None and pose.pitch is not None:
        yaw, pitch, roll = map(float, upright(pose.yaw, pose.pitch, pose.roll))
        pose = pose._replace(yaw=yaw, pitch=pitch, roll=roll)
    given = {name: getattr(overrides, name) for name in ("pitch", "yaw", "height")}
    return pose._replace(**{name: value for name, value in given.items() if value is not None})


def lens_of(pose: DronePose, size: tuple[int, int], overrides: CameraOverrides) -> Lens:
    """A camera's photographs have the distortion of its video."""
    return _lens(size, pose.focal_length, pose.zoom, pose.model, overrides)


@lru_cache(maxsize=256)
def _lens(size: tuple[int, int], logged: float | None, zoom: float, model: str, overrides: CameraOverrides) -> Lens:
    focal_length = overrides.focal_length or logged
    known = known_lens(size, focal_length, "" if overrides.focal_length else model)
    if logged and zoom != 1 and not (known or overrides.focal_length or overrides.field_of_view):
        # Some cameras may count the digital zoom in. That shows only if what remains is a known lens.
        known = known_lens(size, logged / zoom, model)
        if not known:
            raise Unknown(
                Cause.NO_BEARING,
                f"the focal length with no zoom, as {logged:g} mm may include the zoom of {zoom:g} (--focal-length)",
            )
    k1, k2 = overrides.distortion or (known.distortion if known and not overrides.field_of_view else (0.0, 0.0))
    if overrides.field_of_view:
        corner = math.tan(math.radians(overrides.field_of_view) / 2)
        pixels = math.hypot(*size) / 2 / (corner * (1 + k1 * corner**2 + k2 * corner**4) or math.nan)
        if not pixels > 0:
            raise Unknown(Cause.NO_BEARING, "a distortion that is possible at that field of view (--distortion)")
    elif known:
        pixels = known.focal_pixels(size)
    elif focal_length:
        pixels = focal_pixels(size, focal_length)
    else:
        camera = f" of the {model[:40]}" if model else ""
        raise Unknown(Cause.NO_BEARING, f"the lens{camera} (--focal-length or --fov)")
    pixels *= zoom
    return Lens(size, (pixels, 0, (size[0] - 1) / 2, 0, pixels, (size[1] - 1) / 2, 0, 0, 1), (k1, k2, 0.0, 0.0))
