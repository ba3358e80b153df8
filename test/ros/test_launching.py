import pytest

from ir_tracking.ros.launching import parameter_files, replay_parameters, tracker_parameters, transport_environment

ARGUMENTS = {"tracker": "", "seed": "3", "ps_l1.particles": "9", "source": "walk", "image": "lwir", "rate": ""}


def test_each_node_gets_only_the_arguments_given_for_it():
    assert tracker_parameters(ARGUMENTS) == {"seed": "3", "ps_l1.particles": "9"}
    assert replay_parameters(ARGUMENTS) == {"source": "walk", "start_tracker": "True"}


def test_a_given_box_replaces_the_first_label():
    assert replay_parameters({"initial_box": "1,2,3,4"}) == {"start_tracker": "False"}


def test_a_missing_parameter_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"gone\.yaml does not exist"):
        parameter_files({"params_file": str(tmp_path / "gone.yaml")})


def test_the_profile_is_set_under_the_name_that_fast_dds_reads_unless_the_user_has_one(tmp_path):
    environment, profile = {"AMENT_PREFIX_PATH": str(tmp_path)}, str(tmp_path / "config" / "fastdds.xml")
    assert transport_environment(tmp_path, environment) == {"FASTRTPS_DEFAULT_PROFILES_FILE": profile}
    (tmp_path / "share" / "fastdds" / "cmake").mkdir(parents=True)
    assert transport_environment(tmp_path, environment) == {"FASTDDS_DEFAULT_PROFILES_FILE": profile}
    assert transport_environment(tmp_path, {**environment, "FASTRTPS_DEFAULT_PROFILES_FILE": "mine.xml"}) == {}
