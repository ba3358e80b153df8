"""Times, counts and users' text, as people read them."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_NO_CHARACTERS = re.compile(r"[\ud800-\udfff\ufffe\uffff]")  # such as the bytes of a file's name that are no UTF-8
# In some countries a semicolon begins a cell.
_BEFORE_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-=+@'])""")
_MAX_LABELS_NAMED = 5


def clock(seconds: float, tenths: bool = False) -> str:
    """As a video player shows it: 1:05, or 1:01:05."""
    whole, tenth = divmod(int(round(seconds * 10, 3)), 10)
    hours, minutes = divmod(whole // 60, 60)
    text = f"{hours}:{minutes:02}:{whole % 60:02}" if hours else f"{minutes}:{whole % 60:02}"
    return f"{text}.{tenth}" if tenths else text


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{max(seconds, 0.1):.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s"


def rounded_up(metres: float) -> float:
    """To a tenth, so that an error is never stated as less than it is."""
    return math.ceil(round(metres * 10, 6)) / 10


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def listed(things: Iterable[object]) -> str:
    """As in `a, b and c`."""
    *others, last = map(str, things)
    return f"{', '.join(others)} and {last}" if others else last


def some(things: Iterable[str], most: int = 3) -> str:
    """Each once, as in `a, b, c and 4 more`."""
    distinct = list(dict.fromkeys(things))
    return listed([*distinct[:most], f"{len(distinct) - most} more"] if len(distinct) > most else distinct)


def label_counts(labels: Iterable[str]) -> list[str]:
    """The commonest, as in `person (3)`, and how many others there are."""
    counts = Counter(one_line(label) for label in labels if label)
    named = [f"{label} ({count})" for label, count in counts.most_common(_MAX_LABELS_NAMED)]
    return named + [counted(len(counts) - len(named), "other label")] * (len(counts) > len(named))


def one_line(text: str) -> str:
    """With a space for each character that would break a row or steer a terminal. The result is valid in XML."""
    return _NO_CHARACTERS.sub("?", _CONTROLS.sub(" ", text))


def as_cell(text: str) -> str:
    """With an apostrophe wherever a spreadsheet would otherwise run it as a formula."""
    return _BEFORE_FORMULA.sub(r"\1'", one_line(text))
