"""ir-tracking survey: from a drone's memory card to a list of places."""

from __future__ import annotations

import argparse
from pathlib import Path

from ir_tracking.cli.arguments import AddCommand, add_job_flags, jobs_from, new_command, parse_assignments, warn
from ir_tracking.cli.progress import progress_bar
from ir_tracking.cli.survey_summary import result_lines, start_lines, truth_line
from ir_tracking.cli.track_places import add_drone_flags, drone_from
from ir_tracking.outputs import require_writable
from ir_tracking.process import ShouldStop
from ir_tracking.runner import load_settings
from ir_tracking.runner.survey import survey_cards
from ir_tracking.runner.survey.searching import USUAL_SEARCH_RATE
from ir_tracking.sources import GENERATED, Interrupted
from ir_tracking.sources.card import GENERATED_CARD
from ir_tracking.sources.generated.card import CardTruth, FlightPlan, write_card

_GENERATED_PLAN = FlightPlan(rate=10, legs=2, leg_length=55, relief=8, yaw_error=20)


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "survey", "search a drone's memory card, and list the finds with places", run)
    cards = f"a card, a folder, a video or a photograph; or '{GENERATED}' for a made-up flight"
    parser.add_argument("cards", nargs="+", metavar="CARD", help=cards)
    files = "for survey.html, and finds.geojson, .kml, .gpx and .csv (default: %(default)s)"
    parser.add_argument("--output", type=Path, default=Path("survey"), metavar="DIR", help=files)
    add_job_flags(parser, "processes")

    add_drone_flags(parser.add_argument_group("places", "The card's own telemetry usually has all that is needed."))
    add = parser.add_argument_group("search").add_argument
    rate = "frames of a video to search each second; more finds briefer targets (default: %(default)g)"
    add("--search-rate", type=float, default=USUAL_SEARCH_RATE, metavar="HZ", help=rate)
    add("--model", metavar="ONNX", help="search with this YOLO export, in place of the built-in detectors")
    add("--params", action="append", default=[], metavar="FILE", help="a YAML file of the node's parameters")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting, such as sensitivity=1.5")


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    flags = {} if arguments.model is None else {"acquire": "onnx", "model": arguments.model}
    settings = load_settings(flags | parse_assignments(arguments.set), arguments.params)
    drone, jobs, cards, truth = drone_from(arguments), jobs_from(arguments), arguments.cards, None
    if cards == [GENERATED]:
        cards = [arguments.output / GENERATED_CARD]
        truth = _generate(cards[0])
    try:
        with progress_bar("Searching", is_logged=True) as show_progress:
            report, files = survey_cards(
                cards,
                arguments.output,
                settings=settings,
                drone=drone,
                search_rate=arguments.search_rate,
                jobs=jobs,
                scheduler=arguments.scheduler,
                on_start=lambda start: print(*start_lines(start), sep="\n", flush=True),
                on_progress=show_progress,
                on_warning=warn,
                should_stop=should_stop,
            )
    except Interrupted:
        print("Interrupted, so the survey is not written. What was searched is kept; the same command goes on.")
        return
    print(*result_lines(report, files), *[truth_line(report, truth)] if truth else [], sep="\n")


def _generate(card: Path) -> CardTruth:
    require_writable(card.with_suffix(".txt"))
    print(f"Drawing a flight over {_GENERATED_PLAN.people} people into {card}.", flush=True)
    return write_card(card, _GENERATED_PLAN)
