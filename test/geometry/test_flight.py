"""Flights with no pictures: the ties and the targets' pixels are projected from the truth."""

import math

import cv2
import numpy as np
import pytest

from ir_tracking.geometry.drone_pose import DronePose
from ir_tracking.geometry.flight.coverage import distinct_views, footprints, times_in_view
from ir_tracking.geometry.flight.flight import Flight, Shot
from ir_tracking.geometry.flight.individuals import merge_traces
from ir_tracking.geometry.flight.ranging import range_stretch
from ir_tracking.geometry.flight.target import Trace
from ir_tracking.geometry.flight.view import LocalMap, view_of
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.terrain import open_terrain
from ir_tracking.imaging.ties import Tie

LENS = Lens((640, 512), (758, 0, 319.5, 0, 758, 255.5, 0, 0, 1), (-0.35, 0.19, 0, 0))
MAP = LocalMap(-41.75, 179.9995)  # every leg crosses the antimeridian
BLANK = cv2.imencode(".jpg", np.full((16, 20), 128, np.uint8))[1].tobytes()


def leg(north=0.0, way=1, start=0.0, speed=8.0, pitch=-60.0, seconds=12):
    """True shots, five a second, 60 m up, eastwards from x = 0 or back to it."""
    shots = []
    for time in np.arange(0, seconds, 0.2):
        east = speed * (time if way > 0 else seconds - time)
        pose = DronePose(*MAP.degrees(np.array([east, north])), 60.0, 500.0, 90.0 * way, pitch)
        shots.append(Shot(start + time, pose, LENS))
    return shots


def true_view(shot):
    return view_of(shot.pose, 60.0, LENS, shot.time, MAP)


def seen(shot, points):
    pixels = true_view(shot).pixels(np.reshape(points, (-1, 3)).astype(float))
    return np.where(((pixels > 0) & (pixels < LENS.size)).all(axis=1, keepdims=True), pixels, np.nan)


def ties_over(shots, height_at):
    places = np.random.default_rng(0).uniform((-40, -50), (200, 50), (600, 2))
    points = np.column_stack([places, height_at(*places.T)])
    for first in range(0, len(shots) - 8, 8):
        pixels = np.hstack([seen(shots[first], points), seen(shots[first + 8], points)])
        yield Tie(first, first + 8, pixels[np.isfinite(pixels).all(axis=1)], BLANK)


def logged(shots, yaw=0.0, moved=(0, 0), **changes):
    def pose_of(pose):
        latitude, longitude = MAP.degrees(MAP.metres(pose[:2]) + moved)
        return pose._replace(latitude=latitude, longitude=longitude, yaw=pose.yaw + yaw)._replace(**changes)

    return [shot._replace(pose=pose_of(shot.pose)) for shot in shots]


def trace_of(flight, shots, point, velocity=(0, 0, 0), footage="", kind="", most=30):
    pixels = np.vstack([seen(shot, np.add(point, np.multiply(velocity, shot.time))) for shot in shots])
    inside = np.flatnonzero(np.isfinite(pixels[:, 0]))[:most]
    views = [flight.views[at] for at in inside]
    rays = np.vstack([view.rays(pixels[[at]]) for view, at in zip(views, inside, strict=True)])
    return Trace(
        [range_stretch(views, rays, flight.ranges(views, rays, 0), flight.surface, flight.map)], footage, "", kind
    )


def miss(target, point):
    return math.dist(MAP.metres(target.place()[0].degrees), point[:2])


def hill(east, north):
    return 6 + 0.08 * east


@pytest.mark.parametrize("yaw", [0, 25, -53, 170])
def test_the_picture_corrects_the_yaw_and_measures_the_ground(yaw):
    shots = leg()
    flight = Flight(logged(shots, yaw), list(ties_over(shots, hill)), None)
    assert flight.yaw.errors == pytest.approx(yaw, abs=0.2)
    point = (80, 12, hill(80, 12))
    (target,) = merge_traces([trace_of(flight, shots, point, most=1)])  # as one photograph shows it
    assert miss(target, point) < 0.5
    assert target.place()[0].method == "measured ground"


@pytest.mark.parametrize(("pitch", "correction"), [(-60, 0), (-62, 0), (-90, 30), (-45, -15)])
def test_the_picture_shows_a_pitch_that_is_plainly_wrong(pitch, correction):
    shots, point = leg(), (80, 12, hill(80, 12))
    flight = Flight(logged(shots, 20, pitch=pitch), list(ties_over(shots, hill)), None)
    assert math.degrees(flight.pitch_correction) == pytest.approx(correction)
    (target,) = merge_traces([trace_of(flight, shots, point)])
    assert miss(target, point) < 3
    assert (target.place()[1] > 15) == bool(correction)  # one leg cannot tell it from a wrong lens


def test_points_that_stripes_hold_back_do_not_change_the_pitch():
    shots = leg()
    ties = [tie._replace(pixels=tie.pixels[:, [0, 1, 0, 3]]) for tie in ties_over(shots, lambda east, _: 0 * east)]
    assert Flight(shots, ties, None).pitch_correction == 0


