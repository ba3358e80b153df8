"""Write beside the destination, then rename."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ir_tracking.core import OutputError


class StagedFile(ABC):
    """Write, `close`, then `commit`. `discard` removes whatever was not committed."""

    def __init__(self, path: str | Path) -> None:
        self.path = path = Path(path)
        with self._naming_faults():
            if path.exists() and not path.is_file():
                raise OutputError(f"cannot write {path}: it is a folder or a device; name a file")
            self._destination = path.resolve()  # through a link, not over it
            self._staged = self._destination.with_name(f".{os.getpid()}.{self._destination.name}")
            self._staged.parent.mkdir(parents=True, exist_ok=True)
            self._staged.touch()

    @abstractmethod
    def close(self) -> None:
        """Finish writing, or raise OutputError."""

    def commit(self, partial: bool = False) -> Path:
        """Give the file its name, and return that. A partial `a.csv` is named `a.partial.csv`."""
        name = self.path.with_suffix(f".partial{self.path.suffix}") if partial else self.path
        with self._naming_faults():
            self._staged.replace(name if partial else self._destination)
        return name

    def discard(self) -> None:
        if self._staged.exists():
            with suppress(OutputError):
                self.close()
            self._staged.unlink()

    @contextmanager
    def _naming_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(f"cannot write {self.path}: {error.strerror}") from None


def refuse_overwriting(inputs: Iterable[str | Path], outputs: Iterable[str | Path | None]) -> None:
    taken = {Path(file).resolve() for file in inputs}
    for path in map(Path, filter(None, outputs)):
        if path.resolve() in taken:
            raise OutputError(f"cannot write {path}: this run reads or writes that file already; name another")
        taken.add(path.resolve())
