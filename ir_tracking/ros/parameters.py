"""Settings from ROS parameters."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import asdict
from difflib import get_close_matches
from functools import partial
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from ir_tracking.core import SettingError, Tracker
from ir_tracking.core.settings import SettingsT, suggest
from ir_tracking.trackers.registry import available_trackers, tracker_class

_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")


def declare_settings(node: Node, settings_class: type[SettingsT], prefix: str = "", **fixed: Any) -> SettingsT:
    """Check what the user gave, and declare a parameter for each setting that is not `fixed`."""
    declarations = {name: item for name, item in settings_class.declarations().items() if name not in fixed}
    given = {name: value for name in declarations if (value := _given(node).get(prefix + name)) is not None}
    try:
        settings = settings_class.parse(given | fixed)
    except SettingError as error:
        raise SettingError(f"{prefix}{error}") from None
    for name, declaration in declarations.items():
        descriptor = ParameterDescriptor(
            description=declaration.help,
            additional_constraints=declaration.allowed,
            read_only=True,
            dynamic_typing=True,
        )
        value = getattr(settings, name)
        # The checked value stands in for the user's, which may be 5 for 5.0, or text.
        node.declare_parameter(
            prefix + name, list(value) if isinstance(value, tuple) else value, descriptor, ignore_override=True
        )
    return settings


def declare_tracker(node: Node, name: str, seed: int) -> Callable[[], Tracker]:
    """Declare `<tracker>.<setting>` for this tracker and any other that the user has set. Returns its factory."""
    mentioned = {given.partition(".")[0] for given in _given(node)}
    for other in mentioned.intersection(available_trackers()) - {name}:
        declare_settings(node, tracker_class(other).settings_class, f"{other}.", seed=seed)
    tracker = tracker_class(name)
    return partial(tracker, **asdict(declare_settings(node, tracker.settings_class, f"{name}.", seed=seed)))


def refuse_misspelt(node: Node, elsewhere: Collection[str] = ()) -> None:
    """Call once all is declared. A name that is nothing like ours may be another node's, so it only warns.

    `elsewhere` holds names that are known to be another node's.
    """
    declared = [name for name in node.get_parameters_by_prefix("") if not name.startswith(_ROS_OWN)]
    for name in _given(node):
        if name in declared or name.startswith(_ROS_OWN) or name.partition(".")[0] in elsewhere:
            continue
        group = name.rpartition(".")[0]
        siblings = [known for known in declared if known.rpartition(".")[0] == group]
        lacks_prefix = [known for known in declared if known.endswith(f".{name}")]
        alike = lacks_prefix or get_close_matches(name, declared, cutoff=0.8)
        if alike or (group and siblings):
            raise SettingError(f"{name} is not a parameter; {suggest(name, lacks_prefix or siblings or alike)}")
        node.get_logger().warning(f"ignoring {name}, which is not a parameter of this node")


def _given(node: Node) -> dict[str, Any]:
    # rclpy has no public way to read a parameter before it is declared. An empty list comes as None.
    return {name: parameter.value for name, parameter in node._parameter_overrides.items()}
