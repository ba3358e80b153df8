"""Reads the command line, and turns a user's mistake into one line and a status."""

from __future__ import annotations

import argparse
import re
import sys

from ir_tracking import __version__
from ir_tracking.cli import convert, evaluate, frame, survey, track
from ir_tracking.cli.telemetry_flags import SIGNED_FLAGS
from ir_tracking.core import InputError
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Interrupted


def main(should_stop: ShouldStop, argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="ir-tracking", description="Follow objects in thermal video.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in (survey, track, frame, evaluate, convert):
        command.add_parser(commands.add_parser)
    arguments = parser.parse_args(_attach_values(sys.argv[1:] if argv is None else argv))
    try:
        arguments.run(arguments, should_stop)
    except Interrupted:
        print("Interrupted; wrote nothing.")
    except InputError as error:
        print(f"ir-tracking: {error}", file=sys.stderr)
        return 1
    return 0


def _attach_values(words: list[str]) -> list[str]:
    """argparse would take the value in `--box -3,5,20,40` or `--distortion -0.35,0.19` for a flag."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in ("--box", "--click", *SIGNED_FLAGS) and re.match(r"-[0-9.]|.*,", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached
