"""Why a target has no place, or one that is in doubt."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Cause(str, Enum):
    LOST = "the track is lost"
    NO_BEARING = "no bearing"
    NO_POSE = "no pose"
    NO_GROUND = "no ground in sight"
    NO_TERRAIN = "the terrain model cannot be used"


class Unknown(Exception):  # noqa: N818, since it is an answer as much as an error
    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(f"{cause.value}: {detail}" if detail else cause.value)
        self.cause, self.detail = cause, detail


class Doubt(NamedTuple):
    """A warning that goes with a place, mostly because two inputs disagree."""

    kind: str
    detail: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.detail}"
