"""A program written against a release keeps working: no line of stored/surface.txt may stop being true."""

import argparse
import inspect
import re
from importlib import import_module

import pytest

from ir_tracking.cli import convert, evaluate, frame, survey, track
from ir_tracking.parameters.locator import LocatorNodeSettings
from ir_tracking.parameters.mavlink import MavlinkNodeSettings
from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.ros.launching.arguments import launch_arguments
from ir_tracking.ros.replay.settings import ReplayNodeSettings
from ir_tracking.trackers.registry import BUILT_IN, tracker_class
from support import ROOT, assert_surface


def signature(name, function):
    """A line for each parameter, so that only a further optional one at the end changes none."""
    parameters = [item for item in inspect.signature(function).parameters.values() if item.name != "self"]
    required = [item.name for item in parameters if item.default is item.empty and "VAR" not in item.kind.name]
    yield f"{name}({', '.join(required)})"
    for place, item in enumerate(parameters):
        if item.name not in required:
            yield f"{name} takes {item.name}" + (f" at {place}" if item.kind is item.POSITIONAL_OR_KEYWORD else "")


def members(name, owner):
    inherited = {*dir(tuple), *dir(str), *dir(Exception)} if issubclass(owner, (tuple, str, Exception)) else set()
    fields = {key for ancestor in owner.__mro__ for key in inspect.get_annotations(ancestor)}
    for key in {*dir(owner), *fields} - inherited:
        if not key.startswith("_"):
            member = getattr(owner, key, None)
            yield from signature(f"{name}.{key}", member) if inspect.isroutine(member) else [f"{name}.{key}"]


PACKAGES = [
    "ir_tracking",
    "ir_tracking.core",
    "ir_tracking.detectors",
    "ir_tracking.pipeline",
    "ir_tracking.runner",
    "ir_tracking.runner.survey",
    "ir_tracking.sources",
]
IN_THE_MANUAL = {
    "ir_tracking.outputs": ["read_tracks"],
    "ir_tracking.evaluation.results": ["read_results"],
    "ir_tracking.evaluation.scene_measures": ["score_scene"],
    "ir_tracking.imaging.camera_motion": ["CameraWatch", "CameraChange"],
    "ir_tracking.outputs.finds.report": ["Individual", "Position", "SurveyReport"],
    "ir_tracking.process": ["run"],
}


def python():
    for path in [*PACKAGES, *IN_THE_MANUAL]:
        module = import_module(path)
        for key in IN_THE_MANUAL.get(path) or module.__all__:
            name, thing = f"{module.__name__}.{key}", getattr(module, key)
            is_ours = getattr(thing, "__module__", "").startswith("ir_tracking")
            if not is_ours or (inspect.isclass(thing) and issubclass(thing, (str, Exception))):
                yield name
            else:
                yield from signature(name, thing)
            if is_ours and inspect.isclass(thing):
                yield from members(name, thing)


def command():
    commands = argparse.ArgumentParser().add_subparsers()
    for module in (track, frame, evaluate, convert, survey):
        module.add_parser(commands.add_parser)
    for name, parser in commands.choices.items():
        yield " ".join([name, *(action.metavar or action.dest for action in parser._actions if action.required)])
        yield from (f"{name} {flag}" for action in parser._actions for flag in action.option_strings)


def setting():
    classes = {
        "tracker_node": TrackerNodeSettings,
        "replay_node": ReplayNodeSettings,
        "locator_node": LocatorNodeSettings,
        "mavlink_node": MavlinkNodeSettings,
    }
    for owner, kind in (classes | {name: tracker_class(name).settings_class for name in BUILT_IN}).items():
        for name, item in kind.declarations().items():
            yield from (f"{owner} {name} {value}" for value in item.choices or [type(item.default).__name__])


def launch():
    yield from (f"tracker {name}" for name in launch_arguments(TrackerNodeSettings))
    yield from (f"replay {name}" for name in launch_arguments(ReplayNodeSettings, TrackerNodeSettings))


def message():
    for file in [*ROOT.glob("msg/*"), *ROOT.glob("srv/*")]:
        lines = (" ".join(line.split()) for line in re.sub("#.*", "", file.read_text()).splitlines())
        yield f"{file.name} {'; '.join(filter(None, lines))}"


@pytest.mark.parametrize("kind", [python, command, setting, launch, message])
def test_nothing_public_has_gone_or_changed(kind):
    assert_surface(kind.__name__, kind())


@pytest.mark.parametrize("name", (ROOT / "test/stored/modules.txt").read_text().split())
def test_a_module_that_a_release_named_still_imports(name):
    try:
        import_module(name)
    except ImportError as error:
        lacks_ros = error.name == "ir_tracking.msg" or not error.name.startswith("ir_tracking")
        if not (name.startswith("ir_tracking.ros.") and lacks_ros):
            raise
        pytest.skip(f"it needs {error.name}")
