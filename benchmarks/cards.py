"""Survey generated cards whose logs have a real drone's errors, and score the counts, the places and their radii."""

from __future__ import annotations

import argparse
import pickle
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.compare import print_row
from ir_tracking.outputs.finds.report import Individual, SurveyReport
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.runner.survey import survey_cards
from ir_tracking.sources.generated.card import CardTruth, FlightPlan, write_card

KINDS: dict[str, dict[str, Any]] = {
    "Straight down, level ground": {"pitch": -90, "height": 55},
    "Slanted, hills": {"relief": 15},
    "Slanted, hills, with `--terrain`": {"relief": 15, "terrain": True},
    "Walkers along the legs": {"relief": 8, "pitch": -70, "walkers": (65.0, 245.0)},
    "Every second leg backwards": {"relief": 8, "pitch": -65, "turns": False},
    "One leg, and a hover that pans": {"relief": 8, "legs": 1, "leg_length": 110, "hover": 8, "pitch": -45},
    "Photographs alone": {"relief": 8, "pitch": -80, "videos": 0, "photographs": 24},
}

_MAX_MATCH = 15.0  # metres between a find and its person


class Outcome(NamedTuple):
    people: int
    extra: int
    errors: list[float]  # for each person who was found, at the time when they were last seen
    radii: list[float]


def draw_plan(kind: str, seed: int) -> FlightPlan:
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    return replace(
        FlightPlan(seed=int(rng.integers(10**6)), walkers=(rng.uniform(0, 360),)),
        yaw_error=rng.normal(0, 30 if rng.random() < 0.5 else 4),
        yaw_drift=rng.normal(0, 0.05),
        pitch_error=rng.normal(0, 1),
        receiver_bias=tuple(rng.normal(0, (1.4, 1.4, 0.5))),
        log_delay=abs(rng.normal(0, 0.2)),
        **KINDS[kind],
    )


def score(report: SurveyReport, truth: CardTruth) -> Outcome:
    placed = [(each, each.position) for each in report.individuals if each.position]
    apart = np.reshape([truth.distances(*at[:2], _last_seen(each, truth)) for each, at in placed], (len(placed), -1))
    pairs = zip(*linear_sum_assignment(np.minimum(apart, _MAX_MATCH) ** 2), strict=True)
    found = [
        (apart[row, column], placed[row][1].error_radius) for row, column in pairs if apart[row, column] < _MAX_MATCH
    ]
    extra = len(report.individuals) - len(found)
    return Outcome(len(truth.places()), extra, [error for error, _ in found], [radius for _, radius in found])


def _last_seen(individual: Individual, truth: CardTruth) -> float:
    last = max(individual.sightings, key=lambda each: each.end)
    assert last.footage.clock
    return (last.footage.clock - truth.flight.plan.started).total_seconds() + last.end - last.footage.start


def survey(kind: str, seed: int, work: Path) -> tuple[SurveyReport, CardTruth]:
    folder = work / f"{list(KINDS).index(kind)}_{seed}"
    if not (kept := folder / "truth.pickle").exists():
        content = pickle.dumps(write_card(folder / "card", draw_plan(kind, seed)))
        kept.write_bytes(content)
    truth = pickle.loads(kept.read_bytes())
    return survey_cards(folder / "card", folder / "survey", drone=DroneInputs(terrain=truth.terrain)).report, truth


def cells(outcomes: Sequence[Outcome]) -> list[str]:
    errors, radii = (np.concatenate([getattr(each, name) for each in outcomes]) for name in ("errors", "radii"))
    counts = sum(each.people for each in outcomes), len(errors), sum(each.extra for each in outcomes)
    lengths = np.median(errors), errors.max(), np.median(radii)
    return [*map(str, counts), *(f"{each:.1f}" for each in lengths), f"{np.mean(errors <= radii):.0%}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cards", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(100, 104))
    parser.add_argument("--work", type=Path, help="a folder that keeps the cards and their searches for the next run")
    arguments, everything = parser.parse_args(), []
    print_row(["Flight", "People", "Found", "Extra", "Median error, m", "Worst error, m", "Median radius, m", "Within"])
    print_row(["---"] * 8)
    with TemporaryDirectory() as temporary:
        for name in KINDS:
            own = [score(*survey(name, seed, arguments.work or Path(temporary))) for seed in arguments.seeds]
            print_row([name, *cells(own)])
            everything += own
    print_row(["All", *cells(everything)])
