import warnings

import pytest

from ir_tracking import create_tracker
from ir_tracking.pipeline import Pipeline

EPOCH_NS = 1_700_000_000 * 10**9


def follow(clip, stamps):
    tracker = create_tracker()
    tracker.start(clip[0].image, clip[0].truth, stamps[0])
    return [tracker.update(sample.image, stamp) for sample, stamp in zip(clip[1:], stamps[1:], strict=False)]


def process(clip, stamps):
    pipeline = Pipeline(create_tracker)
    for sample, stamp in zip(clip, stamps, strict=False):
        pipeline.process(sample.image, stamp)
    return pipeline


@pytest.mark.parametrize("epoch_ns", [0, EPOCH_NS])
def test_the_wrong_unit_gets_one_warning_at_the_callers_line_and_the_right_one_none(clip, epoch_ns):
    nanoseconds = [epoch_ns + sample.stamp_ns for sample in clip[:4]]
    seconds = [stamp / 1e9 for stamp in nanoseconds]
    for run, wrong, advice in (follow, nanoseconds, "divide nanoseconds"), (process, seconds, "is in nanoseconds"):
        with pytest.warns(UserWarning, match=advice) as caught:
            run(clip, wrong)
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        follow(clip, [*seconds, seconds[-1] + 3600])
        pipeline = process(clip, nanoseconds)
        pipeline.detect([], nanoseconds[-2])
    with pytest.warns(UserWarning, match="seems to be seconds"):
        pipeline.detect([], seconds[-1])
