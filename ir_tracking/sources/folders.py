"""Look into a folder as a person would: past hidden files, blind to letter case, and counting 2 before 10."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ir_tracking.core import SourceError

_CLUTTER = ("__macosx", "@eadir")  # what an archive from a Mac, and a Synology drive, leave behind


def list_folder(folder: Path) -> dict[str, Path]:
    """The entries by their names in lower case, in natural order."""
    return {entry.name.lower(): entry for entry in visible_entries(folder)}


def visible_entries(folder: Path) -> list[Path]:
    entries = (entry for entry in folder.iterdir() if entry.name[0] != "." and entry.name.lower() not in _CLUTTER)
    return sorted(entries, key=_natural_key)


def printable(name: str | Path) -> str:
    """A file's name as text that can be written anywhere, even if its bytes are not UTF-8."""
    return os.fsencode(name).decode("utf-8", "replace")


@contextmanager
def naming_faults(place: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SourceError(f"cannot read {error.filename or place}: {error.strerror}") from None


def _natural_key(file: Path) -> tuple[list[int | str], str]:
    parts = re.split(r"([0-9]+)", file.name.lower())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], file.name
