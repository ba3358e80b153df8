"""The survey page's maps: the finds, the flight and the ground covered, from above."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.content import Entry
from ir_tracking.outputs.survey.outlines import simplified, union
from ir_tracking.outputs.wording import rounded_up

_SIZE = np.array([640.0, 400.0])  # the drawing's own units
_MARGIN = 30.0  # around what is drawn, in those units
_MIN_EXTENT = 10.0  # metres across a map
_PRECISION = 0.05  # metres
_MAX_POINTS = 20_000  # of each kind of line on all the maps together, which bounds the page's size
_MIN_POINTS = 100  # that one map of very many still gets


class Spot(NamedTuple):
    entry: Entry
    centre: Array
    ellipse: tuple[float, float, float]  # its half-axes, and the long one's angle from x in radians
    path: Array


@dataclass
class Plan:
    """One map. All its places are metres to the right and upwards."""

    title: str = ""
    is_north_up: bool = True
    spots: list[Spot] = field(default_factory=list)
    unlisted: list[Array] = field(default_factory=list)  # the places of finds that have no card
    flight_paths: list[Array] = field(default_factory=list)
    footprints: list[Array] = field(default_factory=list)


def maps(plans: Sequence[Plan], legend: str) -> Markup:
    """With the page's script a menu chooses between several, and without it they follow each other."""
    key = {
        "covered": any(plan.footprints for plan in plans) and "Ground that the camera covered",
        "flight": any(plan.flight_paths for plan in plans) and "Flight path",
        "spot": any(plan.spots for plan in plans) and legend,
        "unlisted": any(plan.unlisted for plan in plans) and "A find that has no card",
    }
    choices = (tag("option", plan.title) for plan in plans)
    menu = tag("select", *choices, id="area", aria_label="Area", autocomplete="off", class_="scripted")
    return tag(
        "section",
        menu if len(plans) > 1 else "",
        *(_map(plan, max(_MAX_POINTS // len(plans), _MIN_POINTS)) for plan in plans),
        tag("ul", *(tag("li", text, class_=kind) for kind, text in key.items() if text), class_="key quiet"),
        id="maps",
        aria_label="Map",
    )


class _Pen:
    """From metres to the drawing's units, so that all of a plan fits."""

    def __init__(self, plan: Plan) -> None:
        rims = [spot.centre + side * spot.ellipse[0] for spot in plan.spots for side in (-1, 1)]
        paths = [spot.path for spot in plan.spots]
        shown = np.vstack([*rims, *paths, *plan.unlisted, *plan.flight_paths, *plan.footprints])
        extent = np.maximum(np.ptp(shown, axis=0), _MIN_EXTENT)
        self.scale = float(((_SIZE - 2 * _MARGIN) / extent).min())
        self.extent = extent * self.scale
        self._middle = (shown.min(axis=0) + shown.max(axis=0)) / 2
        self._decimals = max(math.ceil(-math.log10(_PRECISION * self.scale)), 1)

    def length(self, metres: float) -> str:
        return f"{metres * self.scale:.{self._decimals}f}"

    def points(self, places: Array) -> str:
        drawn = (np.reshape(places, (-1, 2)) - self._middle) * (self.scale, -self.scale) + _SIZE / 2
        return " ".join(f"{value:.{self._decimals}f}" for value in drawn.ravel())

    def path(self, lines: Iterable[Array], kind: str, ending: str = "h0") -> Markup:
        """That ending makes a dot of a line with one point."""
        steps = "".join(f"M{self.points(line)}{ending}" for line in lines)
        return tag("path", d=steps, class_=kind) if steps else Markup()


def _map(plan: Plan, max_points: int) -> Markup:
    pen, caption = _Pen(plan), f"{plan.title}. " if plan.title else ""
    caption += f"{'North' if plan.is_north_up else 'The y axis'} is up."
    outlines: list[Array] = []
    if plan.footprints:
        outlines, least_gap = union(plan.footprints, max_points)
        caption += f" A gap narrower than {rounded_up(least_gap):g} m may not show."
    paths = simplified([spot.path for spot in plan.spots], max_points)
    spots = [_spot(spot, path, pen) for spot, path in zip(plan.spots, paths, strict=True)]
    drawing = tag(
        "svg",
        pen.path(outlines, "covered", "z"),
        pen.path(
            simplified(plan.flight_paths[:: math.ceil(len(plan.flight_paths) / max_points) or 1], max_points), "flight"
        ),
        pen.path(plan.unlisted[:max_points], "unlisted"),
        *reversed(spots),  # so that the first lies on top
        _scale_bar(pen.scale),
        viewBox=f"0 0 {_SIZE[0]:g} {_SIZE[1]:g}",
        data_scale=f"{pen.scale:.6g}",
        data_extent=f"{pen.extent[0]:.1f} {pen.extent[1]:.1f}",
        tabindex=0,
    )
    buttons = (
        tag("button", text, value=value, aria_label=name, title=name)
        for text, value, name in (
            ("+", "in", "Zoom in"),
            ("\N{MINUS SIGN}", "out", "Zoom out"),
            ("All", "all", "Show all"),
        )
    )
    compass = tag("b", "↑ N" if plan.is_north_up else "↑ y", class_="compass")
    frame = tag("div", drawing, compass, tag("div", *buttons, class_="zoom scripted"), class_="frame")
    return tag("div", frame, tag("p", caption, class_="quiet"), class_="map")


def _spot(spot: Spot, path: Array, pen: _Pen) -> Markup:
    entry, (long, short, angle) = spot.entry, spot.ellipse
    turn = f"rotate({-math.degrees(angle):.0f})" if angle else None
    ellipse = tag("ellipse", rx=pen.length(long), ry=pen.length(short), transform=turn)
    pin = tag("g", tag("circle", r=5), tag("text", entry.marker.number, x=8, y=5), class_="pin")
    return tag(
        "a",
        tag("title", f"{entry.name} {entry.marker.label}".strip()),
        tag("polyline", points=pen.points(path)) if len(path) else "",
        tag("g", ellipse, pin, transform=f"translate({pen.points(spot.centre)})"),
        href=f"#{entry.id}",
        id=f"place-of-{entry.id}",
        tabindex=-1,
    )


def _scale_bar(scale: float) -> Markup:
    longest = _SIZE[0] / 4 / scale
    power = 10 ** math.floor(math.log10(longest))
    metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
    bar, text = tag("path", d=f"M0 -5V0H{metres * scale:.1f}V-5"), tag("text", f"{metres:g} m", x=5, y=-6)
    return tag("g", bar, text, transform=f"translate(12 {_SIZE[1] - 12:g})", class_="scale")
