import pytest

from ir_tracking.core import NANOSECONDS, Box, Status
from ir_tracking.outputs.findings import MOST_SPANS, Findings
from ir_tracking.outputs.wording import clock
from ir_tracking.pipeline import Track

BOX = Box(1, 2, 3, 4)


def test_only_the_frames_in_which_a_track_was_seen_count():
    findings = Findings(rate=1)
    states = [
        (Status.TRACKING, 1.0, -5),
        (Status.TRACKING, 0.5, -2),
        (Status.COASTING, 0.1, 9),
        (Status.TRACKING, 0.3, -4),
    ]
    for second, (status, confidence, peak) in enumerate([*states, (Status.LOST, 0.0, 9)]):
        findings.add(second * NANOSECONDS, [Track(1, "fox", BOX, confidence, status, temperature=(-9, peak))])
    [found] = findings.strongest_first()
    assert (found.spans, found.seen_time, found.last_frame, found.peak_temperature) == ([(0, 2), (3, 4)], 3, 3, -2)
    assert found.confidence == pytest.approx(0.6)
    assert findings.headline() == "Found 1 track in 0:05 of footage: fox (1)."


def test_a_flickering_track_keeps_its_longest_gaps():
    findings = Findings(rate=1)
    for second in range(400):
        is_seen = second % 2 == 0 and not 100 < second < 200
        findings.add(second * NANOSECONDS, [Track(1, "", BOX, 1.0, Status.TRACKING)] if is_seen else [])
    found = findings.by_id[1]
    assert (len(found.spans), found.start, found.end, found.seen_time) == (MOST_SPANS, 0, 399, 151)
    assert not any(start < 150 < end for start, end in found.spans)


def test_times_read_as_in_a_video_player():
    assert [clock(59.99), clock(65), clock(3725), clock(2.3, tenths=True)] == ["0:59", "1:05", "1:02:05", "0:02.3"]
