"""How our executables behave as processes. It imports nothing heavy, so that it can run first."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from types import FrameType
from typing import NoReturn

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_DEFAULT_ENVIRONMENT = {
    # The matrices are small: more threads would only spin on cores that the robot needs.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OPENCV_FOR_THREADS_NUM": "1",
    # We report a bad file ourselves, in one line.
    "OPENCV_LOG_LEVEL": "SILENT",
    "OPENCV_FFMPEG_LOGLEVEL": "-8",
}

ShouldStop = Callable[[], bool]


def run(module: str) -> NoReturn:
    """Exit with `module.main(should_stop)`.

    Ctrl-C only sets what `should_stop` returns, so it cannot break an import, a callback or a write.
    """
    stop_requested = False

    def request_stop(_number: int, _frame: FrameType | None) -> None:
        nonlocal stop_requested
        stop_requested = True

    for number in _STOP_SIGNALS:
        signal.signal(number, request_stop)
    for name, value in _DEFAULT_ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    status = import_module(module).main(lambda: stop_requested)
    # The terminal and ros2 launch may each send one, and Python drops its handlers while it exits.
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.exit(status)
