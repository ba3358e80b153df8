"""tracker_node's parameters and their files, free of ROS, so that the command line takes the same ones."""
