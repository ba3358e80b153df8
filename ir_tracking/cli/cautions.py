"""Warnings from a long run, which must neither end it nor fill the terminal."""

from __future__ import annotations

import re
import sys
from collections import Counter

from tqdm import tqdm

from ir_tracking.cli.arguments import warn
from ir_tracking.outputs.wording import one_line

_MOST_KINDS = 20
_NUMBER = re.compile(r"-?\d[\d.]*(e[+-]\d+)?")


class Cautions:
    """Says the first of each kind at once, and counts the rest. Texts that differ only in numbers are of a kind."""

    def __init__(self) -> None:
        self._firsts: dict[str, str] = {}
        self._repeats: Counter[str] = Counter()

    def add(self, text: str) -> None:
        kind = _NUMBER.sub("", text)
        if kind in self._firsts:
            self._repeats[kind] += 1
        elif len(self._firsts) < _MOST_KINDS:
            self._firsts[kind] = one_line(text)
            with tqdm.external_write_mode(file=sys.stderr):
                warn(self._firsts[kind])

    def notes(self) -> list[str]:
        return [
            f"{text} (and {self._repeats[kind]} more like it)" if self._repeats[kind] else text
            for kind, text in self._firsts.items()
        ]
