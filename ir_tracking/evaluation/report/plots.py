"""Line and scatter plots as inline SVG. The page's style sheet gives them their colours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ir_tracking.outputs.markup import Markup, tag

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 400, 48, 22, 10, 40
_LINE_HEIGHT, _LETTER_WIDTH, _LONGEST_LABEL = 13, 7.2, 21


class Series(NamedTuple):
    label: str
    style: str  # its classes
    points: Sequence[tuple[float, float | None]]  # None leaves a gap


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]  # the first and last are its ends
    is_logarithmic: bool = False

    @classmethod
    def up_to(cls, title: str, highest: float) -> Axis:
        """From 0, in at most five round steps."""
        unit = 10 ** math.floor(math.log10(max(highest, 5) / 5))
        step = next(unit * factor for factor in (1, 2, 5, 10) if 5 * unit * factor >= highest)
        return cls(title, [step * count for count in range(max(math.ceil(highest / step), 1) + 1)])

    @classmethod
    def decades(cls, title: str, lowest: float, highest: float) -> Axis:
        first = math.floor(math.log10(lowest))
        last = max(math.ceil(math.log10(highest)), first + 1)
        return cls(title, [10.0**power for power in range(first, last + 1)], is_logarithmic=True)

    def share(self, value: float) -> float:
        low, high = self.ticks[0], self.ticks[-1]
        value = min(max(value, low), high)
        return math.log(value / low) / math.log(high / low) if self.is_logarithmic else (value - low) / (high - low)


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    height: int = 300

    def lines(self, series: Sequence[Series]) -> Markup:
        """The first is drawn on top."""
        return self._svg(
            tag("path", tag("title", one.label), d=self._path(one), class_=one.style) for one in series[::-1]
        )

    def dots(self, series: Sequence[Series]) -> Markup:
        dots = [(one, *self._place(x, y)) for one in series for x, y in one.points if y is not None]
        taken = [(x - 5, x + 5, y + 4) for _, x, y in dots]  # the left, right and baseline of all that is drawn
        marks = []
        for (label, style, _), x, y in dots:
            text = label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
            left, _, baseline = place = _free_place(x, y, _LETTER_WIDTH * len(text), taken)
            taken.append(place)
            marks.append(tag("circle", tag("title", label), cx=x, cy=y, r=5, class_=style))
            marks.append(tag("text", text, x=round(left, 1), y=round(baseline, 1), class_=f"label {style}"))
        return self._svg(marks)

    def _place(self, x: float, y: float) -> tuple[float, float]:
        across = _LEFT + self.x.share(x) * (_WIDTH - _LEFT - _RIGHT)
        return round(across, 1), round(self.height - _BOTTOM - self.y.share(y) * (self.height - _TOP - _BOTTOM), 1)

    def _path(self, series: Series) -> str:
        strokes = []
        for _, stretch in groupby(series.points, key=lambda point: point[1] is None):
            if places := ["{:g},{:g}".format(*self._place(x, y)) for x, y in stretch if y is not None]:
                strokes.append(f"M{' '.join(places)}h0")  # with no length, a lone point is still a dot
        return "".join(strokes)

    def _svg(self, marks: Iterable[Markup]) -> Markup:
        left, bottom = self._place(self.x.ticks[0], self.y.ticks[0])
        right, top = self._place(self.x.ticks[-1], self.y.ticks[-1])
        frame = []
        for tick in self.x.ticks:
            x = self._place(tick, self.y.ticks[0])[0]
            frame.append(tag("line", x1=x, x2=x, y1=top, y2=bottom))
            frame.append(tag("text", f"{tick:g}", x=x, y=bottom + 16, text_anchor="middle"))
        for tick in self.y.ticks:
            y = self._place(self.x.ticks[0], tick)[1]
            frame.append(tag("line", x1=left, x2=right, y1=y, y2=y))
            frame.append(tag("text", f"{tick:g}", x=left - 6, y=y + 4, text_anchor="end"))
        frame.append(tag("text", self.x.title, x=(left + right) / 2, y=self.height - 6, text_anchor="middle"))
        turned = f"translate(12 {(top + bottom) / 2:g}) rotate(-90)"
        frame.append(tag("text", self.y.title, transform=turned, text_anchor="middle"))
        return tag("svg", *frame, *marks, viewBox=f"0 0 {_WIDTH} {self.height}", role="img", aria_label=self.title)


def _free_place(
    x: float, y: float, width: float, taken: list[tuple[float, float, float]]
) -> tuple[float, float, float]:
    """For a dot's label: beside it, and as little above or below as it takes."""
    places = [
        (left, left + width, y + 4 + shift)
        for shift in sorted(range(-120, 121, 3), key=abs)
        for left in (x + 8, x - 8 - width)
        if _LEFT <= left <= _WIDTH - width and y + 4 + shift >= _LINE_HEIGHT
    ]

    def is_free(left: float, right: float, baseline: float) -> bool:
        return not any(
            left < end and start < right and abs(baseline - level) < _LINE_HEIGHT for start, end, level in taken
        )

    return next((place for place in places if is_free(*place)), places[0])
