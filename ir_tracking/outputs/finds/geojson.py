"""GeoJSON (RFC 7946)."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ir_tracking.outputs.finds.marker import Marker, degrees
from ir_tracking.outputs.wording import one_line


def geojson(markers: Iterable[Marker], description: Sequence[str] = ()) -> str:
    """A point for each marker with a place, and a line along its path."""
    shapes = ((geometry, _properties(marker)) for marker in markers for geometry in _geometries(marker))
    # With no `id` of a feature's own, GDAL takes the property of that name, which a point and its line share.
    features = ",\n".join(
        json.dumps({"type": "Feature", "id": number, "geometry": geometry, "properties": properties})
        for number, (geometry, properties) in enumerate(shapes, 1)
    )
    described = f'"description": {json.dumps(one_line(" ".join(description)))}, ' if description else ""
    return f'{{"type": "FeatureCollection", {described}"features": [\n{features}\n]}}\n'


def _properties(marker: Marker) -> dict[str, object]:
    properties = {"id": marker.number, "label": marker.label, **marker.fields}
    return {name: one_line(value) if isinstance(value, str) else value for name, value in properties.items()}


def _geometries(marker: Marker) -> Iterator[dict[str, Any]]:
    """A path is cut where it crosses the antimeridian, or a map would draw it round the world."""
    if not marker.place:
        return
    yield {"type": "Point", "coordinates": degrees(marker.place)[::-1]}
    points = [degrees(place)[::-1] for place in marker.path]
    parts = [points[:1]]
    for before, point in pairwise(points):
        if abs(point[0] - before[0]) > 180:
            parts.append([])
        parts[-1].append(point)
    yield from ({"type": "LineString", "coordinates": part} for part in parts if len(part) > 1)
