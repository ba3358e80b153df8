"""The stage that gives tracks their places from a drone's telemetry."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ir_tracking.core import NANOSECONDS, Frame, SourceError, Status
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.geometry.flight.flight import MAX_BREAK, Flight, Shot
from ir_tracking.geometry.flight.following import FollowedTarget
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.place import Place
from ir_tracking.geometry.unknown import Cause, Unknown
from ir_tracking.imaging.ties import Moment, PhotographTies, Tie, VideoTies, renumbered
from ir_tracking.pipeline import Track
from ir_tracking.pipeline.sensor import without_telemetry
from ir_tracking.process import ShouldStop
from ir_tracking.runner.flights import flight_notes, shot_at, target_height
from ir_tracking.runner.places import PlaceCounts, PlaceRequest
from ir_tracking.runner.settings import RunSettings
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Interrupted, Sample, Source
from ir_tracking.sources.source import Reading
from ir_tracking.sources.span import stride_for
from ir_tracking.sources.telemetry.telemetry import Telemetry

_TIE_RATE = 5.0  # Hz
_USED_SETTINGS = {"terrain", "target_height"}  # of the locator's


class DroneLocating:
    """It first goes through the footage once, to check the gimbal's yaw and to measure the ground."""

    def __init__(
        self,
        source: Source,
        telemetry: Telemetry,
        settings: RunSettings,
        request: PlaceRequest,
        log: WarningLog,
        should_stop: ShouldStop,
    ) -> None:
        if source.is_live:
            raise SourceError("--telemetry goes with a recording, and not with a stream")
        self._source, self._telemetry, self._node, self._log = source, telemetry, settings.node, log
        self._overrides, self._height, self.files = request.drone.overrides, target_height(settings), telemetry.files
        terrain = request.drone.open_terrain(settings)
        log.add(*telemetry.warnings, *(terrain.warnings if terrain else ()))
        unused = sorted(settings.overridden.intersection(settings.locator) - _USED_SETTINGS)
        log.add(*(f"{name} is for a bag's poses, and has no effect on a drone's telemetry" for name in unused))

        shots, ties, lacking = self._first_pass(request, should_stop)
        breaks = [at for at in range(1, len(shots)) if shots[at].time - shots[at - 1].time > MAX_BREAK]
        self._flights = [
            Flight(shots[first:end], renumbered(ties, {first + at: at for at in range(end - first)}), terrain)
            for first, end in pairwise([0, *breaks, len(shots)] if shots else [])
        ]
        self._starts = [shots[at].time for at in breaks]
        if lacking and not shots:
            log.add(f"no places on the ground: {lacking.detail}")
        self.notes: Sequence[str] = list(
            dict.fromkeys(note for flight in self._flights for note in flight_notes(flight))
        )
        ground = self._flights[0].surface.method if shots else "the ground"
        self.counts = PlaceCounts([telemetry.name], 0.0, ground=ground)
        self._index, self._targets = 0, dict[int, FollowedTarget]()
        self._shot: Shot | Unknown = Unknown(Cause.NO_POSE)

    def lens_at(self, index: int, sample: Sample) -> Lens | None:
        self._index, self._shot = index, self._shot_at(index, sample)
        return self._shot.lens if isinstance(self._shot, Shot) else None

    def places(self, tracks: Sequence[Track]) -> dict[int, Place]:
        followed, places = [track for track in tracks if track.status is not Status.LOST], {}
        answers = self._answers(followed) if followed and self._flights else []
        for track, answer in zip(followed, answers, strict=False):
            if isinstance(answer, Place):
                places[track.id] = answer
            else:
                self._log.count(answer, self._index)
        located = self.counts.located + len(places)
        self.counts = replace(self.counts, boxes=self.counts.boxes + len(tracks), located=located, on_earth=located)
        return places

    def _answers(self, tracks: Sequence[Track]) -> Sequence[Place | Unknown]:
        if isinstance(self._shot, Unknown):
            return [self._shot] * len(tracks)
        flight = self._flights[bisect_right(self._starts, self._shot.time)]
        view, origin = flight.view(self._shot), self._flights[0].map
        rays = view.rays(np.array([track.box.centre for track in tracks]))
        distances = flight.ranges([view] * len(tracks), rays, self._height / 2)
        self._targets = {track.id: self._targets.get(track.id) or FollowedTarget(flight, origin) for track in tracks}
        return [
            self._targets[track.id].place(view, ray, distance, track.status is Status.TRACKING)
            if np.isfinite(distance)
            else flight.why_no_range(view, ray)
            for track, ray, distance in zip(tracks, rays, distances, strict=True)
        ]

    def _first_pass(
        self, request: PlaceRequest, should_stop: ShouldStop
    ) -> tuple[list[Shot], list[Tie], Unknown | None]:
        source, palette, shots, lacking = self._source, PaletteWatch(), list[Shot](), None
        ties = PhotographTies() if source.are_photographs else VideoTies()
        stride = 1 if source.are_photographs else stride_for(source.rate, _TIE_RATE)
        is_brief = (Reading(source, request.span).length or math.inf) < 2 * stride
        for index, sample in Reading(source, replace(request.span, stride=1 if is_brief else stride)):
            if should_stop():
                raise Interrupted
            if isinstance(shot := self._shot_at(index, sample), Unknown):
                lacking = shot
                continue
            picture = without_telemetry(sample.image, self._node)
            frame = Frame(picture, PaletteWatch() if source.are_photographs else palette)
            ties.add(Moment(len(shots), sample.stamp_ns, frame.size), frame)
            shots.append(shot)
        return shots, ties.finish(), lacking

    def _shot_at(self, index: int, sample: Sample) -> Shot | Unknown:
        height, width = without_telemetry(sample.image, self._node).shape[:2]
        moment, time = Moment(index, sample.stamp_ns, (width, height)), sample.stamp_ns / NANOSECONDS
        return shot_at(self._telemetry, moment, time, self._overrides, self._source.are_photographs)
