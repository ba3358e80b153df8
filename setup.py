"""For pip, with no ROS; pyproject.toml holds the metadata. colcon builds from CMakeLists.txt."""

from setuptools import find_packages, setup

# config/ goes inside the package, where `--params NAME` looks.
setup(
    packages=[*find_packages(include=["ir_tracking*"]), "ir_tracking.config"],
    package_dir={"ir_tracking.config": "config"},
)
