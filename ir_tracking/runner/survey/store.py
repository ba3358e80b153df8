"""The searched pieces on disk, so that a survey goes on where it stopped and holds little in memory."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from ir_tracking.core import Box, OutputError
from ir_tracking.imaging.ties import Moment, Tie
from ir_tracking.outputs import write_files
from ir_tracking.outputs.survey.album import Picture
from ir_tracking.runner.jobs.fingerprints import digest
from ir_tracking.runner.survey.plan import Clip, Piece
from ir_tracking.runner.survey.searched import Pictures, Searched, SearchedFrame, SeenTrack

_FOLDER, _SUFFIX, _INDEX = ".searched", ".piece", "searched.json"
_SAMPLED_BYTES = 512


class Store:
    """A piece's file is named after all that went into it. `fingerprint` stands for the code and the settings."""

    def __init__(self, output: Path, fingerprint: str) -> None:
        self._folder, self._fingerprint = output / _FOLDER, fingerprint
        self._versions: dict[Clip, str] = {}  # a folder of frames has many files, and is in many pieces

    def has(self, piece: Piece) -> bool:
        """A piece that met damage is tried again, since the fault may have been the card reader's."""
        with suppress(OutputError), self._opened(piece) as archive:
            return archive.testzip() is None and not self.load(piece).faults
        return False

    def save(self, piece: Piece, searched: Searched, pictures: Pictures) -> None:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            ties = [(tie.first, tie.second, tie.pixels.astype(float).round(2).tolist()) for tie in searched.ties]
            archive.writestr(
                _INDEX, json.dumps({**searched._asdict(), "ties": ties}, default=float), zipfile.ZIP_DEFLATED
            )
            for tie in searched.ties:
                archive.writestr(f"tie{tie.first}.jpg", tie.jpeg)
            for track, its in enumerate(pictures):
                archive.writestr(f"{track}.json", json.dumps([each[1:] for each in its], default=float))
                for number, picture in enumerate(its):
                    archive.writestr(f"{track}.{number}.jpg", picture.jpeg)
        write_files({self._file(piece): content.getvalue()})

    def load(self, piece: Piece) -> Searched:
        with self._opened(piece) as archive:
            frames, ties, tracks, faults, warnings = json.loads(archive.read(_INDEX)).values()
            return Searched(
                [SearchedFrame(place, Moment(*when, tuple(size)), *flags) for place, (*when, size), *flags in frames],  # type: ignore
                [Tie(one, other, np.array(pixels), archive.read(f"tie{one}.jpg")) for one, other, pixels in ties],
                [SeenTrack(*each) for each in tracks],
                [(place, cause) for place, cause in faults],
                warnings,
            )

    def pictures(self, piece: Piece, track: int) -> list[Picture]:
        with self._opened(piece) as archive:
            return [
                Picture(archive.read(f"{track}.{number}.jpg"), (width, height), Box(*mark), time)
                for number, ((width, height), mark, time) in enumerate(json.loads(archive.read(f"{track}.json")))
            ]

    def _file(self, piece: Piece) -> Path:
        """The card may be mounted elsewhere next time, so a file's folders do not count."""
        for clip in {excerpt.clip for excerpt in piece.excerpts}.difference(self._versions):
            self._versions[clip] = digest(*map(_version, clip.files))
        excerpts = [(self._versions[clip], *times) for clip, *times in piece.excerpts]
        return self._folder / f"{digest(self._fingerprint, excerpts)}{_SUFFIX}"

    @contextmanager
    def _opened(self, piece: Piece) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._file(piece)) as archive:
                yield archive
        except OutputError:
            raise
        except Exception as error:  # damage shows in many ways
            raise OutputError(
                f"{self._folder} changed during the survey ({error}); run the same command again"
            ) from None


def _version(file: Path) -> tuple[str, int, int, int] | None:
    """Two drones may give their files the same names."""
    with suppress(OSError), file.open("rb") as stream:
        status = file.stat()
        stream.seek(status.st_size // 2)
        return file.name, status.st_size, status.st_mtime_ns, zlib.crc32(stream.read(_SAMPLED_BYTES))
    return None
