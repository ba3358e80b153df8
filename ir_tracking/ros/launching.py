"""What the launch files decide, kept free of `launch` so that it is tested wherever the nodes run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ir_tracking.core import SettingError, Settings
from ir_tracking.ros.settings import TrackerNodeSettings

_PROFILE_VARIABLE, _OLD_PROFILE_VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE"


def arguments_for(settings_class: type[Settings]) -> dict[str, str]:
    """The name and description of a launch argument for each of a node's parameters."""
    return {name: f"{item.help} Takes {item.allowed}." for name, item in settings_class.declarations().items()}


def tracker_parameters(arguments: Mapping[str, str]) -> dict[str, str]:
    """The arguments that were given, `<tracker>.<setting>` ones too. The node reads text, and checks it."""
    own = TrackerNodeSettings.declarations()
    return {name: text for name, text in arguments.items() if text and (name in own or "." in name)}


def parameter_files(arguments: Mapping[str, str]) -> list[Any]:
    """launch_ros would only warn of a missing file, and run with the defaults."""
    if not arguments.get("params_file"):
        return []
    file = Path(arguments["params_file"]).expanduser()
    if not file.is_file():
        raise SettingError(f"params_file must be a YAML file of parameters, but {file} does not exist")
    return [str(file)]


def transport_environment(share: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """Our Fast DDS profile, unless the user has one."""
    if environment.get(_PROFILE_VARIABLE) or environment.get(_OLD_PROFILE_VARIABLE):
        return {}
    # Fast DDS 3 warns of the old variable, which is the only one that Fast DDS 2 reads.
    prefixes = environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    is_version_3 = any(Path(prefix, "share/fastdds/cmake").is_dir() for prefix in prefixes)
    return {_PROFILE_VARIABLE if is_version_3 else _OLD_PROFILE_VARIABLE: str(share / "config" / "fastdds.xml")}
