import pytest

from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.ros.launching import nodes
from ir_tracking.ros.launching.arguments import launch_arguments, misspelt, parameter_files, tracker_parameters
from support import ROOT

ARGUMENTS = {
    "tracker": "",
    "seed": "3",
    "ps_l1.particles": "9",
    "source": "walk",
    "image": "lwir",
    "rate": "",
    "camera.rate": "9",
}


def test_the_tracker_gets_only_the_arguments_given_for_it():
    assert tracker_parameters(ARGUMENTS) == {"seed": "3", "ps_l1.particles": "9"}


def test_parameter_files_are_paths_or_shipped_names(tmp_path):
    mine = tmp_path / "dawn, dusk.yaml"
    mine.touch()
    shipped = [str(ROOT / "config" / name) for name in ("boson.yaml", "aerial.yaml")]
    assert parameter_files({"params_file": "boson, aerial.yaml"}, ROOT) == shipped
    assert parameter_files({"params_file": str(mine)}, ROOT) == [str(mine)]
    with pytest.raises(ValueError, match=r"gone\.yaml does not exist.*lepton"):
        parameter_files({"params_file": str(tmp_path / "gone.yaml")}, ROOT)


@pytest.mark.parametrize(
    ("pushed", "own", "expected"),
    [
        ("", "", ""),
        ("", "/", ""),
        ("", "left", "/left"),
        ("/drone", "", "/drone"),
        ("/drone", "drone", "/drone"),
        ("/fleet/drone", "drone/", "/fleet/drone"),
        ("/drone", "one", "/drone/one"),
        ("/drone", "/left", "/left"),
    ],
)
def test_the_namespace_is_applied_once(pushed, own, expected):
    assert nodes.namespace({"ros_namespace": pushed, "namespace": own}) == expected


@pytest.mark.parametrize(
    ("prefix", "name", "advice"),
    [
        ("", "drop_afer", "did you mean drop_after?"),
        ("", "thermall.memory", "did you mean thermal.memory?"),
        ("", "memory", "did you mean thermal.memory?"),
        ("", "ir_tracking.image", "did you mean image?"),
        ("", "zzz", "--show-args lists them"),
        ("ir_tracking.", "ir_tracking.imge", "did you mean ir_tracking.image?"),
        ("ir_tracking.", "image", "did you mean ir_tracking.image?"),
    ],
)
def test_a_misspelt_argument_gets_the_nearest_name(prefix, name, advice):
    names = [name, f"{prefix}seed", f"{prefix}ivt.particles", "launch-prefix"]
    warnings = misspelt(names, launch_arguments(TrackerNodeSettings), prefix)
    assert list(warnings) == [f"{name} is not a launch argument; {advice}"]


def test_the_running_node_has_the_arguments_then_the_later_file_then_the_parents_values(robot):
    first, second, merged = (robot.folder / f"{name}.yaml" for name in ("first", "second", "merged"))
    first.write_text(
        f"{robot.namespace}/ir_tracker:\n  ros__parameters: {{drop_after: 1, min_size: 1, seed: 1, crop_top: 1}}"
    )
    second.write_text("/**:\n  ros__parameters: {min_size: 2.5, seed: '2', ignore_regions: [1, 2.5, 3, 4]}")
    arguments = {"namespace": robot.namespace, "params_file": f"{first},{second}", "drop_after": "5", "classes": "1e3"}
    merged.write_text(nodes.parameter_file_text(nodes.parameters(arguments, nodes.TRACKER, tracker_parameters)))
    robot.run("tracker_node", "drop_after:=9", "max_targets:=9", flags=["--params-file", merged])
    names = ("drop_after", "min_size", "seed", "crop_top", "ignore_regions", "classes", "max_targets")
    assert robot.parameters(*names) == [5, 2.5, 2, 1, [1, 2.5, 3, 4], "1e3", 9]
