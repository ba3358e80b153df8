# One target in one frame.

uint8 TRACKING=0  # the target is seen in this frame
uint8 COASTING=1  # it is not seen, and the box is a prediction
uint8 LOST=2      # it has not been seen for a while, and the box is a guess

uint32 id           # from 1, and never used twice while the node runs
string label        # given when the track started; empty when unknown
uint8 status
float64 confidence  # 0 to 1
Box box

# Motion of the box's centre in the image, in pixels a second; NaN when unknown.
float64 velocity_x  # positive to the right
float64 velocity_y  # positive downwards

# Direction of the box's centre from the optical axis, in radians; NaN when unknown.
float64 bearing_azimuth    # positive to the right
float64 bearing_elevation  # positive upwards

# Temperature in the box, in degrees Celsius; NaN when unknown.
float64 mean_temperature
float64 peak_temperature
