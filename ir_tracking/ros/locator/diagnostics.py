"""What the locator says of itself on /diagnostics."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from rclpy.node import Node

from ir_tracking.geometry.anchor import NO_LATITUDE
from ir_tracking.geometry.locator import Locator
from ir_tracking.geometry.place import Place
from ir_tracking.geometry.pose_sources import CameraPose
from ir_tracking.geometry.side_view import camera_height
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.parameters.locator import LocatorNodeSettings
from ir_tracking.ros.locator.inputs import LocatorInputs
from ir_tracking.ros.reporting import SILENCE_SECONDS, Report, Reporter


class LocatorDiagnostics:
    def __init__(self, node: Node, settings: LocatorNodeSettings, locator: Locator, inputs: LocatorInputs) -> None:
        self.reporter = Reporter(node, "locating", self._report)
        self._settings, self._locator, self._inputs = settings, locator, inputs
        self._frames = self._frames_without_pose = self._tracks = self._located = 0
        self._answered_at = time.monotonic()
        self._view: CameraPose | None = None
        self._camera = ""

    def note_answer(self, camera: str, view: CameraPose | Unknown, answers: Sequence[Place | Unknown]) -> None:
        self._frames += 1
        self._camera, self._answered_at, self._tracks = camera, time.monotonic(), len(answers)
        self._located = sum(isinstance(answer, Place) for answer in answers)
        self._view = view if isinstance(view, CameraPose) else None
        if isinstance(view, Unknown):
            self._frames_without_pose += 1
            is_unheard = self._settings.pose_source == "topic" and not self._inputs.poses.count
            self.reporter.note_fault(
                view.cause.value, self._inputs.poses.explain_silence() if is_unheard else view.detail
            )
        for answer in (answer for answer in answers if isinstance(answer, Unknown)):
            if answer.cause in (Cause.NO_BEARING, Cause.NO_TERRAIN):
                self.reporter.note_fault(answer.cause.value, answer.detail)
            elif answer.cause is Cause.NO_GROUND:
                self.reporter.note_incident(answer.cause.value, answer.detail)
        for doubt in self._locator.doubts(view, answers):
            self.reporter.note_incident(*doubt)

    def _report(self) -> Report:
        locator, inputs, warnings = self._locator, self._inputs, []
        locator.update_georeference()  # while no tracks come, too
        if (silence := time.monotonic() - self._answered_at) > SILENCE_SECONDS:
            warnings.append(f"no tracks for {silence:.0f} s: {inputs.tracks.explain_silence()}")
        elif self._view and locator.has_fix_without_pose:
            warnings.append(f"{NO_LATITUDE}: there is no pose at the stamps of {inputs.fixes.topic}")
        values: dict[str, object] = {
            "world frame": locator.pose_source.world_frame,
            "frames": self._frames,
            "frames without a pose": self._frames_without_pose,
            "pose messages": inputs.poses.count,
            "fix messages": inputs.fixes.count,
            "tied to the Earth": str(locator.georeference is not None).lower(),
            "tracks": self._tracks,
            "located": self._located,
        }
        if locator.terrain:
            values["terrain"] = locator.terrain.name
        if self._view:
            east, north, up = self._view.pose.rotation[:, 2]
            values |= {
                "camera above the ground (m)": f"{self._camera_height(self._view):.1f}",
                "camera below the horizon (deg)": f"{math.degrees(math.atan2(-up, math.hypot(east, north))):.1f}",
            }
        return Report(self._camera, f"located {self._located} of {self._tracks} tracks", [], warnings, values)

    def _camera_height(self, view: CameraPose) -> float:
        try:
            return camera_height(view, self._locator.ground)
        except Unknown:
            return math.nan
