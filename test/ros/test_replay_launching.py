from ir_tracking.ros.replay_launching import replay_parameters


def test_the_replay_gets_only_the_arguments_given_for_it():
    arguments = {"tracker": "", "seed": "3", "ps_l1.particles": "9", "source": "walk", "image": "lwir", "rate": ""}
    assert replay_parameters(arguments) == {"source": "walk", "start_tracker": "True"}


def test_a_given_box_replaces_the_first_label():
    assert replay_parameters({"initial_box": "1,2,3,4"}) == {"start_tracker": "False"}
