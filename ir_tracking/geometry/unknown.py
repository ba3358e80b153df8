"""Why a target has no place."""

from __future__ import annotations

from enum import Enum


class Cause(str, Enum):
    LOST = "the track is lost"
    NO_BEARING = "no bearing"
    NO_POSE = "no pose"
    NO_GROUND = "no ground in sight"


class Unknown(Exception):  # noqa: N818, since it is an answer as much as an error
    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(f"{cause.value}: {detail}" if detail else cause.value)
        self.cause, self.detail = cause, detail
