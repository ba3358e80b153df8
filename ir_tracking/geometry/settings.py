"""What the locator must be told: where poses come from, how the camera is mounted, and how good it all is."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import SettingError, Settings, setting

_NONE: tuple[float, ...] = ()
_TRIPLES = {
    "mount_angles": "roll, pitch and yaw",
    "mount_offset": "x, y and z",
    "world_origin": "latitude, longitude and altitude",
}


@dataclass(frozen=True)
class LocatorSettings(Settings):
    pose_source: str = setting(
        "tf", "Where the camera's pose comes from: TF, or the `pose` topic.", choices=("tf", "topic")
    )
    world_frame: str = setting(
        "map", "The frame of the positions, with z up. Poses from a topic bring their own, unless they are `ned`."
    )
    camera_frame: str = setting(
        "", "With TF, the camera's optical frame, or the frame that it is mounted on; empty for the images' `frame_id`."
    )
    pose_axes: str = setting(
        "enu",
        "With a topic, `ned` reads poses as north, east, down, of a body whose axes are forward, right, down. "
        "Poses whose `frame_id` ends in `_ned` are always read so.",
        choices=("enu", "ned"),
    )
    gimbal_attitude: str = setting(
        "auto",
        "How to read a TF frame such as `gimbal_0`. `heading` and `north` take its attitude from the horizon, as "
        "MAVROS sends it, with the yaw from the vehicle's heading or from north. `parent` takes it as any other "
        "frame, and so does `auto`, but with a warning.",
        choices=("auto", "parent", "heading", "north"),
    )
    mount_angles: tuple[float, ...] = setting(
        _NONE,
        "The camera's roll, pitch and yaw on the vehicle, in degrees: `[0, 0, 0]` looks forward, and "
        "`[0, 90, 0]` straight down. With no mount, the pose is that of the camera's optical frame.",
    )
    mount_offset: tuple[float, ...] = setting(
        _NONE, "How far the camera is forward, left and up from the vehicle's origin, in metres."
    )
    ground_height: float = setting(
        0.0,
        "The z of the ground in the world frame, in metres. With a `terrain`, see `terrain_reference`.",
        at_least=-1e5,
        at_most=1e5,
    )
    target_height: float = setting(
        0.0,
        "A target's height in metres. The centre of its box is half of that above the ground, and for a camera "
        "near the ground the height of its box gives the range.",
        at_least=0,
        at_most=1000,
    )
    world_origin: tuple[float, ...] = setting(
        _NONE, "Latitude, longitude and altitude of the world frame's origin; empty to work them out from `fix`."
    )
    world_heading: str = setting(
        "auto",
        "`east` presumes that the world's x points east until the fixes show otherwise, and `unknown` gives no "
        "latitude until they show its heading. `auto` is `east` unless the frame has `odom` in its name.",
        choices=("auto", "east", "unknown"),
    )
    image_delay: float = setting(
        0.0, "Seconds by which an image's stamp is later than its exposure.", at_least=-10, at_most=10
    )
    max_pose_gap: float = setting(
        0.5, "The longest time between two poses that is interpolated, in seconds.", above=0, at_most=3600
    )
    max_range: float = setting(2000.0, "Metres from the camera beyond which a position is unknown.", above=0)
    velocity_window: float = setting(
        2.0, "Seconds of positions to which a velocity is fitted.", at_least=0.1, at_most=60
    )
    position_sigma: float = setting(
        0.5, "Standard deviation of the camera's position along each axis, in metres.", at_least=0, at_most=1000
    )
    tilt_sigma: float = setting(
        1.0, "Standard deviation of the camera's roll and of its pitch, in degrees.", at_least=0, at_most=30
    )
    heading_sigma: float = setting(
        2.0, "Standard deviation of the camera's heading, in degrees.", at_least=0, at_most=90
    )
    bearing_sigma: float = setting(
        0.1, "Standard deviation of a track's bearing in the camera, in degrees.", above=0, at_most=30
    )
    ground_sigma: float = setting(
        0.5,
        "Standard deviation of the real ground about `ground_height` or the `terrain`, in metres.",
        at_least=0,
        at_most=1000,
    )

    use_pose_covariance: bool = setting(
        True, "Where a pose's message has a variance above 0 for an axis, use that in place of the sigma."
    )
    terrain: str = setting(
        "", "A terrain model's GeoTIFF; empty for level ground. It needs latitude and longitude, and rasterio."
    )
    terrain_reference: str = setting(
        "origin",
        "What `ground_height` is the z of, with a `terrain`: the ground at the world's `origin`, which is usually the "
        "take-off point, or the model's `datum`, where its height is 0.",
        choices=("origin", "datum"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, meaning in _TRIPLES.items():
            if len(getattr(self, name)) not in (0, 3):
                raise SettingError(f"{name} takes three numbers ({meaning}), not {len(getattr(self, name))}")
        if self.world_origin and not (abs(self.world_origin[0]) <= 90 and abs(self.world_origin[1]) <= 180):
            raise SettingError("world_origin must begin with a latitude within 90 degrees and a longitude within 180")
        if self.mount_offset and not self.mount_angles:
            raise SettingError("mount_offset needs mount_angles too; give [0, 0, 0] for a camera that looks forward")
        if self.gimbal_attitude in ("heading", "north") and self.pose_source != "tf":
            raise SettingError("gimbal_attitude is for a gimbal's frame in TF; set pose_source to tf")
        if self.pose_axes == "ned" and self.pose_source == "tf":
            raise SettingError(
                "pose_axes is for poses from a topic; set pose_source to topic, or a world_frame with z up"
            )
