import os
import subprocess
import sys

import pytest

from ir_tracking import create_tracker
from support import ROOT


@pytest.mark.parametrize("name", ["ps_11", "", None, ["ps_l1"]])
def test_a_wrong_name_lists_the_right_ones(name):
    with pytest.raises(ValueError, match=r"unknown.*ps_l1"):
        create_tracker(name)


def test_another_package_adds_a_tracker_and_a_broken_one_spoils_no_other(tmp_path):
    (tmp_path / "outside.py").write_text(
        "from ir_tracking.trackers.ps_l1 import PsL1Tracker\nclass Mine(PsL1Tracker): ..."
    )
    metadata = tmp_path / "outside-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: outside\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[ir_tracking.trackers]\nmine = outside:Mine\nbroken = nowhere:Gone\n")
    program = "from ir_tracking import *; print(type(create_tracker('mine')).__name__); create_tracker('broken')"
    path = os.pathsep.join([str(tmp_path), str(ROOT), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run(
        [sys.executable, "-c", program], env={**os.environ, "PYTHONPATH": path}, capture_output=True, text=True
    )
    assert done.stdout == "Mine\n"
    assert "tracker 'broken' cannot be loaded from nowhere:Gone" in done.stderr
