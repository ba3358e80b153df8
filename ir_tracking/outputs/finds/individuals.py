"""An individual as a marker, and the words for its sightings."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import TypeVar

from ir_tracking.outputs.finds.marker import Marker, Value, rounded
from ir_tracking.outputs.finds.report import Individual, Sighting
from ir_tracking.outputs.wording import clock, counted, rounded_up

FIELDS = (
    *("error_radius", "method", "why_unplaced", "confidence", "detector_score", "peak_temperature", "speed", "course"),
    *("sightings", "seen_time", "first_file", "first_time", "first_drone_clock"),
    *("last_file", "last_time", "last_drone_clock"),
)
MAX_SIGHTINGS_LISTED = 6
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_Item = TypeVar("_Item")


def individual_marker(individual: Individual) -> Marker:
    position, sightings = individual.position, in_order(individual)
    fields: dict[str, Value] = {
        "error_radius": rounded_up(position.error_radius) if position else None,
        "method": position.method if position else "",
        "why_unplaced": "" if position else why_unplaced(individual),
        **rounded(confidence=individual.confidence, detector_score=individual.score),
        **rounded(peak_temperature=individual.peak_temperature, speed=individual.speed, course=individual.course),
        "sightings": len(sightings),
        **rounded(seen_time=seen_time(individual)),
    }
    last = _last(individual)
    for which, sighting, time in (("first", sightings[0], sightings[0].start), ("last", last, last.end)):
        fields[f"{which}_file"] = sighting.footage.name
        fields[f"{which}_time"] = None if sighting.footage.is_photograph else round(_in_file(sighting, time), 2)
        fields[f"{which}_drone_clock"] = drone_clock(sighting, time) or None
    place = (position.latitude, position.longitude) if position else None
    return Marker(individual.number, individual.label, place, _description(individual), fields, individual.path)


def in_order(individual: Individual) -> list[Sighting]:
    return sorted(individual.sightings, key=lambda sighting: sighting.start)


def first_and_last(items: Sequence[_Item]) -> list[_Item]:
    """As many as are listed. A searcher needs the last sighting most."""
    return [*items[:-1][: MAX_SIGHTINGS_LISTED - 1], *items[-1:]]


def seen_time(individual: Individual) -> float:
    return sum(sighting.seen_time for sighting in individual.sightings)


def why_unplaced(individual: Individual) -> str:
    return individual.why_unplaced or "the cause is not known"


def times_in_file(sighting: Sighting) -> str:
    if sighting.footage.is_photograph:
        return "photograph"
    return " to ".join(dict.fromkeys(clock(_in_file(sighting, time)) for time in (sighting.start, sighting.end)))


def drone_clock(sighting: Sighting, time: float) -> str:
    """At a time on the survey's timeline. It has a time zone only if the file gave one, and is empty if unknown."""
    if (started := sighting.footage.clock) is None:
        return ""
    since = 0.0 if sighting.footage.is_photograph else _in_file(sighting, time)
    return (started + timedelta(seconds=since)).isoformat(" ", "seconds")


def last_seen(individual: Individual) -> str:
    """By the drone's clock; empty if unknown."""
    last = _last(individual)
    return drone_clock(last, last.end)


def movement(individual: Individual) -> str:
    """As in `1.2 m/s west`; empty for one that was not seen to move."""
    if individual.speed is None:
        return ""
    heading = "" if individual.course is None else f" {_COMPASS[round(individual.course / 45) % len(_COMPASS)]}"
    return f"{individual.speed:.1f} m/s{heading}"


def _description(individual: Individual) -> list[str]:
    sentences = []
    if position := individual.position:
        sentences.append(f"Within {rounded_up(position.error_radius)} m (95%), by {position.method}.")
    sentences.append(f"Find {individual.number}: {individual.label or 'no label'}.")
    if moving := movement(individual):
        then = f", at {when}" if (when := last_seen(individual)) else ""
        sentences.append(f"It was moving at {moving}, and this is where it was last seen{then}.")
    if individual.peak_temperature is not None:
        sentences.append(f"Its peak temperature was {individual.peak_temperature:.1f} °C.")
    listed = first_and_last(in_order(individual))
    for sighting in listed:
        when = drone_clock(sighting, sighting.start)
        by_clock = f", at {when} by the drone's clock" if when else ""
        sentences.append(f"Seen in {sighting.footage.name} ({times_in_file(sighting)}){by_clock}.")
    if more := len(individual.sightings) - len(listed):
        sentences.append(f"It has {counted(more, 'more sighting')}.")
    return sentences


def _last(individual: Individual) -> Sighting:
    return max(individual.sightings, key=lambda sighting: sighting.end)


def _in_file(sighting: Sighting, time: float) -> float:
    return max(float(time - sighting.footage.start), 0.0)
