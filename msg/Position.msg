# Where one track is on the ground. The frame is that of the PositionArray's header, and its z axis points up.

uint8 TRACKING=0  # the target is seen in this frame
uint8 COASTING=1  # it is not seen, and the position is a prediction
uint8 LOST=2      # it has not been seen for a while, and the position is unknown

# As in the Track.
uint32 id
string label              # empty when unknown
uint8 status
float64 confidence        # 0 to 1
float64 mean_temperature  # degrees Celsius; NaN when unknown
float64 peak_temperature  # degrees Celsius; NaN when unknown

# Why the position is unknown, for people to read; empty when it is known.
string unknown_reason

# The point on the ground under the target.
geometry_msgs/Point position    # metres; NaN when unknown
float64[9] position_covariance  # square metres, of x, y and z, by rows; NaN when unknown
float64 range                   # metres from the camera to the target's centre; NaN when unknown

# Its motion over the ground.
geometry_msgs/Vector3 velocity  # metres a second; NaN when unknown
float64[9] velocity_covariance  # (metres a second) squared, of x, y and z, by rows; NaN when unknown

# The same point on the WGS 84 ellipsoid, as in sensor_msgs/NavSatFix.
float64 latitude   # degrees, positive to the north; NaN when unknown
float64 longitude  # degrees, positive to the east; NaN when unknown
float64 altitude   # metres above the ellipsoid; NaN when unknown
