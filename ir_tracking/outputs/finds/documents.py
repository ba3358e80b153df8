"""KML, GPX and CSV. Each marker has a piece of its own, so the survey page can save any choice of them."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from ir_tracking.outputs.finds.marker import Marker, Value, degrees
from ir_tracking.outputs.markup import Markup, lines, tag
from ir_tracking.outputs.wording import as_cell

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


class Document(NamedTuple):
    head: str
    pieces: Sequence[str]  # one for each marker; empty for one that the format cannot hold
    tail: str

    @property
    def text(self) -> str:
        return "".join([self.head, *self.pieces, self.tail])


def kml(title: str, description: Sequence[str], markers: Sequence[Marker]) -> Document:
    head = f'{_XML}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n'
    head += f"{tag('name', title)}\n{_kml_description(description)}\n"
    return Document(head, [_placemark(marker) for marker in markers], "</Document></kml>\n")


def gpx(title: str, description: Sequence[str], markers: Sequence[Marker]) -> Document:
    """A waypoint has no `time`, which GPX takes as UTC: a drone's clock has no time zone."""
    head = f'{_XML}<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" creator="ir-tracking">\n'
    head += tag("metadata", tag("name", title), tag("desc", lines(description, "\n"))) + "\n"
    return Document(head, [_waypoint(marker) for marker in markers], "</gpx>\n")


def table(fields: Sequence[str], markers: Sequence[Marker]) -> Document:
    """CSV, which also has the markers with no place."""
    rows = []
    for marker in markers:
        values = (marker.fields[name] for name in fields)
        rows.append(_row([marker.number, marker.label, *(_place_of(marker) or ("", ""))], values))
    return Document(_row(["id", "label", "latitude", "longitude"], fields), rows, "")


def _placemark(marker: Marker) -> str:
    if not (place := _place_of(marker)):
        return ""
    point = tag("Point", tag("coordinates", f"{place[1]},{place[0]}"))
    return tag("Placemark", tag("name", marker.name), _kml_description(marker.description), point) + "\n"


def _kml_description(sentences: Sequence[str]) -> Markup:
    """Viewers read it as HTML, so its text is escaped once for that and once for the XML."""
    return tag("description", Markup(escape(lines(sentences, "<br>\n"), quote=False)))


def _waypoint(marker: Marker) -> str:
    if not (place := _place_of(marker)):
        return ""
    texts = tag("name", marker.name), tag("cmt", marker.description[0]), tag("desc", lines(marker.description, "\n"))
    return tag("wpt", *texts, tag("sym", "Flag, Red"), lat=place[0], lon=place[1]) + "\n"


def _place_of(marker: Marker) -> list[Markup] | None:
    return [Markup(f"{angle:.7f}") for angle in degrees(marker.place)] if marker.place else None


def _row(*values: Iterable[Value]) -> str:
    cells = (as_cell(value) if type(value) is str else value for part in values for value in part)
    csv.writer(text := io.StringIO(), lineterminator="\n").writerow(cells)
    return text.getvalue()
