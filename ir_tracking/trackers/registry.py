"""Find trackers by name: ours, and those of other packages through an entry point."""

from __future__ import annotations

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from ir_tracking.core import SettingError, Tracker
from ir_tracking.core.settings import suggest

ENTRY_POINT_GROUP = "ir_tracking.trackers"
DEFAULT_TRACKER = "thermal"

# Not entry points themselves, because a colcon install has no metadata to hold them.
BUILT_IN = {
    "thermal": "ir_tracking.trackers.thermal.tracker:ThermalTracker",
    "tv_lrsmr": "ir_tracking.trackers.tv_lrsmr:TvLrsmrTracker",
    "ps_l1": "ir_tracking.trackers.ps_l1:PsL1Tracker",
    "weighted_patches": "ir_tracking.trackers.weighted_patches:WeightedPatchesTracker",
    "lp_ipft": "ir_tracking.trackers.lp_ipft:LpIpftTracker",
    "amf_lp_ipft": "ir_tracking.trackers.amf_lp_ipft:AmfLpIpftTracker",
    "l1_apg": "ir_tracking.trackers.l1_apg:L1ApgTracker",
    "ivt": "ir_tracking.trackers.ivt:IvtTracker",
}


def available_trackers() -> list[str]:
    """The names that `create_tracker` takes."""
    return list(_entries())


def create_tracker(name: str = DEFAULT_TRACKER, **settings: Any) -> Tracker:
    """Make a tracker. A wrong name or setting raises ValueError."""
    return tracker_class(name)(**settings)


def tracker_class(name: str) -> type[Tracker]:
    entries = _entries()
    if not isinstance(name, str) or name not in entries:
        raise SettingError(f"tracker {name!r} is unknown; {suggest(str(name), entries)}")
    entry = entries[name]
    try:
        found = entry.load()
    except Exception as error:  # another package's import may fail in any way
        raise SettingError(f"tracker {name!r} cannot be loaded from {entry.value}: {error}") from error
    if not (isinstance(found, type) and issubclass(found, Tracker)):
        raise SettingError(f"tracker {name!r} names {entry.value}, which is no subclass of ir_tracking.Tracker")
    return found


@cache
def _entries() -> dict[str, EntryPoint]:
    entries = {name: EntryPoint(name, place, ENTRY_POINT_GROUP) for name, place in BUILT_IN.items()}
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        entries.setdefault(entry.name, entry)
    return entries
