"""Read a user's folders and text files as a person would: past hidden files, letter case and encodings."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ir_tracking.core.errors import SourceError

MAX_TEXT_BYTES = 64 * 2**20

_SNIFFED_BYTES = 4096
_PIECE_LENGTH = 2**16
_CLUTTER = ("__macosx", "@eadir")  # what an archive from a Mac, and a Synology drive, leave behind


def list_folder(folder: Path) -> dict[str, Path]:
    """The entries by their names in lower case, in natural order: 2 comes before 10."""
    return {entry.name.lower(): entry for entry in visible_entries(folder)}


def visible_entries(folder: Path) -> list[Path]:
    entries = (entry for entry in folder.iterdir() if entry.name[0] != "." and entry.name.lower() not in _CLUTTER)
    return sorted(entries, key=natural_key)


def read_text(file: Path) -> str:
    """However an editor or a spreadsheet saved it."""
    return "".join(text_pieces(file))


def text_pieces(file: Path, max_bytes: int = MAX_TEXT_BYTES) -> Iterator[str]:
    """The same, for a file that is too long to hold. A piece may end anywhere."""
    if file.exists() and not file.is_file():
        raise SourceError(f"{file} is a folder or a device; it must be a text file")
    if file.stat().st_size > max_bytes:
        raise SourceError(f"{file} is too large; a text file may have at most {max_bytes // 2**20} MB")
    start = first_bytes(file)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in start[:2]:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"  # a legacy code page differs only in a title's letters, which do not matter
    with file.open(encoding=encoding, errors="replace") as stream:
        while piece := stream.read(_PIECE_LENGTH):
            yield piece.replace("\ufeff", "").replace("\x1a", "").replace("\u2212", "-")


def first_bytes(file: Path) -> bytes:
    """Enough to tell its format."""
    with file.open("rb") as stream:
        return stream.read(_SNIFFED_BYTES)


def printable(name: str | Path) -> str:
    """A file's name as text that can be written anywhere, even if its bytes are not UTF-8."""
    return os.fsencode(name).decode("utf-8", "replace")


@contextmanager
def naming_faults(place: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SourceError(f"cannot read {error.filename or place}: {error.strerror}") from None


def natural_key(file: Path) -> tuple[list[int | str], str]:
    parts = re.split(r"([0-9]+)", file.name.lower())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], file.name
