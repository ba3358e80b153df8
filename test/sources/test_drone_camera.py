import math

import pytest

from ir_tracking.core import SettingError
from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.unknown import Unknown
from ir_tracking.sources.telemetry.camera import CameraOverrides, complete

POSE, SIZE = DronePose(47.5, -8.25, 45.0, None, 10.0, -50.0), (640, 512)


@pytest.mark.parametrize(
    ("logged", "size", "overrides", "pixels", "k1"),
    [
        ({"focal_length": 40}, SIZE, {}, 758, -0.35),
        ({"focal_length": 58, "zoom": 2}, SIZE, {}, 2250, 0),
        ({"focal_length": 52.7}, (1280, 1024), {}, 2000, 0),
        ({"focal_length": 80, "zoom": 2}, SIZE, {}, 1516, -0.35),
        ({"focal_length": 24}, (1920, 1080), {}, 1222, 0),
        ({"model": "MAVIC2-ENTERPRISE-ADVANCED"}, SIZE, {}, 758, -0.35),
        ({"model": "XT709", "focal_length": 13}, SIZE, {}, 1083, 0),
        ({"model": "XL715", "focal_length": 40}, SIZE, {}, 758, 0),
        ({"model": "M3T", "focal_length": 40}, SIZE, {"focal_length": 15}, 284, 0),
        ({"focal_length": 40}, SIZE, {"distortion": (0, 0)}, 758, 0),
        ({"focal_length": 40}, SIZE, {"field_of_view": 90}, math.hypot(*SIZE) / 2, 0),
    ],
)
def test_the_lens_comes_from_the_log_the_model_or_the_user(logged, size, overrides, pixels, k1):
    _, lens = complete(POSE._replace(**logged), size, CameraOverrides(**overrides))
    assert (lens.matrix[0], lens.distortion[0]) == (pytest.approx(pixels, abs=1), k1)


def test_all_that_is_missing_is_named_with_its_flag_which_then_supplies_it():
    with pytest.raises(Unknown, match=r"--pitch.*--yaw.*--height.*--focal-length or --fov"):
        complete(DronePose(47.5, -8.25), SIZE, CameraOverrides())
    pose, _ = complete(DronePose(47.5, -8.25), SIZE, CameraOverrides(40, pitch=-50, yaw=10, height=45))
    assert pose == POSE


def test_an_unknown_lens_that_may_include_the_zoom_is_not_guessed():
    with pytest.raises(Unknown, match="may include the zoom of 2"):
        complete(POSE._replace(focal_length=70, zoom=2), SIZE, CameraOverrides())


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"focal_length": 9.1}, "35 mm equivalent"),
        ({"pitch": 90}, "-90 is straight down"),
        ({"height": math.nan}, "--height"),
        ({"focal_length": 40, "field_of_view": 60}, "give one of them"),
        ({"distortion": (9, 0)}, "K1,K2"),
    ],
)
def test_an_override_that_cannot_be_is_refused(overrides, words):
    with pytest.raises(SettingError, match=words):
        CameraOverrides(**overrides)
