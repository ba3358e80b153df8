"""Score and time trackers side by side on labelled sequences, and print a Markdown table."""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.conditions import CONDITIONS, load
from benchmarks.entrants import PEERS
from benchmarks.measures import MEASURES, compared, pooled, trace
from ir_tracking.core import InputError, SourceError
from ir_tracking.evaluation.runs import Run
from ir_tracking.sources import open_source

_CONFIDENCES = (0.0, 0.1, 0.2, 0.45, 0.6, 0.75, 0.9)

Traces = dict[tuple[str, str, str], list[Run]]  # by entry, condition and sequence


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    add = parser.add_argument
    add("suite", type=Path, help="a sequence, or a folder of them")
    add("entries", nargs="+", metavar="TRACKER", help=f"{', '.join(PEERS)}, or one of ours as NAME[:KEY=VALUE,...]")
    add("--conditions", nargs="+", default=["clean"], choices=CONDITIONS)
    add("--measures", nargs="+", default=["auc", "hit", "ms"], choices=MEASURES)
    add("--seeds", type=int, default=1, help="average this many")
    add("--frames", type=int, help="use only so many of each sequence")
    add("--each", action="store_true", help="a row for each sequence too")
    add("--calibration", action="store_true", help="also show how often the box is right at each confidence")
    return parser.parse_args()


def collect(arguments: argparse.Namespace) -> Traces:
    """The entrants take turns on each run, so that a busy spell slows them alike."""
    folders = sorted(file.parent for file in arguments.suite.rglob("groundtruth.txt"))
    if not folders:
        raise SourceError(f"{arguments.suite} holds no sequence with a groundtruth.txt")
    traces: Traces = defaultdict(list)
    for folder in folders:
        shots = load(open_source(folder))[: arguments.frames]
        for condition in arguments.conditions:
            for run in CONDITIONS[condition](shots):
                for entry in arguments.entries:
                    for seed in range(1 if entry in PEERS else arguments.seeds):
                        traces[entry, condition, folder.name].append(trace(entry, seed, run))
    return traces


def print_table(traces: Traces, arguments: argparse.Namespace) -> None:
    def figures(runs: list[Run]) -> list[str]:
        return [f"{MEASURES[name](runs):.3f}" for name in arguments.measures]

    print_row(["tracker", "condition", "sequence", *arguments.measures, f"time / {arguments.entries[0]}"])
    print_row(["---"] * (len(arguments.measures) + 4))
    for condition in arguments.conditions:
        times = []
        for entry in arguments.entries:
            by_sequence = {key[2]: runs for key, runs in traces.items() if key[:2] == (entry, condition)}
            for sequence, runs in by_sequence.items() if arguments.each else ():
                print_row([entry, condition, sequence, *figures(runs), ""])
            every_run = [run for runs in by_sequence.values() for run in runs]
            times.append(MEASURES["ms"](every_run))
            print_row([entry, condition, "all", *figures(every_run), f"{times[-1] / times[0]:.3f}"])


def print_calibration(traces: Traces, entry: str) -> None:
    frames = pooled([run for key, group in traces.items() if key[0] == entry for run in group])
    levels, hits = np.digitize(frames.confidences, _CONFIDENCES), compared(frames).hits
    print()
    print_row([f"{entry}: confidence from", "frames", "centre on the target"])
    print_row(["---"] * 3)
    for level in np.unique(levels):
        print_row([str(_CONFIDENCES[level - 1]), str((levels == level).sum()), f"{hits[levels == level].mean():.3f}"])


def print_row(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    try:
        print_table(results := collect(options := parse_arguments()), options)
        if options.calibration:
            print_calibration(results, options.entries[-1])
    except InputError as error:
        sys.exit(str(error))
