from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest

from ir_tracking.core import SettingError, Settings, setting


@dataclass(frozen=True)
class Example(Settings):
    preset: str = setting("default", "A preset.", choices=("default", "paper"))
    count: int = setting(3, "A count.", at_least=1, at_most=9)
    gain: float = setting(0.5, "A gain.", above=0)
    flag: bool = setting(False, "A flag.")
    corners: tuple[float, ...] = setting((), "Some numbers.")

    PRESETS: ClassVar = {"paper": {"count": 7, "gain": 2.0}}


def test_a_value_overrides_the_preset_which_overrides_the_default():
    assert Example.create({"preset": "paper", "gain": 4}) == Example("paper", 7, 4.0)


def test_numbers_take_the_declared_type():
    settings = Example.create({"count": np.float32(4), "gain": 2, "corners": np.array([1, 2])})
    assert [type(value) for value in (settings.count, settings.gain, *settings.corners)] == [int, float, float, float]


@pytest.mark.parametrize("corners", ["1,2.5", "[1, 2.5]", " 1 2.5 ", "(1 , 25e-1)"])
def test_text_is_read_as_typed(corners):
    settings = Example.parse({"count": "4", "gain": "1e-2", "flag": "True", "corners": corners})
    assert settings == Example("default", 4, 0.01, True, (1.0, 2.5))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"count": 0}, "count must be a whole number from 1 to 9, not 0"),
        ({"count": 10}, "from 1 to 9, not 10"),
        ({"count": 2.5}, "count must be a whole number"),
        ({"count": True}, "count must be a whole number"),
        ({"count": "many"}, "not 'many'"),
        ({"gain": 0}, "gain must be a number above 0"),
        ({"gain": float("nan")}, "not nan"),
        ({"gain": 10**400}, "gain must be a number"),
        ({"flag": 1}, "flag must be true or false"),
        ({"corners": "1,,2"}, "corners must be a list of numbers"),
        ({"corners": 4}, "corners must be a list of numbers"),
        ({"preset": "book"}, "preset must be one of default, paper"),
        ({"cuont": 2}, "cuont is not a setting; did you mean count"),
    ],
)
def test_a_wrong_value_is_named_with_those_allowed(values, message):
    with pytest.raises(SettingError, match=message):
        Example.parse(values)


def test_a_subclass_changes_a_default_and_keeps_the_rules():
    @dataclass(frozen=True)
    class More(Example):
        count: int = 8

    assert More().count == 8
    with pytest.raises(SettingError, match="from 1 to 9"):
        More(count=12)
