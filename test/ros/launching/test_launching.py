import pytest

from ir_tracking.ros.launching.arguments import parameter_files, tracker_parameters, transport_environment
from support import ROOT

ARGUMENTS = {"tracker": "", "seed": "3", "ps_l1.particles": "9", "source": "walk", "image": "lwir", "rate": ""}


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


def test_the_profile_is_set_under_the_name_that_fast_dds_reads_unless_the_user_has_one(tmp_path):
    environment, profile = {"AMENT_PREFIX_PATH": str(tmp_path)}, str(tmp_path / "config" / "fastdds.xml")
    assert transport_environment(tmp_path, environment) == {"FASTRTPS_DEFAULT_PROFILES_FILE": profile}
    (tmp_path / "share" / "fastdds" / "cmake").mkdir(parents=True)
    assert transport_environment(tmp_path, environment) == {"FASTDDS_DEFAULT_PROFILES_FILE": profile}
    assert transport_environment(tmp_path, {**environment, "FASTRTPS_DEFAULT_PROFILES_FILE": "mine.xml"}) == {}
