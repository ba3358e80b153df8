"""Settings from parameters, which have flat names such as `drop_after` and `thermal.memory`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from ir_tracking.core import SettingError, Tracker
from ir_tracking.core.settings import SettingsT, suggest
from ir_tracking.trackers.registry import available_trackers, tracker_class

_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")


def parse_settings(
    settings_class: type[SettingsT], given: Mapping[str, Any], prefix: str = "", **fixed: Any
) -> SettingsT:
    """From the parameters named `prefix` and a setting's name."""
    values = {name: value for name in settings_class.declarations() if (value := given.get(prefix + name)) is not None}
    try:
        return settings_class.parse(values | fixed)
    except SettingError as error:
        raise SettingError(f"{prefix}{error}") from None


def foreign_names(given: Iterable[str], declared: Iterable[str], elsewhere: Collection[str]) -> list[str]:
    """The given names that are nothing like ours, and so may be another node's. A misspelt one is refused.

    `elsewhere` holds names that are known to be another node's, and those are left out.
    """
    ours, foreign = [name for name in declared if not name.startswith(_ROS_OWN)], []
    for name in given:
        if name in ours or name.startswith(_ROS_OWN) or name.partition(".")[0] in elsewhere:
            continue
        group = name.rpartition(".")[0]
        siblings = [known for known in ours if known.rpartition(".")[0] == group]
        lacks_prefix = [known for known in ours if known.endswith(f".{name}")]
        alike = lacks_prefix or get_close_matches(name, ours, cutoff=0.8)
        if alike or (group and siblings):
            raise SettingError(f"{name} is not a parameter; {suggest(name, lacks_prefix or siblings or alike)}")
        foreign.append(name)
    return foreign


def loadable_trackers() -> dict[str, type[Tracker]]:
    """Another package's broken tracker matters only to someone who chooses it."""
    found = {}
    for name in available_trackers():
        with suppress(SettingError):
            found[name] = tracker_class(name)
    return found
