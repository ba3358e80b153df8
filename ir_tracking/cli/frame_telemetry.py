"""What `frame` says of the drone and its camera."""

from __future__ import annotations

from collections.abc import Iterator

from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.unknown import Unknown
from ir_tracking.sources.telemetry.camera import CameraOverrides, complete, lens_of, overridden

_COARSE = 2.0  # metres between two positions


def describe_telemetry(
    name: str, pose: DronePose | None, size: tuple[int, int], overrides: CameraOverrides
) -> Iterator[str]:
    if pose is None:
        yield f"Drone:  no position was logged for this frame in {name}"
        return
    pose = overridden(pose, overrides)
    coarseness = f", logged in steps of {pose.position_step:.0f} m" * (pose.position_step > _COARSE)
    yield f"Drone:  {pose.latitude:.6f}, {pose.longitude:.6f} (latitude, longitude{coarseness})"
    yield f"Log:    {name}"
    if pose.clock:
        yield f"Clock:  {pose.clock:%Y-%m-%d %H:%M:%S}"
    base = "the take-off point" if overrides.height is None else "the ground"
    yield f"Height: {_known(pose.height, f' m above {base}')}; altitude {_known(pose.altitude, ' m')}"
    yield f"Camera: yaw {_known(pose.yaw)}, pitch {_known(pose.pitch)}, roll {_known(pose.roll)} (degrees)"
    try:
        yield f"Lens:   {_optics(lens_of(pose, size, overrides), pose.zoom)}"
    except Unknown:
        yield "Lens:   unknown"
    try:
        complete(pose, size, overrides)
    except Unknown as unknown:
        yield f"Targets get no place, because {unknown.detail}."


def _known(value: float | None, unit: str = "") -> str:
    return "unknown" if value is None else f"{round(value, 1) + 0:.1f}{unit}"


def _optics(lens: Lens, zoom: float) -> str:
    k1, k2 = lens.distortion[:2]
    zoomed = f" with a digital zoom of {zoom:g}" * (zoom != 1)
    return f"focal length {lens.matrix[0]:.0f} px{zoomed}; " + (
        f"k1 {k1:g}, k2 {k2:g}" if k1 or k2 else "no distortion"
    )
