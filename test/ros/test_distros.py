"""Choosing a distribution with DISTRO."""

import os
import shutil
import subprocess

import pytest

from support import ROOT


def pins(name):
    lines = (ROOT / "requirements" / name).read_text().splitlines()
    return dict(line.replace("[fastrtps]", "").split("==") for line in lines if line.startswith("ros-"))


@pytest.mark.skipif("IR_TRACKING_WHEELS" not in os.environ, reason="runs on the wheels only")
def test_the_wheels_in_use_are_the_pinned_ones_of_the_chosen_distribution():
    from importlib.metadata import distributions

    is_jazzy = os.environ.get("IR_TRACKING_DISTRO") == "jazzy"
    installed = {one.name.replace("_", "-"): one.version for one in distributions()}
    expected = pins("ros-wheels-jazzy.txt" if is_jazzy else "ros-wheels.txt")
    assert {name: version for name, version in installed.items() if name.startswith("ros-")} == expected


@pytest.mark.parametrize(
    ("distro", "is_inside", "cause"),
    [("humble", False, "wheels of jazzy and kilted, and none of humble"), ("jazzy", True, "already has ROS 2 kilted")],
)
def test_a_distribution_that_cannot_be_had_is_refused(tmp_path, distro, is_inside, cause):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "Makefile", tmp_path)
    inside = {"IR_TRACKING_ROOT": str(tmp_path.resolve()), "IR_TRACKING_WHEELS": "kilted"} if is_inside else {}
    environment = {"PATH": os.environ["PATH"], **inside}
    done = subprocess.run(
        ["make", "demo", f"DISTRO={distro}"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode != 0
    assert cause in done.stderr
