"""What the launch files decide, kept free of `launch` so that it is tested wherever the nodes run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ir_tracking.core import Settings
from ir_tracking.parameters.files import find_files
from ir_tracking.parameters.settings import TrackerNodeSettings

_PROFILE_VARIABLE, _OLD_PROFILE_VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE"


def launch_arguments(*settings_classes: type[Settings]) -> dict[str, str]:
    """Names and descriptions: those that both launch files have, and one for each of these nodes' parameters."""
    return {
        "image": "The camera's topic.",
        "camera_info": "The calibration's topic, if it is not beside the camera's.",
        "detections": "A detector's topic.",
        "namespace": "The nodes' namespace.",
        "params_file": "YAML files of parameters, or names from config/, as in boson,aerial; later ones win.",
        "use_sim_time": "true to follow /clock.",
    } | {
        name: f"{item.help} Takes {item.allowed}."
        for settings_class in settings_classes
        for name, item in settings_class.declarations().items()
    }


def tracker_parameters(arguments: Mapping[str, str]) -> dict[str, str]:
    """The arguments that were given, `<tracker>.<setting>` ones too. The node reads text, and checks it."""
    own = TrackerNodeSettings.declarations()
    return {name: text for name, text in arguments.items() if text and (name in own or "." in name)}


def parameter_files(arguments: Mapping[str, str], share: Path) -> list[Any]:
    """Each is a path, or the name of one that we ship. launch_ros would only warn of a missing one, and run on."""
    return [str(file) for file in find_files(arguments.get("params_file", ""), "params_file", share / "config")]


def transport_environment(share: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """Our Fast DDS profile, unless the user has one."""
    if environment.get(_PROFILE_VARIABLE) or environment.get(_OLD_PROFILE_VARIABLE):
        return {}
    # Fast DDS 3 warns of the old variable, which is the only one that Fast DDS 2 reads.
    prefixes = environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    is_version_3 = any(Path(prefix, "share/fastdds/cmake").is_dir() for prefix in prefixes)
    return {_PROFILE_VARIABLE if is_version_3 else _OLD_PROFILE_VARIABLE: str(share / "config" / "fastdds.xml")}
