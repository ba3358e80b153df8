"""ir-tracking evaluate: score trackers on a dataset, and write a report."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ir_tracking.cli.arguments import (
    AddCommand,
    add_job_flags,
    add_reading_flags,
    jobs_from,
    new_command,
    parse_assignments,
    parse_count,
    print_notes,
    warn,
)
from ir_tracking.core import SourceError, TrackerSettings
from ir_tracking.evaluation.evaluating import output_names, run_pending, write_report
from ir_tracking.evaluation.experiment import Experiment
from ir_tracking.evaluation.peers import PEERS
from ir_tracking.evaluation.plan import Plan, make_plan
from ir_tracking.evaluation.results import Results, describe_failure, scenes_of
from ir_tracking.evaluation.store import Store
from ir_tracking.evaluation.tables import ranking_text
from ir_tracking.evaluation.tracker_specs import PEER_PREFIX, parse_specs
from ir_tracking.outputs import require_writable
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Interrupted
from ir_tracking.trackers.registry import DEFAULT_TRACKER, available_trackers

MAX_SEEDS = 1000  # more is taken for a slip

_MAX_NOTES = 5  # on the terminal; the report has them all


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "evaluate", "score trackers on a dataset, and write a report", run)
    add = parser.add_argument
    add("dataset", metavar="DATASET", help="a folder of labelled sequences or bags at any depth, or one of them")
    names = ", ".join([*available_trackers(), "all", *(PEER_PREFIX + name for name in PEERS)])
    add(
        "--trackers",
        default=DEFAULT_TRACKER,
        metavar="A,B",
        help=f"from {names}; NAME:KEY=VALUE enters one with settings of its own (default: %(default)s)",
    )
    one_setting = "a setting of the pipeline or of all trackers that have it, or TRACKER.KEY"
    add("--set", action="append", default=[], metavar="KEY=VALUE", help=one_setting)
    unaided = "where every target is labelled, find them with acquire=auto even if the clip has det/det.txt"
    add("--unaided", action="store_true", help=unaided)
    add("--seed", default="0", metavar="N", help="the first seed (default: %(default)s)")
    add("--seeds", default="1", metavar="N", help="how many seeds to run, for a spread (default: %(default)s)")
    add("--output", type=Path, default=Path("evaluation"), metavar="DIR", help="for the report (default: %(default)s)")
    add("--export", action="store_true", help="also write the boxes for the benchmarks' toolkits, in DIR/boxes")
    add_job_flags(parser, "runs")
    add_reading_flags(parser)


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    def between() -> None:
        if should_stop():
            raise Interrupted

    specs, seeds = parse_specs(arguments.trackers, parse_assignments(arguments.set)), _seeds(arguments)
    workers = jobs_from(arguments)
    try:
        plan = make_plan(
            arguments.dataset,
            specs,
            seeds,
            arguments.rate,
            arguments.topic,
            between,
            arguments.unaided,
            arguments.export,
            output_names(arguments.output, arguments.export),
        )
        require_writable(arguments.output / "results.json")
        experiment = Experiment(plan, Store(arguments.output / "runs"))
        if experiment.summaries:
            print(
                f"Reusing {len(experiment.summaries)} of {experiment.total} runs from {arguments.output}.", flush=True
            )
        if experiment.pending:
            run_pending(experiment, arguments.scheduler, workers, should_stop, warn)
    except Interrupted:
        print("Interrupted. The finished runs are kept; the same command goes on from there.")
        return
    if experiment.broken.keys() >= {job.member.name for job in plan.jobs()}:
        _fail([f"{name}: {cause}" for name, cause in experiment.broken.items()])
    results, written = write_report(experiment, arguments.output, arguments.export)
    _print_results(results, plan)
    scored = len(results["sequences"]) + len(scenes_of(results)["clips"])
    left_out = len({*experiment.broken, *plan.unscored})
    print(f"Scored {scored} of {scored + left_out} sequences; wrote {', '.join(map(str, written))}.")
    if results["failures"]:
        _fail([describe_failure(failure) for failure in results["failures"]])


def _seeds(arguments: argparse.Namespace) -> Sequence[int]:
    first = TrackerSettings.parse({"seed": arguments.seed}).seed
    seeds = range(first, first + parse_count("--seeds", arguments.seeds, MAX_SEEDS))
    TrackerSettings(seed=seeds[-1])
    return seeds


def _print_results(results: Results, plan: Plan) -> None:
    if ranking := ranking_text(results):
        print(ranking, end="\n\n")
    sequences = results["sequences"] | scenes_of(results)["clips"]
    notes = [note for sequence in sequences.values() for note in sequence["notes"]]
    notes += [f"{name} has no labels, and is left out" for name in results["unlabelled"]]
    if len(notes) > _MAX_NOTES + 1:
        notes[_MAX_NOTES:] = [f"results.json and the report have {len(notes) - _MAX_NOTES} more notes"]
    if plan.unscored:
        who = (
            f"{plan.unscored[0]} and {len(plan.unscored) - 1} more have"
            if plan.unscored[1:]
            else f"{plan.unscored[0]} has"
        )
        boxes = "the boxes are exported" if plan.unscored[0] in plan.cases else "--export writes the boxes"
        notes.append(f"not scored: {who} a first label only, as test splits do; {boxes}")
    if any(plan.specs_of(case) != list(plan.specs) for case in plan.cases.values()):
        notes.append("OpenCV's trackers follow one target, so they are not run where every target is labelled")
    print_notes(notes)


def _fail(messages: list[str]) -> None:
    """One line for each."""
    for message in messages[:-1]:
        print(f"ir-tracking: {message}", file=sys.stderr)
    raise SourceError(messages[-1])
