import shutil
import subprocess
import sys

import pytest

from ir_tracking.core import SettingError
from ir_tracking.parameters.files import MAX_FILE_BYTES, read_for_running_node, read_parameters
from support import ROOT


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.yaml").write_text(text, encoding)
    return read_parameters(tmp_path / "mine.yaml", "ir_tracker")


@pytest.mark.parametrize("key", ["/**", "/*", "ir_tracker", "/ir_tracker", "/drone/ir_tracker", "/**/ir_tracker"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_values_are_found_under_any_key_that_names_the_node(tmp_path, key, encoding):
    text = f"{key}:\r\n  ros__parameters:\r\n    seed: 3\r\n    thermal: {{memory: 2.5}}\r\n    ivt.particles: 9\r\n"
    assert read(tmp_path, text, encoding) == {"seed": 3, "thermal.memory": 2.5, "ivt.particles": 9}


def test_the_nodes_name_wins_over_a_wildcard_and_other_nodes_are_passed_over(tmp_path):
    text = """
drone:
  ir_tracker: {ros__parameters: {seed: 1}}
  camera: {ros__parameters: {seed: 2, gain: 4}}
/**: {ros__parameters: {seed: 3, crop_top: 2}}
"""
    assert read(tmp_path, text) == {"seed": 1, "crop_top": 2}


@pytest.mark.parametrize(
    ("node", "seed"),
    [("/ir_tracker", 1), ("/left/ir_tracker", 2), ("/left/eye", 3), ("/a/b/ir_tracker", 4), ("/eye", 5)],
)
def test_a_running_node_takes_the_most_exact_key_that_ros_would_match(tmp_path, node, seed):
    keys = ["ir_tracker", "left/ir_tracker", "/left/*", "/**/ir_tracker", "/**"]
    text = "".join(f"{key}: {{ros__parameters: {{seed: {number}}}}}\n" for number, key in enumerate(keys, 1))
    (tmp_path / "mine.yaml").write_text(text)
    assert read_for_running_node(tmp_path / "mine.yaml", node) == {"seed": seed}


@pytest.mark.parametrize("name", ["2024-05-01", "12_30", "1:05"])
def test_what_ros_reads_as_text_stays_text(tmp_path, name):
    assert read(tmp_path, f"/**:\n  ros__parameters:\n    source: {name}") == {"source": name}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has nothing for ir_tracker"),
        ("seed: 3", "ros__parameters"),
        ("camera: {ros__parameters: {seed: 2}}", "has nothing for ir_tracker"),
        ("/**:\n\tros__parameters:", "line 2: found character"),
        ("/**: &all\n  ros__parameters: *all", "line 2: ROS reads no aliases"),
        ("/a/ir_tracker: {ros__parameters: {seed: 1}}\n/b/**: {ros__parameters: {seed: 2}}", "namespaces a and b"),
        ("\x01\x02", "is not YAML"),
        pytest.param("#" * (MAX_FILE_BYTES + 1), "too large", id="large"),
    ],
)
def test_a_file_that_cannot_be_used_gets_its_cause(tmp_path, text, message):
    with pytest.raises(SettingError, match=rf"mine\.yaml.*{message}"):
        read(tmp_path, text)


def test_pip_installs_every_file_that_the_command_line_reads(tmp_path):
    for name in ("ir_tracking", "config"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    flags = ["--target", "site", "--no-build-isolation", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([sys.executable, "-m", "pip", "install", ".", *flags], cwd=tmp_path, check=True)
    installed = tmp_path / "site" / "ir_tracking"
    sources = (file for file in (tmp_path / "ir_tracking").rglob("*") if file.is_file())
    assert [file for file in sources if not (installed / file.relative_to(tmp_path / "ir_tracking")).exists()] == []
    program = "from ir_tracking.parameters.files import find_files; print(*find_files('lepton', '--params'))"
    found = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path / "site", text=True)
    assert found.strip() == str(installed.resolve() / "config" / "lepton.yaml")
