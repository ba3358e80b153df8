# Where all the tracks of one frame are. There is one of these for every TrackArray, with its tracks in the same order.

std_msgs/Header header  # the image's stamp, and the world's frame
Position[] positions
