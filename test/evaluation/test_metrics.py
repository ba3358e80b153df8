import pytest

from ir_tracking import Box
from ir_tracking.core.box import overlaps
from ir_tracking.evaluation.metrics import Score

TRUTH = Box(0, 0, 10, 10)


@pytest.mark.parametrize(("box", "share"), [(TRUTH, 1), (Box(5, 0, 10, 10), 1 / 3), (Box(20, 20, 5, 5), 0)])
def test_overlap(box, share):
    assert overlaps(box, TRUTH) == pytest.approx(share)
    assert TRUTH.overlap(box) == pytest.approx(share)


def test_a_missing_box_is_a_miss_and_a_missing_label_is_not_counted():
    score = Score()
    for box, truth in [(TRUTH, TRUTH), (Box(6, 0, 10, 10), TRUTH), (None, TRUTH), (TRUTH, None)]:
        score.add(box, truth)
    assert (score.frames, score.hits, score.centre_error) == (3, 1, 3)
    assert score.auc == pytest.approx((20 + 5) / 21 / 3)
