"""Choose what gives a run's tracks their places: a bag's poses, or a drone's telemetry."""

from __future__ import annotations

from ir_tracking.core import InputError, SourceError
from ir_tracking.process import ShouldStop
from ir_tracking.runner.bag_locating import BagLocating
from ir_tracking.runner.drone_locating import DroneLocating
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.runner.places import LocatingStage, PlaceRequest
from ir_tracking.runner.places import PlaceCounts as PlaceCounts
from ir_tracking.runner.settings import RunSettings
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Source
from ir_tracking.sources.bags.footage import BagCamera
from ir_tracking.sources.bags.navigation import Navigation
from ir_tracking.sources.telemetry.camera import CameraOverrides
from ir_tracking.sources.telemetry.opening import telemetry_of


def open_locating(
    source: Source,
    settings: RunSettings,
    request: PlaceRequest,
    log: WarningLog,
    should_stop: ShouldStop = lambda: False,
) -> LocatingStage | None:
    """Places that were not asked for are never a reason to refuse the run."""
    has_topics = bool(request.pose_topic or request.fix_topic)
    has_settings = not settings.overridden.isdisjoint(settings.locator)
    is_asked = has_topics or has_settings or request.needs_coordinates or request.drone != DroneInputs()
    try:
        if isinstance(camera := source.read_images, BagCamera) and not request.drone.telemetry:
            if request.drone.overrides != CameraOverrides():
                raise SourceError(f"{source.name} is a bag; flags such as --pitch and --fov go with --telemetry")
            navigation = Navigation(camera.bag, camera.images)
            has_poses = navigation.calibrations and (navigation.tf or navigation.poses)
            return BagLocating(camera, navigation, settings, request, log) if is_asked or has_poses else None
        if not has_topics and (telemetry := telemetry_of(source, request.drone.telemetry)):
            return DroneLocating(source, telemetry, settings, request, log, should_stop)
        if is_asked:
            others = "" if has_topics else "; or else a drone's subtitles, or --telemetry"
            raise SourceError(f"{source.name} is no bag; places need one with a calibration, and TF or poses{others}")
    except InputError as error:
        if is_asked:
            raise
        log.add(f"no places on the ground: {error}")
    return None
