"""From tracks and poses to places. The node and the command line both run this."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

import numpy as np

from ir_tracking.core import NANOSECONDS, Box, Status
from ir_tracking.geometry.anchor import Anchor
from ir_tracking.geometry.clock_steps import ImageClock
from ir_tracking.geometry.earth import Geodetic, Georeference, geodetic_of, stated_sigma
from ir_tracking.geometry.fix_path import USUAL_FIX_SIGMA, FixPair
from ir_tracking.geometry.ground import Ground, GroundPoint, LevelGround, intersect_ground, ray_of
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.place import Place
from ir_tracking.geometry.pose import stamp_of
from ir_tracking.geometry.pose_sources import CameraPose, PoseSource, TfPoseSource, TopicPoseSource
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.geometry.side_view import is_near_ground, locate_from_side, side_view
from ir_tracking.geometry.target import GroundTarget
from ir_tracking.geometry.terrain import open_terrain
from ir_tracking.geometry.terrain_ground import TerrainGround
from ir_tracking.geometry.unknown import Cause, Doubt, Unknown

_MAX_WAITING_FIXES = 50  # that have no pose yet
_NO_BEARING = "the tracker needs the camera's calibration, from a camera_info that fits the images"
_NEAR_GROUND = "a level camera near the ground needs target_height, and the tracker's camera_info"


class BearingTrack(Protocol):
    """What the locator reads of a track."""

    @property
    def id(self) -> int: ...
    @property
    def status(self) -> Status: ...
    @property
    def box(self) -> Box: ...
    @property
    def bearing(self) -> tuple[float, float] | None: ...


class _Fix(NamedTuple):
    stamp_ns: int
    frame_id: str
    geodetic: Geodetic
    sigma: float


class Locator:
    """Give poses to `pose_source` and fixes to `add_fix` as they come, and each frame's tracks to `locate`."""

    def __init__(self, settings: LocatorSettings) -> None:
        self.pose_source: PoseSource = (TfPoseSource if settings.pose_source == "tf" else TopicPoseSource)(settings)
        self.lenses: Sequence[Lens] = ()  # those that the tracks' bearings may have come from
        self.terrain = open_terrain(settings.terrain) if settings.terrain else None
        self._settings = settings
        self._fixes: deque[_Fix] = deque(maxlen=_MAX_WAITING_FIXES)
        self._targets: dict[int, GroundTarget] = {}
        self._world_frame, self._image_frame = self.pose_source.world_frame, ""
        self._anchor, self._clock = Anchor(settings, self._world_frame), ImageClock()

    @property
    def georeference(self) -> Georeference | None:
        return self._anchor.georeference

    @property
    def ground(self) -> Ground:
        """As the fixes so far place it."""
        if self.terrain:
            return TerrainGround(self.terrain, self.georeference, self._settings)
        return LevelGround(self._settings)

    @property
    def is_anchored(self) -> bool:
        """Whether a point of the world is known on Earth. Its heading may still be unknown."""
        return self._anchor.has_fix or self.georeference is not None

    @property
    def has_fix_without_pose(self) -> bool:
        """Whether there are fixes, but no pose for any of them."""
        return bool(self._fixes) and not self.is_anchored

    def add_fix(self, fix: Any) -> bool:
        """Returns whether the NavSatFix has a position."""
        if geodetic := geodetic_of(fix):
            self._fixes.append(_Fix(stamp_of(fix), fix.header.frame_id, geodetic, stated_sigma(fix) or USUAL_FIX_SIGMA))
        return geodetic is not None

    def view(self, stamp_ns: int, frame_id: str) -> CameraPose | Unknown:
        """The camera's pose when it took the image with this header. An unknown one may yet come."""
        self._image_frame = frame_id
        exposure_ns = stamp_ns - round(self._settings.image_delay * NANOSECONDS)
        self._clock.advance(exposure_ns)
        try:
            histories = self.pose_source.histories(frame_id)
            doubts = self._clock.check(exposure_ns, [history.step for history in histories if history.step])
            view = self.pose_source.camera(exposure_ns, frame_id)
        except Unknown as unknown:
            return unknown.with_traceback(None)
        for history in histories:
            if history.conflict and history.conflict.covers(exposure_ns):
                metres, advice = history.conflict.metres, "there are two publishers, or the recorder's clock stepped"
                doubts.append(Doubt("poses follow two paths", f"{metres:.1f} m apart in {history.name}; {advice}"))
                view = view._replace(variances=view.variances + np.repeat([metres**2, 0], 3))
        return view._replace(doubts=(*view.doubts, *doubts))

    def locate(
        self, stamp_ns: int, view: CameraPose | Unknown, tracks: Sequence[BearingTrack]
    ) -> list[Place | Unknown]:
        self.update_georeference()
        window = self._settings.velocity_window
        followed = (track.id for track in tracks if track.status is not Status.LOST)
        self._targets = {track_id: self._targets.get(track_id) or GroundTarget(window) for track_id in followed}
        ground = self.ground
        return [self._place(stamp_ns, view, ground, track) for track in tracks]

    def doubts(self, view: CameraPose | Unknown, answers: Sequence[Place | Unknown]) -> list[Doubt]:
        """All that is in doubt about a frame which has just been located."""
        of_places = (doubt for answer in answers if isinstance(answer, Place) for doubt in answer.doubts)
        return [*(view.doubts if isinstance(view, CameraPose) else ()), *self._anchor.doubts, *of_places]

    def update_georeference(self) -> None:
        """By the fixes that have a pose. Without one, the last holds."""
        if self._world_frame != self.pose_source.world_frame:
            self._world_frame, self._targets = self.pose_source.world_frame, {}
            self._anchor = Anchor(self._settings, self._world_frame)
        pairs, used = [], 0
        for count, (stamp_ns, frame_id, geodetic, sigma) in enumerate(self._fixes, 1):
            with suppress(Unknown):
                antenna = self.pose_source.antenna(stamp_ns, frame_id, self._image_frame)
                pairs.append(FixPair(stamp_ns / NANOSECONDS, geodetic, sigma, geodetic.centred(), antenna))
                used = count
        for _ in range(used):
            self._fixes.popleft()
        if pairs:
            self._anchor.add(pairs)

    def _place(self, stamp_ns: int, view: CameraPose | Unknown, ground: Ground, track: BearingTrack) -> Place | Unknown:
        if track.status is Status.LOST:
            return Unknown(Cause.LOST)
        if not (track.bearing and all(map(math.isfinite, track.bearing))):
            return Unknown(Cause.NO_BEARING, _NO_BEARING)
        if isinstance(view, Unknown):
            return view
        try:
            point = self._ground_point(view, ground, track.box, track.bearing)
        except Unknown as unknown:
            return unknown.with_traceback(None)
        target = self._targets[track.id]
        if track.status is Status.TRACKING:
            target.add(stamp_ns, view.pose, point)
        return self._anchor.on_earth(target.place(stamp_ns, point))

    def _ground_point(self, view: CameraPose, ground: Ground, box: Box, bearing: tuple[float, float]) -> GroundPoint:
        settings = self._settings
        side = side_view(view, box, bearing, self.lenses, ground, settings)
        try:
            if side:
                return locate_from_side(view, side, ground, settings)
            return intersect_ground(view, ray_of(view, bearing), settings.target_height / 2, settings, ground)
        except Unknown as unknown:
            if not is_near_ground(view, ground, settings) or (side and settings.target_height):
                raise
            raise Unknown(unknown.cause, f"{unknown.detail}; {_NEAR_GROUND}") from None
