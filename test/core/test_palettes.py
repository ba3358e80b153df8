import cv2
import numpy as np
import pytest

from ir_tracking.core import Frame
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.imaging.contrast import to_display
from support import score_of, with_images


def painted(grey, name):
    return cv2.applyColorMap(grey, getattr(cv2, f"COLORMAP_{name}"))


@pytest.mark.parametrize("name", ["JET", "TURBO", "RAINBOW", "COOL"])
def test_a_palette_is_undone_even_after_compression(name):
    grey = cv2.resize(np.arange(256, dtype=np.uint8)[None], (512, 64))
    picture = cv2.imdecode(cv2.imencode(".jpg", painted(grey, name))[1], cv2.IMREAD_COLOR)
    assert np.abs(Frame(picture, PaletteWatch()).pixels - grey.astype(int)).mean() < 2.5


@pytest.mark.parametrize("name", ["INFERNO", "HOT", "BONE"])
def test_any_other_colours_become_their_brightness(name, clip):
    picture = painted(to_display(clip[0].image), name)
    np.testing.assert_array_equal(Frame(picture, PaletteWatch()).pixels, cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY))


def test_the_palette_holds_while_the_scene_fits_others_too_and_follows_a_change():
    watch, ramp = PaletteWatch(), np.arange(256, dtype=np.uint8).reshape(16, 16)
    Frame(painted(ramp, "RAINBOW"), watch)
    for _ in range(40):
        assert Frame(painted(ramp * 0 + 100, "RAINBOW"), watch).pixels.max() == pytest.approx(100, abs=3)
    assert [Frame(painted(ramp, "JET"), watch) for _ in range(30)][-1].pixels[4, 0] == pytest.approx(64, abs=3)


@pytest.mark.parametrize("name", ["JET", "RAINBOW", "HSV", "INFERNO", "HOT"])
def test_false_colour_is_tracked_as_well_as_grey(name, clip):
    grey = with_images(clip, to_display)
    assert (
        score_of("thermal", with_images(grey, lambda image: painted(image, name))).auc
        > score_of("thermal", grey).auc - 0.03
    )
