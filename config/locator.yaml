# The parameters of locator_node, at their defaults. `make docs` writes this file, so edit a copy:
#   ros2 launch ir_tracking tracker.launch.py locate:=true params_file:=my_locator.yaml
/**:
  ros__parameters:
    # Where the camera's pose comes from: TF, or the `pose` topic. Takes one of tf, topic.
    pose_source: "tf"
    # The frame of the positions, with z up. Poses from a topic bring their own, unless they are `ned`. Takes
    # text.
    world_frame: "map"
    # With TF, the camera's optical frame, or the frame that it is mounted on; empty for the images' `frame_id`.
    # Takes text.
    camera_frame: ""
    # With a topic, `ned` reads poses as north, east, down, of a body whose axes are forward, right, down. Poses
    # whose `frame_id` ends in `_ned` are always read so. Takes one of enu, ned.
    pose_axes: "enu"
    # How to read a TF frame such as `gimbal_0`. `heading` and `north` take its attitude from the horizon, as
    # MAVROS sends it, with the yaw from the vehicle's heading or from north. `parent` takes it as any other
    # frame, and so does `auto`, but with a warning. Takes one of auto, parent, heading, north.
    gimbal_attitude: "auto"
    # The camera's roll, pitch and yaw on the vehicle, in degrees: `[0, 0, 0]` looks forward, and `[0, 90, 0]`
    # straight down. With no mount, the pose is that of the camera's optical frame. Takes a list of numbers.
    # mount_angles: [0, 90, 0]
    # How far the camera is forward, left and up from the vehicle's origin, in metres. Takes a list of numbers.
    # mount_offset: [0.1, 0.0, -0.05]
    # The z of the ground in the world frame, in metres. With a `terrain`, see `terrain_reference`. Takes a number
    # from -100000.0 to 100000.0.
    ground_height: 0.0
    # A target's height in metres. The centre of its box is half of that above the ground, and for a camera near
    # the ground the height of its box gives the range. Takes a number from 0 to 1000.
    target_height: 0.0
    # Latitude, longitude and altitude of the world frame's origin; empty to work them out from `fix`. Takes a
    # list of numbers.
    # world_origin: [47.3977, 8.5456, 535.0]
    # `east` presumes that the world's x points east until the fixes show otherwise, and `unknown` gives no
    # latitude until they show its heading. `auto` is `east` unless the frame has `odom` in its name. Takes one of
    # auto, east, unknown.
    world_heading: "auto"
    # Seconds by which an image's stamp is later than its exposure. Takes a number from -10 to 10.
    image_delay: 0.0
    # The longest time between two poses that is interpolated, in seconds. Takes a number above 0 and at most
    # 3600.
    max_pose_gap: 0.5
    # Metres from the camera beyond which a position is unknown. Takes a number above 0.
    max_range: 2000.0
    # Seconds of positions to which a velocity is fitted. Takes a number from 0.1 to 60.
    velocity_window: 2.0
    # Standard deviation of the camera's position along each axis, in metres. Takes a number from 0 to 1000.
    position_sigma: 0.5
    # Standard deviation of the camera's roll and of its pitch, in degrees. Takes a number from 0 to 30.
    tilt_sigma: 1.0
    # Standard deviation of the camera's heading, in degrees. Takes a number from 0 to 90.
    heading_sigma: 2.0
    # Standard deviation of a track's bearing in the camera, in degrees. Takes a number above 0 and at most 30.
    bearing_sigma: 0.1
    # Standard deviation of the real ground about `ground_height` or the `terrain`, in metres. Takes a number from
    # 0 to 1000.
    ground_sigma: 0.5
    # Where a pose's message has a variance above 0 for an axis, use that in place of the sigma. Takes true or
    # false.
    use_pose_covariance: true
    # A terrain model's GeoTIFF; empty for level ground. It needs latitude and longitude, and rasterio. Takes
    # text.
    terrain: ""
    # What `ground_height` is the z of, with a `terrain`: the ground at the world's `origin`, which is usually the
    # take-off point, or the model's `datum`, where its height is 0. Takes one of origin, datum.
    terrain_reference: "origin"
    # Seconds that a frame's tracks may wait for a pose that is stamped after them. Takes a number from 0 to 10.
    pose_wait: 0.5
