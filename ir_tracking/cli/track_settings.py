"""The settings of one run of `track`: from parameter files, then flags, then --set."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ir_tracking.cli.arguments import parse_assignments, warn
from ir_tracking.core import SettingError, Tracker
from ir_tracking.core.settings import suggest
from ir_tracking.parameters.files import SHIPPED, read_parameters
from ir_tracking.parameters.locator import LOCATOR_NODE, LocatorNodeSettings
from ir_tracking.parameters.names import foreign_names, loadable_trackers, parse_settings, trackers_parameters
from ir_tracking.parameters.settings import TRACKER_NODE, TrackerNodeSettings
from ir_tracking.trackers.registry import DEFAULT_TRACKER, tracker_class


class Choices(NamedTuple):
    settings: TrackerNodeSettings
    make_tracker: Callable[[], Tracker]
    given: frozenset[str]  # the parameters that a file, a flag or --set named
    typed: frozenset[str]  # those of them that a flag or --set named
    locator: Mapping[str, Any]  # the values among them that are the locator's


def choose_settings(files: Iterable[Path], arguments: argparse.Namespace) -> Choices:
    from_files = _read_files(files)
    flags = {name: value for name in ("tracker", "seed", "acquire") if (value := getattr(arguments, name)) is not None}
    assignments = parse_assignments(arguments.set)
    tracker = (from_files | flags | assignments).get("tracker", DEFAULT_TRACKER)
    typed = flags | {_parameter_name(key, tracker): text for key, text in assignments.items()}
    given = from_files | typed
    settings = parse_settings(TrackerNodeSettings, given)
    kind = tracker_class(tracker)
    own = parse_settings(kind.settings_class, given, f"{tracker}.", seed=settings.seed)
    locator = {name: given[name] for name in LocatorNodeSettings.declarations() if name in given}
    return Choices(settings, partial(kind, **asdict(own)), frozenset(given), frozenset(typed), locator)


def _read_files(files: Iterable[Path]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for file in files:
        locators = read_parameters(file, LOCATOR_NODE, may_lack=True)
        values = locators | read_parameters(file, TRACKER_NODE, may_lack=bool(locators))
        values |= {name: locators[name] for name in LocatorNodeSettings.declarations() if name in locators}
        try:
            foreign = _check(values)
        except SettingError as error:
            raise SettingError(f"{file}: {error}") from None
        if foreign:
            names = (f"{name} ({hint})" if hint else name for name, hint in foreign.items())
            warn(f"{file}: ignoring what is no parameter of the tracker: {', '.join(names)}")
        given |= values
    return given


def _check(values: Mapping[str, Any]) -> dict[str, str]:
    """Refuse what the node would refuse. Returns the names that it would warn of, each with any hint."""
    parse_settings(TrackerNodeSettings, values)
    declared = [*TrackerNodeSettings.declarations(), *LocatorNodeSettings.declarations(), *trackers_parameters()]
    for name, tracker in loadable_trackers().items():
        parse_settings(tracker.settings_class, values, f"{name}.")
    return foreign_names(values, declared, elsewhere=read_parameters(SHIPPED / "replay.yaml", TRACKER_NODE))


def _parameter_name(key: str, tracker: str) -> str:
    """In --set, a setting of the chosen tracker needs no prefix."""
    group, _, name = key.rpartition(".")
    if name == "seed" and group in ("", tracker):
        return name
    trackers_own = tracker_class(group or tracker).settings_class.declarations()
    nodes_own = TrackerNodeSettings.declarations() | LocatorNodeSettings.declarations()
    if name in trackers_own:
        if group not in ("", tracker):
            warn(f"{key} has no effect, since the tracker is {tracker}")
        return f"{group or tracker}.{name}"
    if key in nodes_own:
        return key
    raise SettingError(f"{key} is not a setting; {suggest(name, trackers_own if group else trackers_own | nodes_own)}")
