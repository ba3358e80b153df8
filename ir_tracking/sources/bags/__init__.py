"""ROS 2 and ROS 1 bags, read without ROS. `rosbags` is imported only once a bag is opened."""

from ir_tracking.sources.bags.footage import has_recorded_labels, open_bag
from ir_tracking.sources.bags.parts import bag_files, is_bag

__all__ = ["bag_files", "has_recorded_labels", "is_bag", "open_bag"]
