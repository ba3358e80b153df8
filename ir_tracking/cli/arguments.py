"""What several commands take, and say."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from ir_tracking.core import SettingError
from ir_tracking.sources import GENERATED, Source, open_source

AddCommand = Callable[..., argparse.ArgumentParser]


def new_command(add_command: AddCommand, name: str, summary: str, run: Callable[..., None]) -> argparse.ArgumentParser:
    parser = add_command(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.set_defaults(run=run)
    return parser


def add_source(parser: argparse.ArgumentParser) -> None:
    kinds = f"a sequence folder, a video, a bag, or '{GENERATED}' for the built-in scene"
    parser.add_argument("source", metavar="SOURCE", help=kinds)
    parser.add_argument("--labels", type=Path, metavar="FILE", help="a box for each frame (default: the source's own)")
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--topic", metavar="NAME", help="a bag's image topic (default: its only one)")
    parser.add_argument("--rate", type=float, metavar="HZ", help="the frame rate (default: the recorded one, or 30)")


def source_from(arguments: argparse.Namespace) -> Source:
    source = open_source(arguments.source, arguments.rate, topic=arguments.topic, labels=arguments.labels)
    for warning in source.warnings:
        warn(warning)
    return source


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    texts = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes KEY=VALUE, not {assignment!r}")
        texts[name.strip()] = value.strip().strip("\"'")
    return texts


def warn(text: str) -> None:
    print(f"ir-tracking: warning: {text}", file=sys.stderr)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}.")
