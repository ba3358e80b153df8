"""Short texts that change whenever what they stand for does."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_PARTS_OF_A_RUN = ("core", "solvers", "imaging", "trackers", "detectors", "pipeline", "sources", "runner", "evaluation")


def digest(*things: object) -> str:
    return hashlib.sha256(ascii(things).encode()).hexdigest()[:32]


def of_files(files: Iterable[Path]) -> str:
    """Without reading them. The time of last change cannot be set back, as that of last writing can."""
    stats = ((file, file.stat()) for file in files)
    return digest([(str(file), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for file, stat in stats])


def of_sizes(files: Iterable[Path]) -> str:
    """This holds for a copy on another machine too."""
    return digest([(file.name, file.stat().st_size) for file in files])


def of_model_files(settings: dict[str, object]) -> list[str]:
    """Nothing unless the user's model runs. A model that is trained again usually keeps its name."""
    paths = (Path(str(settings.get(name, ""))).expanduser() for name in ("model", "model_classes", "network_weights"))
    return [of_files([path]) for path in paths if path.name and os.access(path, os.R_OK)]


def of_packages(*plugged_in: type) -> str:
    """Our code, and that of the packages which these classes come from."""
    places = [_PACKAGE / part for part in _PARTS_OF_A_RUN]
    for name in sorted({kind.__module__.partition(".")[0] for kind in plugged_in} - {_PACKAGE.name}):
        package = sys.modules[name]
        places += map(Path, getattr(package, "__path__", None) or filter(None, [package.__file__]))
    return digest([_of_source(place) for place in places])


@cache
def _of_source(place: Path) -> str:
    files = sorted([*place.rglob("*.py"), *place.rglob("*.onnx")]) if place.is_dir() else [place]
    return digest([hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.is_file()])
