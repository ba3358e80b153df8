"""One entry's card on the survey page."""

from __future__ import annotations

import json
import math
import re
from base64 import b64encode
from collections.abc import Sequence

from ir_tracking.outputs.finds.marker import coordinates
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.content import Entry, Figure
from ir_tracking.outputs.wording import rounded_up

# The whole frames share a square of the first side, and the crops one of the second. That bounds the page's size.
_SIDE_OF_VIEWS, _SIDE_OF_CROPS = 6000, 4000  # px


def cards(entries: Sequence[Entry]) -> Markup:
    view_side = round(_SIDE_OF_VIEWS / math.sqrt(len(entries)))
    crop_side = round(_SIDE_OF_CROPS / math.sqrt(max(sum(len(entry.crops) for entry in entries), 1)))
    return tag("div", *(_card(entry, rank, view_side, crop_side) for rank, entry in enumerate(entries)), id="cards")


def place_line(entry_id: str, place: Sequence[float] | str, radius: float, lead: str = "") -> Markup:
    """A latitude and a longitude open a phone's map. `place` is text where the world is not tied to the Earth."""
    if isinstance(place, str):
        where = tag("b", place)
    else:
        where = tag("a", tag("b", coordinates(place)), href=f"geo:{coordinates(place).replace(' ', '')}")
    within = tag("span", f"within {rounded_up(radius)} m")
    on_map = tag("a", "Map", href=f"#place-of-{entry_id}", class_="to-map")
    return tag("p", lead and tag("span", lead), " ", where, " ", within, " ", on_map, class_="place")


def _card(entry: Entry, rank: int, view_side: int, crop_side: int) -> Markup:
    crops = (
        _figure(crop, crop_side, f"{entry.name}, close up", "chosen" if index == entry.best_crop else None)
        for index, crop in enumerate(entry.crops)
    )
    view = _figure(entry.view, view_side, f"{entry.name} in the whole frame") if entry.view else ""
    facts = (
        part
        for name, text in entry.facts.items()
        for part in (tag("dt", name), tag("dd", text, class_=None if re.search(r"\d", text) else "words"))
    )
    marks = (tag("button", text, value=value) for value, text in (("kept", "Keep"), ("dismissed", "Dismiss")))
    measures = {"start": entry.start, "end": entry.end, **entry.measures}
    return tag(
        "article",
        tag(
            "header",
            tag("h2", tag("b", entry.name), " ", tag("bdi", entry.marker.label)),
            tag("span", entry.when, class_="when"),
        ),
        entry.place or "",
        tag("div", *crops, class_="crops"),
        tag("div", tag("div", view, class_="view"), tag("dl", *facts), class_="details"),
        entry.sightings or "",
        tag("footer", *marks, class_="scripted"),
        id=entry.id,
        tabindex=0,
        data_rank=rank,
        data_label=entry.marker.label,
        data_spans=json.dumps([[round(float(time), 3) for time in span] for span in entry.spans]),
        **{f"data_{name}": f"{value:.3f}" for name, value in measures.items() if value is not None},
    )


def _figure(figure: Figure, side: int, description: str, kind: str | None = None) -> Markup:
    jpeg, (width, height), (x, y, w, h), _ = figure.picture.within(side)
    address = f"data:image/jpeg;base64,{b64encode(jpeg).decode()}"
    return tag(
        "figure",
        tag("img", src=address, alt=description, width=width, height=height),
        tag("i", style=f"left:{x:.1%};top:{y:.1%};width:{w:.1%};height:{h:.1%}"),
        figure.caption and tag("figcaption", figure.caption),
        title=figure.source or None,
        class_=kind,
    )
