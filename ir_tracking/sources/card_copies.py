"""Find the files that are on a card twice, as when it was copied into a second folder."""

from __future__ import annotations

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ir_tracking.sources.card_kinds import Kind, kind_of
from ir_tracking.sources.telemetry.subtitles import subtitles_beside

# Bytes from each end that are compared, first a few and then more. A video's index of its frames is at one end.
_REACHES = (2**12, 2**21)


def find_copies(files: Iterable[Path]) -> dict[Path, Path]:
    """For each copy, its original: the first of those with the shortest name. Their subtitles are the same too."""
    groups = [list(files)]
    for reach in (0, *_REACHES):
        alike = defaultdict(list)
        for file in (file for group in groups for file in group):
            with suppress(OSError):  # the search reports it
                if file.stat().st_size:
                    alike[_digest(file, reach), _digest_of_subtitles(file, reach)].append(file)
        groups = [group for group in alike.values() if len(group) > 1]
    ranked = (sorted(group, key=lambda file: len(file.name)) for group in groups)
    return {copy: original for original, *copies in ranked for copy in copies}


def _digest(file: Path, reach: int) -> tuple[int, bytes]:
    with file.open("rb") as stream:
        start, size = stream.read(reach), os.fstat(stream.fileno()).st_size
        stream.seek(max(size - reach, reach))
        return size, hashlib.sha256(start + stream.read(reach)).digest()


def _digest_of_subtitles(file: Path, reach: int) -> tuple[int, bytes] | None:
    beside = subtitles_beside(file) if reach and kind_of(file) is Kind.VIDEO else None
    return _digest(beside, reach) if beside and beside.is_file() else None
