"""The files around the code."""

import re
import runpy
import shutil
import subprocess
from xml.etree import ElementTree

import ir_tracking
from support import ROOT


def test_generated_files_are_current():
    files = runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))["generated_files"]()
    stale = [str(path.relative_to(ROOT)) for path, text in files.items() if path.read_text("utf-8") != text]
    assert not stale, "run `make docs`"


def test_ros_and_pip_agree_on_the_version():
    assert ElementTree.parse(ROOT / "package.xml").findtext("version") == ir_tracking.__version__


def test_links_in_the_manual_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_missing_system_packages_are_named_with_the_command(tmp_path):
    for folder in ("scripts", "requirements"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    tools = tmp_path / "bin"
    tools.mkdir()
    for tool in ("bash", "cat", "cksum", "dirname", "flock", "make", "mkdir", "readlink", "rm", "touch"):
        (tools / tool).symlink_to(shutil.which(tool))
    done = subprocess.run(
        [tmp_path / "scripts/in-ros", "true"], env={"PATH": str(tools)}, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.endswith("sudo apt-get install cmake g++ python3 python3-venv python3-dev\n")
