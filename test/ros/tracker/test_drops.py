import pytest

from ir_tracking.ros.tracker.drops import DropCounter


@pytest.mark.parametrize(
    ("stamps", "numbers", "dropped"),
    [
        ([0, 0, 0, 0], [5, 6, 9, 10], 2),
        ([0, 0, 0, 0], [5, 6, 1, 3], 1),
        ([0, 33, 67, 100, 200, 233], None, 2),
        ([0, 30, 68, 99, 135], None, 0),
        ([0, 0, 0, 0], None, 0),
        ([0, 33, 66, 0, 33, 10**9], None, 0),
    ],
)
def test_counts(stamps, numbers, dropped):
    counter = DropCounter()
    for stamp, number in zip(stamps, numbers or [None] * len(stamps), strict=True):
        counter.note(stamp, number)
    assert counter.total == dropped
