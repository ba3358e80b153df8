"""The commands and programs of the README and the guides, run as they are printed."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import cv2
import pytest

from support import COMMAND, ROOT, blocks_of, run_command


@pytest.mark.parametrize(
    ("page", "output"),
    [("README.md", "tracking"), ("docs/architecture.md", "1 person tracking"), ("docs/guides/new_detector.md", "(")],
)
def test_python(page, output, clip, capsys):
    for block in blocks_of(page, "python"):
        exec(block, {"first_image": clip[0].image, "next_image": clip[1].image})
    assert output in capsys.readouterr().out


def test_the_readmes_command_line(tmp_path, clip):
    flight = cv2.VideoWriter(str(tmp_path / "flight.mp4"), cv2.VideoWriter.fourcc(*"mp4v"), 30, (160, 120), False)
    for sample in clip:
        flight.write(cv2.convertScaleAbs(sample.image, alpha=0.5, beta=-3850))
    flight.release()
    lines = [line for block in blocks_of("README.md", "sh") for line in block.splitlines()]
    for _, *words in (shlex.split(line, comments=True) for line in lines if line.startswith("ir-tracking ")):
        first_second = ["--end", "1s"] * (words[0] == "track")  # `test_demo.py` runs the whole scene
        done = run_command(*words, *first_second, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    assert {"tracks.csv", "out.mp4", "survey.html", "evaluation"} <= {file.name for file in tmp_path.iterdir()}
    assert (tmp_path / "survey/finds.gpx").read_text().count("<wpt ") == 6


@pytest.fixture
def run(tmp_path):
    """Where the examples are, and what is installed into `site` is found."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join([str(tmp_path / "site"), os.environ.get("PYTHONPATH", "")])

    def run(*words):
        environment = {**os.environ, "PYTHONPATH": path}
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def install_and_track(run, guide):
    install, track = map(shlex.split, blocks_of(f"docs/guides/{guide}.md", "sh")[0].splitlines())
    run(sys.executable, "-m", *install, "--target", "site", "--no-build-isolation", "--no-index")
    return run(*COMMAND, *track[1:])


def test_a_detector_from_an_outside_package_installs_and_finds_the_walkers(run):
    assert re.findall(r"Track \d \((\w+)\)", install_and_track(run, "new_detector")) == ["walker"] * 3


def test_a_tracker_from_an_outside_package_installs_runs_and_keeps_the_contract(run):
    assert int(re.search(r"on the target in (\d+) of", install_and_track(run, "new_tracker"))[1]) > 100
    suites = ROOT / "test/trackers/test_contract.py", ROOT / "test/trackers/test_properties.py"
    assert " passed" in run(sys.executable, "-m", "pytest", "-q", "-k", "template", *suites)
