import numpy as np
import pytest

from ir_tracking import Box
from ir_tracking.trackers.particle_filter.particles import ParticleFilter
from ir_tracking.trackers.particle_filter.settings import ParticleSettings

BOX = Box(480, 480, 40, 40)


def make_filter(**values):
    settings = ParticleSettings(**values)
    return ParticleFilter(BOX, (1000, 1000), settings.particles, settings.noise, np.random.default_rng(0))


def test_the_noise_settings_are_standard_deviations():
    states = make_filter(
        particles=10000, position_noise=3, scale_noise=0.04, aspect_noise=0.03, skew_noise=0.01
    ).propagate()
    assert states[:, :2].std(axis=0) == pytest.approx([3, 3], rel=0.03)
    assert np.log(states[:, 2]).std() == pytest.approx(0.05, rel=0.03)
    assert np.log(states[:, 2] / states[:, 3]).std() == pytest.approx(0.03 * np.sqrt(2), rel=0.03)
    assert states[:, 4:].std(axis=0) == pytest.approx([0.01, 0.01], rel=0.03)


def test_a_step_in_patch_pixels_grows_with_the_box():
    states = make_filter(
        particles=10000, position_noise=1, position_unit="patch", patch_rows=10, patch_columns=10
    ).propagate()
    assert states[:, 0].std() == pytest.approx(4, rel=0.03)


def test_particles_stay_in_view_and_keep_an_area():
    particles = make_filter(position_noise=900, scale_noise=1)
    for _ in range(30):
        states = particles.propagate()
    assert states[:, :4].max() <= 1000
    assert states[:, :2].min() >= 0
    assert states[:, 2:4].min() >= 2


def test_resampling_copies_each_particle_by_its_weight():
    particles = make_filter(particles=8)
    states = particles.propagate()
    particles.resample(np.array([0, 0.5, 0, 0.25, 0.125, 0, 0.125, 0]))
    np.testing.assert_array_equal(particles.states, states[[1, 1, 1, 1, 3, 3, 4, 6]])
