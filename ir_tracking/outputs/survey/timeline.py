"""The survey page's timeline: a bar for each entry, over the files that were searched."""

from __future__ import annotations

from collections.abc import Sequence

from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.content import Content, Entry, Stretch
from ir_tracking.outputs.wording import clock

_NUMBERS_ACROSS = 12  # that fit side by side on a phone; the page's script lays the bars out for the real width
_INSTANT = 0.001  # seconds, which is the page's precision


def timeline(content: Content) -> Markup:
    start, end = content.start, max(content.end, content.start + _INSTANT)
    lanes = _lanes(content.entries, (end - start) / _NUMBERS_ACROSS)
    bars = [_bar(entry, lanes[entry.id]) for entry in content.entries]
    gaps = [_stretch(gap, "gap", "") for gap in content.gaps]
    files = [_stretch(file, "file", file.name.rpartition("/")[2]) for file in content.files]
    hints = content.time_caption, "Hatched times were not searched." if gaps else ""
    how = f"Choose a bar to go to its {content.entries[0].noun}, or drag across the timeline to see only that time."
    return tag(
        "section",
        tag(
            "div",
            tag("div", *gaps, *bars, id="timeline", style=f"--lanes:{max(lanes.values()) + 1}"),
            tag(
                "div",
                tag("div", *files, id="files") if files else "",
                tag("div", tag("span", clock(start)), tag("span", clock(end)), id="axis"),
                class_="ruler",
            ),
            class_="frame",
        ),
        tag(
            "p",
            *(f"{hint} " for hint in hints if hint),
            tag("span", how, " ", tag("button", "Show the whole time", id="whole", hidden=""), class_="scripted"),
            class_="quiet",
        ),
        id="time",
        aria_label="Timeline",
        style=f"--from:{start:.3f};--to:{end:.3f}",
    )


def _lanes(entries: Sequence[Entry], room: float) -> dict[str, int]:
    """Each entry takes the first lane that is free, and at least `room` seconds of it, for its number."""
    ends: list[float] = []
    lanes = {}
    for entry in sorted(entries, key=lambda entry: entry.start):
        lane = lanes[entry.id] = next((lane for lane, end in enumerate(ends) if end <= entry.start), len(ends))
        ends[lane : lane + 1] = [max(entry.end, entry.start + room)]
    return lanes


def _bar(entry: Entry, lane: int) -> Markup:
    """Solid while it was seen, and pale between."""
    length = max(entry.end - entry.start, 2 * _INSTANT)
    spans = (
        tag("i", style=f"left:{(start - entry.start) / length:.2%};width:{(end - start) / length:.2%}")
        for start, end in entry.spans
    )
    return tag(
        "a",
        *spans,
        tag("span", entry.marker.number),
        href=f"#{entry.id}",
        title=f"{entry.name}, {entry.when}",
        style=f"--start:{entry.start:.3f};--end:{entry.start + length:.3f};--lane:{lane}",
        tabindex=-1,
    )


def _stretch(stretch: Stretch, kind: str, text: str) -> Markup:
    style = f"--start:{stretch.start:.3f};--end:{max(stretch.end, stretch.start + 2 * _INSTANT):.3f}"
    return tag("div", text and tag("span", tag("bdi", text)), title=stretch.name, style=style, class_=kind)
