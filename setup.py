"""For pip, with no ROS; pyproject.toml holds the metadata. colcon builds from CMakeLists.txt."""

from setuptools import setup

setup()
