import numpy as np
import pytest

from ir_tracking import create_tracker
from ir_tracking.trackers.particle_filter.templates import TemplateSet
from ir_tracking.trackers.ps_l1 import fuse_codes
from support import follow


def test_a_template_votes_by_its_error():
    codes, errors = np.array([[0.6, 0.2, 0.0], [0.0, 0.0, 0.8]]), np.array([0.1, 0.1 + np.log(2) / 4])
    assert fuse_codes(codes, errors, sharpness=4) == pytest.approx([1 / 2, 1 / 6, 1 / 3])


def test_the_paper_preset_has_the_printed_values():
    paper = create_tracker("ps_l1", preset="paper").settings
    assert (paper.patch_shape, paper.templates, paper.particles, paper.update_angle) == ((10, 10), 10, 400, 40)
    assert (paper.aspect_noise, paper.skew_noise, paper.position_noise) == (0.03, 0.0005, 1)
    assert (paper.margin, paper.taper, paper.scale_noise, paper.update_when) == (0, 0, 0, "any")


def test_the_seed_matters(clip):
    assert follow("ps_l1", clip[:3], seed=1) != follow("ps_l1", clip[:3], seed=2)


def at_angles(*degrees):
    return np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


@pytest.mark.parametrize(
    ("when", "fixed", "before", "after"),
    [
        ("any", 0, (10, 39, 20), (10, 39, 20)),
        ("any", 0, (70, 10, 50), (0, 10, 50)),
        ("any", 1, (70, 10, 50), (70, 10, 0)),
        ("all", 0, (70, 10, 50), (70, 10, 50)),
        ("all", 0, (45, 60, 50), (45, 0, 50)),
    ],
)
def test_the_farthest_template_is_replaced_past_the_angle(when, fixed, before, after):
    tracker = create_tracker("ps_l1", update_when=when, update_angle=40, template_rate=0)
    tracker._templates = TemplateSet(at_angles(*before), fixed)
    tracker._renew_templates(at_angles(0)[0])
    np.testing.assert_allclose(tracker._templates.matrix, at_angles(*after))
