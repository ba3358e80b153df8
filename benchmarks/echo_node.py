"""The least that a Python node can do: an empty answer to each image. Its latency is ROS's own."""

from contextlib import suppress

import rclpy
from ir_tracking.msg import TrackArray
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Image

if __name__ == "__main__":
    rclpy.init()
    node = Node("ir_tracker")
    answers = node.create_publisher(TrackArray, "~/tracks", 100)
    node.create_subscription(
        Image, "image", lambda image: answers.publish(TrackArray(header=image.header)), qos_profile_sensor_data
    )
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
