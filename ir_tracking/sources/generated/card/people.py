"""The people under a generated flight: where they are, and the shape of their bodies."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, SettingError
from ir_tracking.geometry.ground import first_hits
from ir_tracking.sources.generated.card.flight import Flight, direction
from ir_tracking.sources.generated.card.land import Land

_MIN_SPACING = 7.0  # metres between any two, all through the flight, except for the pair
_TRIES = 300
_STRIDES_A_SECOND = 0.9


class Limb(NamedTuple):
    ends: Array  # two points
    radius: float
    warmth: float  # 1 for skin


class Person(NamedTuple):
    start: Array  # east and north, as the recording starts
    facing: float
    speed: float = 0.0

    def place(self, seconds: float | Array) -> Array:
        return self.start + np.multiply.outer(seconds, self.speed * direction(self.facing)[:2])

    def limbs(self, seconds: float, land: Land) -> list[Limb]:
        """In the world, from the feet up."""
        swing = math.sin(2 * math.pi * _STRIDES_A_SECOND * seconds + self.facing) if self.speed else 0.2
        body: list[tuple[tuple[float, ...], tuple[float, ...], float, float]] = []
        for side in (-1, 1):  # in metres to the right, forward and up
            body.append(((0.14 * side, 0.3 * side * swing, 0.08), (0.1 * side, 0, 0.9), 0.09, 0.8))
            body.append(((0.3 * side, -0.22 * side * swing, 0.85), (0.22 * side, 0, 1.4), 0.06, 0.8))
            body.append(((0.07 * side, 0, 0.95), (0.09 * side, 0, 1.35), 0.14, 0.72))
        body.append(((0, 0.02, 1.58), (0, 0.02, 1.64), 0.11, 1.0))
        axes = np.array([direction(self.facing + 90), direction(self.facing), (0, 0, 1)])
        feet = np.append(place := self.place(seconds), land.heights(place))
        return [Limb(feet + np.array([low, high]) @ axes, radius, warmth) for low, high, radius, warmth in body]


def place_people(flight: Flight, land: Land, half_view: float) -> list[Person]:
    """Each is well inside the picture during some leg. `half_view` is the tangent of half the picture's width."""
    plan, rng = flight.plan, np.random.default_rng([flight.plan.seed, 3])
    standing = plan.people - len(plan.walkers)
    people: list[Person] = []

    def somewhere(number: int) -> Person:
        start, end = flight.legs[number % plan.legs]
        position, rotation = flight.camera(seen := start + rng.uniform(0.1, 0.85) * (end - start))
        ray = rotation @ (half_view * rng.uniform(-0.6, 0.6), 0, 1)
        ray /= np.linalg.norm(ray)
        place = (position + ray * first_hits(land.heights, position, ray[None], 5.0, 20 * plan.height))[:2]
        if number < standing:
            return Person(place, rng.uniform(0, 360))
        walker = Person(place, plan.walkers[number - standing], plan.walking_speed)
        return walker._replace(start=walker.place(-seen))

    def room_around(person: Person) -> float:
        times = np.linspace(0, flight.duration, 100)
        gaps = [np.linalg.norm(person.place(times) - other.place(times), axis=1).min() for other in people]
        return min(gaps, default=math.inf) if np.isfinite(person.start).all() else 0.0

    for number in range(plan.people):
        if number == 1 < standing:
            beside = people[0].start + plan.pair_spacing * direction(rng.uniform(0, 360))[:2]
            people.append(Person(beside, rng.uniform(0, 360)))
            continue
        candidates = (somewhere(number) for _ in range(_TRIES))
        if not (person := next((each for each in candidates if room_around(each) >= _MIN_SPACING), None)):
            raise SettingError(f"there is no room for {plan.people} people under this flight; give it longer legs")
        people.append(person)
    return people