def test_a_hover_checks_nothing_and_its_radius_says_so():
    shots, point = leg(speed=0), (40, 10, 0)
    flight = Flight(logged(shots, 25), list(ties_over(shots, lambda east, _: 0 * east)), None)
    (target,) = merge_traces([trace_of(flight, shots, point)])
    assert not len(flight.yaw.errors)
    assert 15 < miss(target, point) < target.place()[1]


def test_parallax_ranges_a_still_target_over_ground_that_shows_nothing():
    shots, point = leg(), (80, 12, 14)
    flight = Flight(shots, [], None)
    flight.views = [view._replace(yaw_sigma=0.02) for view in flight.views]
    trace = trace_of(flight, shots, point)
    (stretch,) = trace.stretches
    assert math.dist(MAP.metres(stretch.moving.degrees), point[:2]) > 8  # on level ground
    assert math.dist(MAP.metres(stretch.standing.degrees), point[:2]) < 1
    assert (stretch.standing.method, stretch.standing_z) == ("parallax", pytest.approx(14, abs=4))


@pytest.mark.parametrize("changes", [{}, {"height": None}])
def test_a_terrain_model_with_another_datum_is_tied_to_the_measured_ground(tmp_path, changes):
    rasterio = pytest.importorskip("rasterio", reason="rasterio comes from pip only")
    centres = np.arange(-300, 300, 4.0) + 2
    crs, file = "+proj=tmerc +lat_0=-41.75 +lon_0=179.9995 +datum=WGS84", tmp_path / "hill.tif"
    with rasterio.open(file, "w", "GTiff", 150, 150, 1, crs, rasterio.Affine(4, 0, -300, 0, -4, 300), "float32") as out:
        out.write((393 + hill(*np.meshgrid(centres, -centres))).astype(np.float32), 1)  # the drone says 440
    shots, point = leg(), (80, 12, hill(80, 12))
    flight = Flight(logged(shots, **changes), list(ties_over(shots, hill)), open_terrain(file))
    (target,) = merge_traces([trace_of(flight, shots, point, most=1)])
    assert (target.place()[0].method, flight.terrain_note) == ("terrain", "")
    assert miss(target, point) < 0.3


def test_an_altitude_alone_gives_no_place_and_names_the_flags():
    flight = Flight(logged(leg(speed=0), height=None), [], None)
    ray = flight.views[0].rotation[:, 2]
    assert np.isnan(flight.ranges(flight.views[:1], ray[None], 0)).all()
    assert "--height or --terrain" in str(flight.why_no_range(flight.views[0], ray))


def two_legs(targets, gap=5.0, moved=(0, 0), kinds=("", ""), bias=(0, 0)):
    traces = []
    for number, shots in enumerate([leg(), leg(20, -1, 12 + gap)]):
        log = logged(shots, moved=np.add(bias, np.multiply(moved, number)))
        flight = Flight(log, list(ties_over(shots, lambda east, _: 0 * east)), None)
        traces += [trace_of(flight, shots, *target, footage=str(number), kind=kinds[number]) for target in targets]
    return merge_traces(traces)


def test_two_who_stand_3_m_apart_stay_two_though_the_legs_disagree_by_as_much():
    targets = two_legs([[(48, 10, 0)], [(51, 10, 0)]], moved=(3, 0))
    assert [sorted(target.traces) for target in targets] == [[0, 2], [1, 3]]


def test_a_walker_is_one_individual_and_is_placed_where_last_seen():
    (target,) = two_legs([[(48, -8, 0), (0, 1.2, 0)]])
    assert target.is_moving
    assert miss(target, (48, -8 + 1.2 * target.end)) < 1


@pytest.mark.parametrize(("changes", "count"), [({}, 1), ({"gap": 86400}, 2), ({"kinds": ("alive", "vehicle")}, 2)])
def test_one_place_on_another_day_or_with_another_kind_is_another_individual(changes, count):
    assert len(two_legs([[(48, 10, 0)]], **changes)) == count


def test_many_legs_do_not_shrink_the_radius_below_the_receivers_error():
    (target,) = two_legs([[(48, 10, 0)]], bias=(2.1, -2.1))
    assert 2.8 < miss(target, (48, 10)) < target.place()[1] < 6


def test_the_covered_ground_ends_where_a_person_is_too_small():
    down, level = (Flight(leg(pitch=pitch), [], None) for pitch in (-90, -5))
    outlines = footprints(list(distinct_views(down.views)), down.surface)
    assert 10 < len(outlines) < 20
    assert np.ptp(outlines[0], axis=0) == pytest.approx((43, 53), abs=1.5)
    assert times_in_view(down.views[::10], np.array([[40, 0, 0], [40, 40, 0], [40, 0, 70]])) == [2, 0, 0]
    (outline,) = footprints(level.views[:1], level.surface)
    assert 130 < outline[:, 0].min() < outline[:, 0].max() < 758 / 3
