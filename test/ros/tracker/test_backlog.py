from ir_tracking.ros.tracker.backlog import Backlog


def handled(arrivals_by_time, size=15):
    backlog, taken = Backlog(size, catch_up_time=0.25), []
    for now, arrivals in arrivals_by_time.items():
        backlog.waiting.extend(arrivals)
        taken.append(backlog.take(now))
    return taken


def test_a_burst_after_a_long_rest_is_made_up_for():
    assert handled({0: [1], 9: [2, 3, 4], 9.1: [], 9.2: [], 9.3: []}) == [[1], [2], [3], [4], []]


def test_a_node_that_stays_behind_takes_the_newest_until_it_is_level():
    arrivals = {0: [1, 2], 0.2: [3, 4], 0.4: [5, 6], 0.6: [7, 8], 0.8: [9], 1.0: [10, 11]}
    assert handled(arrivals) == [[1], [2], [3, 4, 5, 6], [7, 8], [9], [10]]


def test_frames_past_the_queues_size_are_skipped():
    assert handled({0: [1, 2, 3, 4, 5], 0.1: []}, size=2) == [[1, 2, 3, 4], [5]]
