import math

import numpy as np
import pytest

from ir_tracking.geometry.ground import first_hits
from support import seeds


def eastwards(profile, z, slope, max_range=1000.0):
    """The x at which a ray from x = 0 meets ground that is straight between these points."""
    xs, heights = np.transpose(profile)
    ray = np.array([[1, 0, slope]]) / math.hypot(1, slope)
    distances = first_hits(lambda at: np.interp(at[:, 0], xs, heights), np.array([[0, 0, z]]), ray, 1.0, max_range)
    return distances[0] * ray[0, 0]


def gap(start, end):
    return (start, 0), (start + 0.01, np.nan), (end - 0.01, np.nan), (end, 0)


RIDGE = (40, 0), (50, 30), (60, 0)


@pytest.mark.parametrize(
    ("profile", "z", "slope", "x"),
    [
        (RIDGE, 50, -0.5, 170 / 3.5),
        (RIDGE, 60, -0.5, 120),
        (RIDGE, 6, 0.2, 45),
        (RIDGE, 40, 0, np.nan),
        (RIDGE, -1, -0.5, np.nan),
        (RIDGE, 1000, -1, np.nan),
        (gap(10, 30), 50, -0.5, 100),
        (gap(-500, 30), 50, -0.5, 100),
        (gap(90, 110), 50, -0.5, np.nan),
        (gap(90, 5000), 50, -0.5, np.nan),
        (gap(40, 95), 10, -0.1, np.nan),
        ((*gap(10, 30.5)[:-1], (30.5, 45)), 50, -0.5, np.nan),
    ],
)
def test_the_first_crossing_counts_unless_unknown_ground_may_come_first(profile, z, slope, x):
    assert eastwards(profile, z, slope) == pytest.approx(x, abs=1e-3, nan_ok=True)


def test_rays_straight_down_and_up_none_at_all_and_broken_ones():
    def level(at):
        return np.full(len(at), 5.0)

    rays = np.array([[0, 0, -1], [0, 0, 1], [np.nan, 0, -1]])
    assert first_hits(level, np.array([0, 0, 45]), rays, 1, 100) == pytest.approx([40, np.nan, np.nan], nan_ok=True)
    assert first_hits(level, np.empty((0, 3)), np.empty((0, 3)), 1, 100).shape == (0,)
    with pytest.raises(ValueError, match="finite"):
        first_hits(level, rays, rays, 1, math.inf)


@pytest.mark.parametrize("rng", list(seeds(1)))
def test_hills_against_small_steps_along_each_ray(rng):
    def hills(at):
        return 12 * np.sin(at[..., 0] / 17) * np.cos(at[..., 1] / 23)

    origins, rays = rng.uniform((-50, -50, 15), (50, 50, 60), (9000, 3)), rng.normal((0, 0, -1), 0.6, (9000, 3))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    found, steps = first_hits(hills, origins, rays, 0.5, 200)[::90], np.arange(0, 200, 0.05)
    points = origins[::90, None] + rays[::90, None] * steps[:, None]
    is_under = points[..., 2] < hills(points)
    expected = np.where(is_under.any(axis=1), steps[is_under.argmax(axis=1)], np.nan)
    assert found == pytest.approx(expected, abs=0.051, nan_ok=True)
