"""Check, before the long search, that a survey can be written and that it leaves the card alone."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ir_tracking.core import OutputError
from ir_tracking.core.files import naming_faults, printable
from ir_tracking.outputs import require_writable
from ir_tracking.outputs.finds.writing import FILE_NAMES
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.overwriting import OutputNames


def check_destination(folder: Path, cards: Iterable[Path], inputs: Iterable[Path]) -> None:
    real = Path(os.path.realpath(folder))
    for card in (each for given in cards for each in _protected(Path(os.path.realpath(given)))):
        if real.is_relative_to(card):
            raise OutputError(
                f"{printable(folder)} is inside {printable(card)}, and nothing is written to a card; "
                "name a folder outside it with --output"
            )
    with naming_faults(folder):
        if not folder.is_dir():
            FileFormat("a folder").check(folder)
    OutputNames([folder / name for name in FILE_NAMES], may_be_partial=False).protect(inputs)
    for name in FILE_NAMES:
        require_writable(folder / name)


def _protected(given: Path) -> Iterator[Path]:
    """The folder that was named, and the card that it is a part of."""
    if given.is_dir():
        yield given
    for folder in (given, *given.parents):
        if folder.name.upper() == "DCIM":
            is_card = os.path.ismount(folder.parent) and folder.parent != Path("/")
            yield folder.parent if is_card else folder
