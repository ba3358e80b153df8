import numpy as np

from ir_tracking.core import SettingError
from ir_tracking.parameters.settings import TrackerNodeSettings
from ir_tracking.trackers.registry import available_trackers, tracker_class
from support import pick, seeds

PIECES = ["1", "0", "-", ".", ",", " ", "e9", "e999", "nan", "[", "]", "true", "_", "\n", "\0", "٣", "9" * 5000]
VALUES = [
    None,
    True,
    -1,
    0.5,
    10**5000,
    np.nan,
    1j,
    b"1",
    [],
    [[1]],
    ["a"],
    {},
    {1: 2},
    np.ones(2),
    np.array(3),
    object(),
]


def test_any_value_is_taken_in_the_settings_own_type_or_refused_in_one_line():
    classes = [TrackerNodeSettings, *(tracker_class(name).settings_class for name in available_trackers())]
    taken, refusals = 0, []
    for rng in seeds(1500):
        settings_class = pick(rng, [TrackerNodeSettings, pick(rng, classes)])
        item = pick(rng, list(settings_class.declarations().values()))
        value = pick(rng, [pick(rng, VALUES), "".join(pick(rng, PIECES) for _ in range(rng.integers(4)))])
        try:
            assert type(getattr(settings_class.parse({item.name: value}), item.name)) is type(item.default)
            taken += 1
        except SettingError as error:
            refusals.append((item.name, str(error)))
    assert taken > 50
    assert [text for name, text in refusals if name not in text or "\n" in text or len(text) > 300] == []
