"""One individual or track, as every file for maps needs it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_MAX_NAME = 14  # characters, which even an old handheld receiver shows
_DECIMALS = 7  # of a degree, which is a centimetre

Value = str | int | float | None


@dataclass(frozen=True)
class Marker:
    number: int
    label: str
    place: tuple[float, float] | None  # latitude and longitude
    description: Sequence[str]  # sentences, of which the first says the most
    fields: Mapping[str, Value]  # GeoJSON's properties and the CSV's columns, after `id` and `label`
    path: Sequence[tuple[float, float]] = ()

    @property
    def name(self) -> str:
        """The number comes first, so that it stays where a receiver cuts the name short."""
        words = re.findall(r"\w+", self.label) or ["unknown"]
        return " ".join([str(self.number), *words])[:_MAX_NAME].strip()


def degrees(place: Sequence[float]) -> tuple[float, float]:
    """A latitude and a longitude as files take them: rounded, and the longitude from -180 to under 180."""
    latitude, longitude = (round(float(angle), _DECIMALS) for angle in place)
    return latitude, round((longitude + 180) % 360 - 180, _DECIMALS)


def coordinates(place: Sequence[float]) -> str:
    """As people read them out."""
    return "{:.6f}, {:.6f}".format(*degrees(place))


def rounded(**measures: float | None) -> dict[str, Value]:
    return {name: None if value is None else round(float(value), 2) for name, value in measures.items()}
