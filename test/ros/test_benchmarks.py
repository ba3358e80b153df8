"""The node's benchmarks in a short form. Their times are not judged here."""

import re
import subprocess
import sys

from support import ROOT


def test_a_short_soak_answers_every_frame_and_ends_on_its_target(ros):
    words = [sys.executable, "-m", "benchmarks.soak", "--rounds", "3", "--frames", "150"]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "450 frames answered" in done.stdout) == (0, True), done.stderr
    placed, boxes = map(int, re.search(r"placed (\d+) of (\d+)", done.stdout).groups())
    assert placed > 0.7 * boxes
