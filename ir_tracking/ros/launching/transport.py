"""When our Fast DDS profile is used. scripts/in-ros runs this file, so it imports only the standard library."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path

_VARIABLE, _OLD_VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE"
_WITHOUT_SHARED_MEMORY = ("UDPv4", "UDPv6", "NONE")


def transport_environment(share: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """What to add to a node's environment: our profile, unless the user has one or has ruled shared memory out."""
    prefixes = environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    is_version_3 = any(Path(prefix, "share/fastdds/cmake").is_dir() for prefix in prefixes)
    # Fast DDS 2 reads only the old variable. With Fast DDS 3, ROS still reads that too, but warns of it.
    variable = _VARIABLE if is_version_3 else _OLD_VARIABLE
    if environment.get(variable) or environment.get(_OLD_VARIABLE):
        return {}
    if named := environment.get(_VARIABLE):
        return {variable: named}
    in_working_folder = Path("DEFAULT_FASTDDS_PROFILES.xml" if is_version_3 else "DEFAULT_FASTRTPS_PROFILES.xml")
    if in_working_folder.is_file() and not environment.get("SKIP_DEFAULT_XML_FILE", "").startswith("1"):
        return {}
    if environment.get("FASTDDS_BUILTIN_TRANSPORTS", "").partition("?")[0] in _WITHOUT_SHARED_MEMORY:
        return {}
    return {variable: str(share / "config" / "fastdds.xml")}


def print_exports(share: Path) -> None:
    """For a shell to `eval`."""
    for name, value in transport_environment(share, os.environ).items():
        print(f"export {name}={shlex.quote(value)}")


if __name__ == "__main__":
    print_exports(Path(sys.argv[1]))
