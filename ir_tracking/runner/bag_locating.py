"""The stage that gives tracks their places on the ground, for a bag that has a calibration and poses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.geometry.anchor import NO_LATITUDE
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.locator import Locator
from ir_tracking.geometry.place import Place
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.parameters.locator import LocatorNodeSettings
from ir_tracking.parameters.names import parse_settings
from ir_tracking.pipeline import Track
from ir_tracking.runner.places import PlaceCounts, PlaceRequest
from ir_tracking.runner.settings import RunSettings
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Sample
from ir_tracking.sources.bags.footage import BagCamera
from ir_tracking.sources.bags.navigation import Navigation, Playback, Shot


class BagLocating:
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def __init__(
        self, camera: BagCamera, navigation: Navigation, settings: RunSettings, request: PlaceRequest, log: WarningLog
    ) -> None:
        terrain = {"terrain": str(request.drone.terrain)} if request.drone.terrain else {}
        given, has_moving_tf = {**settings.locator, **terrain}, navigation.tf != navigation.static_tf
        usual_source = "topic" if navigation.poses and not has_moving_tf else "tf"
        pose_source = "topic" if request.pose_topic else given.get("pose_source", usual_source)
        own = parse_settings(LocatorNodeSettings, {**given, "pose_source": pose_source})
        topics = [navigation.choose_calibration()]
        if own.pose_source == "topic":
            topics.append(navigation.choose(navigation.poses, request.pose_topic, "poses", "--pose-topic"))
        elif navigation.tf:
            topics += navigation.tf
        else:
            advice = "; choose poses with --pose-topic" if navigation.poses else ", PoseStamped or Odometry"
            raise SourceError(f"{navigation.bag.path} has no TF{advice}")
        needs_fix = request.fix_topic or request.needs_coordinates
        if not own.world_origin and (navigation.fixes or needs_fix):
            try:
                topics.append(navigation.choose(navigation.fixes, request.fix_topic, "NavSatFix", "--fix-topic"))
            except SourceError as error:
                if needs_fix:
                    raise SourceError(f"{error}; or set world_origin to latitude,longitude,altitude") from None
                log.add(f"{NO_LATITUDE}: {error}")
        elif len(navigation.fixes) == 1 or request.fix_topic:  # to check world_origin
            topics.append(navigation.choose(navigation.fixes, request.fix_topic, "NavSatFix", "--fix-topic"))
        self._locator, self._log = Locator(own), log
        for warning in self._locator.terrain.warnings if self._locator.terrain else ():
            log.add(warning)
        playback = Playback(
            navigation, topics, self._locator, log.count, settings.node.image_geometry, camera.is_reordered
        )
        self._shots = enumerate(playback)
        self._index, self._shot = -1, Shot(0, None, Unknown(Cause.NO_POSE))
        ground = self._locator.terrain.name if self._locator.terrain else ""
        self.counts = PlaceCounts([topic.name for topic in topics], own.ground_height, ground=ground)

    def lens_at(self, index: int, sample: Sample) -> Lens | None:
        while self._index < index:
            self._index, self._shot = next(self._shots, (index, Shot(0, None, Unknown(Cause.NO_POSE))))
        return self._shot.lens

    def places(self, tracks: Sequence[Track]) -> dict[int, Place]:
        """By the track's id, for those that have one."""
        locator, (stamp_ns, lens, view) = self._locator, self._shot
        locator.lenses = [lens] if lens else []
        places, answers = {}, locator.locate(stamp_ns, view, tracks)
        for track, answer in zip(tracks, answers, strict=True):
            if isinstance(answer, Place):
                places[track.id] = answer
            elif answer.cause is not Cause.LOST:
                self._log.count(answer, self._index)
        for doubt in locator.doubts(view, answers) if places else ():
            self._log.count(str(doubt), self._index)
        if places and locator.has_fix_without_pose:
            self._log.count(f"{NO_LATITUDE}: there is no pose at the stamps of the fixes", self._index)
        self.counts = replace(
            self.counts,
            world_frame=self._locator.pose_source.world_frame,
            boxes=self.counts.boxes + len(tracks),
            located=self.counts.located + len(places),
            on_earth=self.counts.on_earth + sum(place.geodetic is not None for place in places.values()),
        )
        return places
