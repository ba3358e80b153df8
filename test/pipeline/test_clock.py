import numpy as np
import pytest

from ir_tracking.pipeline.clock import StreamClock

EPOCH = 10**12  # ms


def play(stamps_ms):
    """The intervals in ms, with None where the stream started afresh."""
    clock, intervals = StreamClock(), []
    for stamp in stamps_ms:
        jumped, before = clock.has_jumped_back(stamp * 10**6), clock.time_ns
        interval = round((clock.advance(stamp * 10**6) - before) / 1e6)
        intervals.append(None if jumped else interval)
    return intervals[1:]


@pytest.mark.parametrize(
    ("stamps", "intervals"),
    [
        ([0, 100, 200, 400], [100, 100, 200]),
        ([0, 0, 0], [33, 33]),
        ([EPOCH] * 3, [33, 33]),
        ([0, 0, EPOCH, EPOCH + 100], [33, 33, 100]),
        ([EPOCH, EPOCH + 100, 0, EPOCH + 300], [100, 100, 100]),
        ([EPOCH, EPOCH + 100, EPOCH + 100, EPOCH + 200, EPOCH + 400], [100, 100, 100, 200]),
        ([1000, 1100, 1300, 1200, 1500], [100, 200, 200, 200]),
        ([0, 100, 200, 0, 100], [100, 100, None, 100]),
        ([EPOCH, EPOCH + 100, EPOCH, EPOCH + 100], [100, None, 100]),
        ([1000, 9000, 5000, 5100], [8000, None, 100]),
    ],
)
def test_intervals(stamps, intervals):
    assert play(stamps) == intervals


def test_time_goes_forwards_whatever_the_stamps():
    rng, clock = np.random.default_rng(0), StreamClock()
    times = [clock.advance(int(stamp)) for stamp in rng.choice([0, 1, 5, 10**7, 10**9, 10**18, -(10**9)], 2000)]
    assert np.diff(times).min() > 0
