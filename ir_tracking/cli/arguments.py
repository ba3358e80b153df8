"""What several commands take, and say."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from tqdm import tqdm

from ir_tracking.core import SettingError
from ir_tracking.core.settings import Declaration
from ir_tracking.process import ShouldStop
from ir_tracking.runner.jobs.workers import usable_cores
from ir_tracking.sources import GENERATED, Source, open_source
from ir_tracking.sources.span import Span

MAX_JOBS = 1024  # more is taken for a slip

AddCommand = Callable[..., argparse.ArgumentParser]


def new_command(add_command: AddCommand, name: str, summary: str, run: Callable[..., None]) -> argparse.ArgumentParser:
    parser = add_command(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.set_defaults(run=run)
    return parser


def add_source(parser: argparse.ArgumentParser, has_end: bool = True) -> None:
    kinds = (
        "a sequence folder, a video, a camera's recording, a bag, a stream's URL, - for standard input, "
        f"or '{GENERATED}' for the built-in scene"
    )
    parser.add_argument("source", metavar="SOURCE", help=kinds)
    parser.add_argument("--start", metavar="T", help="a frame's number from 0, or a time such as 65s or 1:05")
    if has_end:
        parser.add_argument("--end", metavar="T", help="the last frame to take, or its time")
    parser.add_argument("--labels", type=Path, metavar="FILE", help="a box for each frame (default: the source's own)")
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--topic", metavar="NAME", help="a bag's image topic (default: its only one)")
    parser.add_argument(
        "--rate",
        type=float,
        metavar="HZ",
        help="an even frame rate, in place of the recorded stamps (default: those, or 30)",
    )


def add_job_flags(parser: argparse.ArgumentParser, jobs: str) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", help=f"{jobs} at a time (default: one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def jobs_from(arguments: argparse.Namespace) -> int:
    return usable_cores() if arguments.jobs is None else parse_count("--jobs", arguments.jobs, MAX_JOBS)


def parse_count(flag: str, text: str, most: int) -> int:
    declaration = Declaration(flag, 1, "", at_least=1, at_most=most)
    return declaration.check(declaration.parse(text))


def source_from(arguments: argparse.Namespace, should_stop: ShouldStop) -> Source:
    Span.between(arguments.start, getattr(arguments, "end", None))  # a slip in them need not wait for the source
    return open_source(
        arguments.source, arguments.rate, topic=arguments.topic, labels=arguments.labels, should_stop=should_stop
    )


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    texts = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes KEY=VALUE, not {assignment!r}")
        texts[name.strip()] = value.strip().strip("\"'")
    return texts


def warn(*warnings: object) -> None:
    for warning in warnings:
        tqdm.write(f"ir-tracking: warning: {warning}", file=sys.stderr)  # above any progress bar


def print_notes(notes: Iterable[object]) -> None:
    for note in notes:
        print(f"Note: {note}.")
