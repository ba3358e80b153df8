"""Notice stamps in the wrong unit. Such values could be meant, so they get a warning and are then used as given."""

from __future__ import annotations

import warnings

from ir_tracking.core.frame import NANOSECONDS

# Between two frames, this is hours as seconds and 100 kHz as nanoseconds, so no camera comes near it in either unit.
_DIVIDE = 10_000
_CALLER = 3


class UnitWatch:
    """It warns once."""

    def __init__(self) -> None:
        self._last: float | None = None
        self._has_warned = False

    def expect_seconds(self, stamp: float | None) -> None:
        step = self._step(stamp)
        if _DIVIDE < step < float("inf") and self._is_first_warning():
            advice = "stamp is in seconds, so divide nanoseconds by 1e9"
            warnings.warn(f"two frames are {step:g} seconds apart; {advice}", stacklevel=_CALLER)

    def expect_nanoseconds(self, stamp_ns: float) -> None:
        step = self._step(stamp_ns)
        if 0 < step < _DIVIDE and self._is_first_warning():
            advice = "stamp_ns is in nanoseconds, so give round(seconds * 1e9)"
            warnings.warn(f"two frames are {step:.3g} nanoseconds apart; {advice}", stacklevel=_CALLER)

    def expect_near_last(self, stamp_ns: float | None) -> None:
        """For a stamp that names a frame at about the present."""
        if not stamp_ns or self._last is None:
            return
        if (
            abs(float(stamp_ns) * NANOSECONDS - self._last) < abs(float(stamp_ns) - self._last)
            and self._is_first_warning()
        ):
            warnings.warn(f"stamp_ns is {stamp_ns}, which seems to be seconds; give nanoseconds", stacklevel=_CALLER)

    def _step(self, stamp: float | None) -> float:
        last, self._last = self._last, None if stamp is None else float(stamp)
        return 0 if last is None or self._last is None else self._last - last

    def _is_first_warning(self) -> bool:
        has_warned, self._has_warned = self._has_warned, True
        return not has_warned
