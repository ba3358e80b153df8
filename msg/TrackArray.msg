# All the tracks in one frame. There is one of these for every frame handled, even with no tracks.

std_msgs/Header header  # the image's own
Track[] tracks
