"""A progress bar for a terminal. A log gets none, or a line for each tenth of the work."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from tqdm import tqdm

from ir_tracking.runner.loop import OnProgress, RunProgress


@contextmanager
def progress_bar(name: str, is_logged: bool = False) -> Iterator[OnProgress]:
    """It appears with the first frame, so a refusal stands alone."""
    bar: Any = None
    tenths = 0

    def show(progress: RunProgress) -> None:
        nonlocal bar, tenths
        if bar is None:
            bar = cleanup.enter_context(tqdm(desc=name, total=progress.total, unit=" frames", disable=None))
        bar.update(progress.frames - bar.n)
        if is_logged and bar.disable and progress.total and 10 * progress.frames // progress.total > tenths:
            tenths = 10 * progress.frames // progress.total
            print(f"{name}: {10 * tenths}%", file=sys.stderr)

    with ExitStack() as cleanup:
        yield show
