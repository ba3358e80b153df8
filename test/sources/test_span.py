import pytest

from ir_tracking.core import InputError
from ir_tracking.sources import Source
from ir_tracking.sources.recording import RisingStamps, usual_rate

SOURCE = Source("walk", lambda: iter(range(10_000)), 10_000, 2.0)


@pytest.mark.parametrize(
    ("start", "end", "frames"),
    [
        (None, 2, [0, 1, 2]),
        ("7", "7", [7]),
        ("65s", "1:05.5", [130, 131]),
        ("0.1s", " 1 S", [1, 2]),
        ("1:00:00", 7201, [7200, 7201]),
        ("83:19", "", [9998, 9999]),
    ],
)
def test_frames_and_times_both_of_which_are_included(start, end, frames):
    assert [(index, sample.image) for index, sample in SOURCE.read(start, end)] == [(frame, frame) for frame in frames]


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        *((text, None, "start takes a frame's number") for text in (1.5, "-1", "1:75", "1:99:00", "abc", "9" * 5000)),
        (9, 8, "the end, 8, lies before the start, 9"),
        (10_000, None, "its frames are 0 to 9999, over 5000.0 s"),
        ("10s", 3, "has no frame between"),
    ],
    ids=range(9),
)
def test_what_names_no_frame_is_refused(start, end, message):
    with pytest.raises(InputError, match=message):
        list(SOURCE.read(start, end))


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        ([5, 5, 5], [0, 100, 200]),
        ([0, 0, 200, 200, 400], [0, 100, 200, 300, 400]),
        ([0, 100, 100, 200, 300], [0, 100, 200, 210, 300]),
        ([900, 1000, 0, 100], [0, 100, 200, 300]),
    ],
)
def test_a_clock_that_repeats_or_is_set_back_stretches_no_time(clock, expected):
    stamps = RisingStamps(10)
    assert [stamps.advance(ms * 10**6) // 10**6 for ms in clock] == expected


def test_a_stated_rate_holds_only_if_the_stamps_bear_it_out():
    assert usual_rate([0, 33_000_000, 67_000_000, 100_000_000], 30) == 30
    assert usual_rate([0, 4 * 10**9], 30) == 0.25
    assert usual_rate([0, 0, 10**8, 10**8, 2 * 10**8]) == 20
