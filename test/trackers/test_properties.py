"""Seeded property tests of every registered tracker. IR_TRACKING_FUZZ multiplies the number of cases."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from ir_tracking import available_trackers, create_tracker
from ir_tracking.core import InputError
from ir_tracking.trackers.registry import tracker_class
from support import follow, pick, seeds

pytestmark = pytest.mark.parametrize("name", available_trackers())

DTYPES = ["u1", "i1", "u2", ">u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", ">f4", "f8", "longdouble"]
SHAPES = [(1, 1), (1, 50), (50, 1), (2, 3), (9, 300), (48, 64), (48, 64), (121, 159)]
NUMBERS = [float, int, np.float16, np.float32, np.int64, np.longdouble, Decimal, Fraction]


def random_frame(rng, shape, dtype):
    limits = np.finfo(dtype) if np.dtype(dtype).kind == "f" else np.iinfo(dtype)
    top = min(float(limits.max), 1e300) * 0.999
    scale = pick(rng, [100, 100, top, min(top, 1e13), 1e-14, 1e-35 if np.dtype(dtype).kind == "f" else 2])
    values = pick(rng, [rng.random(shape), np.ones(shape), np.zeros(shape), rng.random(shape) > 0.99]) * float(scale)
    if limits.min < 0 and rng.random() < 0.3:
        values *= rng.choice([-1, 1], shape)
    image = values.astype(dtype)
    if image.dtype.kind == "f" and rng.random() < 0.3:
        image[rng.random(shape) < pick(rng, [0.1, 1])] = pick(rng, [np.nan, np.inf, -np.inf])
    layouts = [image, image[::-1, ::-1], np.asfortranarray(image), np.repeat(image, 2, 1)[:, ::2], image[..., None]]
    image = pick(rng, [*layouts, np.dstack([image] * 3), np.dstack([image] * 4)])
    image.flags.writeable = False
    return image


def random_box(rng, shape):
    sides = [pick(rng, [1, 2, min(7.5, limit), limit / 2 + 1, limit, 2 * limit]) for limit in shape[::-1]]
    corner = [rng.uniform(1 - side, limit - 1) for side, limit in zip(sides, shape[::-1], strict=True)]
    return (*corner, *sides)


def assert_sane(result, shape):
    x, y, w, h = result.box
    assert {type(value) for value in (x, y, w, h, result.confidence)} == {float}
    assert 0 <= result.confidence <= 1
    assert min(w, h) > 0
    assert np.abs(result.box).max() <= 5 * max(shape)


def test_any_frames_and_a_usable_box_give_sane_results(name):
    for rng in seeds(12):
        shape, dtype, stamp = pick(rng, SHAPES), pick(rng, DTYPES), 0.0
        presets = list(tracker_class(name).settings_class.PRESETS)
        settings = {"preset": pick(rng, presets), "particles": 12} if presets and rng.random() < 0.3 else {}
        tracker = create_tracker(name, **settings)
        assert_sane(tracker.start(random_frame(rng, shape, dtype), random_box(rng, shape), stamp), shape)
        for _ in range(5):
            dtype = pick(rng, [dtype, dtype, pick(rng, DTYPES)])
            stamp = pick(rng, [None, np.nan, np.inf, -1.0, 1e-300, 1e300, (stamp or 0) + 0.03, (stamp or 0) + 0.03])
            assert_sane(tracker.update(random_frame(rng, shape, dtype), stamp), shape)


def test_any_box_is_tracked_or_refused_with_its_cause(name, clip):
    for rng in seeds(12):
        number, box = pick(rng, NUMBERS), list(random_box(rng, (120, 160)))
        box = [number(value) for value in box]
        if is_spoilt := rng.random() < 0.5:
            box[rng.integers(4)] = pick(rng, [np.nan, np.inf, 1e30, -1e30, 10**400, None, 1j])
        if is_spoilt:
            with pytest.raises(InputError, match="box"):
                create_tracker(name).start(clip[0].image, box)
        else:
            for result in follow(name, [clip[0]._replace(truth=box), *clip[1:3]]):
                assert_sane(result, (120, 160))


def test_any_setting_within_its_limits_works(name, clip):
    declarations = tracker_class(name).settings_class.declarations()
    for rng in seeds(6):
        settings = {"particles": 10} if "particles" in declarations else {}
        for item in (pick(rng, list(declarations.values())) for _ in range(4)):
            least = item.at_least if item.above is None else item.above + 1e-6
            is_work = isinstance(item.default, int) and item.name != "seed"  # much of which would take long
            most = item.default if is_work else item.at_most or 1e9
            settings[item.name] = pick(rng, item.choices or ([True, False] if least is None else [least, most]))
        try:
            create_tracker(name, **settings)
        except InputError:  # some rule out others
            continue
        for result in follow(name, clip[:4], **settings):
            assert_sane(result, (120, 160))


def test_a_target_that_overhangs_the_frame_is_followed(name, clip):
    samples = [s._replace(image=s.image[:85], truth=s.truth) for s in clip[:20]]
    assert samples[0].truth.y + samples[0].truth.h > 90
    assert follow(name, samples)[-1].box.centre[0] == pytest.approx(clip[19].truth.centre[0], abs=4)


def test_a_noisy_lens_cap_and_stray_blank_frames_are_never_tracked(name, clip):
    rng, blank = np.random.default_rng(0), np.full((120, 160), np.nan)
    pictures = [clip[0].image, clip[1].image, blank, clip[3].image, blank, clip[5].image]
    pictures += [rng.normal(7800, 4, (120, 160)).astype(np.uint16) for _ in range(30)]
    results = follow(name, [sample._replace(image=picture) for sample, picture in zip(clip, pictures, strict=False)])
    assert [index for index, result in enumerate(results) if result.status == "tracking"] == [0, 1, 3, 5]
    assert np.all(np.array(results[-1].box[2:]) <= np.array(results[5].box[2:]) + 1e-6)
