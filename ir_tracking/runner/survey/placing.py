"""Put one sortie's tracks, its path and the ground that it covered on the map."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.geometry.flight.coverage import distinct_views, footprints, times_in_view
from ir_tracking.geometry.flight.flight import Flight, Shot
from ir_tracking.geometry.flight.ranging import MAX_STRETCH, Stretch, range_stretch
from ir_tracking.geometry.flight.view import View
from ir_tracking.geometry.terrain import Terrain
from ir_tracking.geometry.unknown import Unknown
from ir_tracking.imaging.ties import renumbered
from ir_tracking.outputs.wording import counted, some
from ir_tracking.runner.flights import flight_notes, shot_at
from ir_tracking.runner.survey.freezes import frozen_frames
from ir_tracking.runner.survey.logs import Logs
from ir_tracking.runner.survey.plan import Clip
from ir_tracking.runner.survey.stitching import CardFrame, Fragment, Stitched
from ir_tracking.sources.telemetry.camera import CameraOverrides

_MAX_GAP = 1.5  # seconds unseen within one stretch of a track
_EDGE = 1.0  # px; a box this near the picture's edge may hold only a part of its target


class PlacedTrack(NamedTuple):
    fragments: Sequence[Fragment]
    stretches: Sequence[Stretch] = ()
    why_unplaced: str = ""
    photographs: int = 0  # that show its place


@dataclass
class Placed:
    """Paths and footprints have rows of latitude and longitude."""

    tracks: list[PlacedTrack] = field(default_factory=list)
    paths: list[Array] = field(default_factory=list)
    footprints: list[Array] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    frozen: set[CardFrame] = field(default_factory=set)


@dataclass(frozen=True)
class Placer:
    logs: Logs
    overrides: CameraOverrides
    terrain: Terrain | None
    target_height: float

    def place(self, stitched: Stitched, starts: Mapping[Clip, float]) -> Placed:
        """`starts` has each clip's time in seconds, on any one clock."""
        still = (frame for run in stitched.still_runs for frame in run if frame.clip in starts)
        with_blind = dict(self._shots(dict.fromkeys([*stitched.frames, *still]), starts))
        logged = {frame: with_blind[frame] for frame in stitched.frames}
        frozen = frozen_frames(stitched.still_runs, with_blind)
        live = {frame: shot for frame, shot in logged.items() if frozen.get(frame, shot) is shot}
        shots = sorted(((shot, frame) for frame, shot in live.items() if isinstance(shot, Shot)), key=_time)
        placed = Placed(notes=list(_lacking(logged)), frozen=set(logged).difference(live))
        if not shots:
            reasons = (_why(logged[next(iter(track.boxes))]) for track in stitched.tracks)
            placed.tracks = [PlacedTrack(t.fragments, (), why) for t, why in zip(stitched.tracks, reasons, strict=True)]
            return placed
        places = {frame: place for place, (_, frame) in enumerate(shots)}
        timely = {at: places[each] for at, each in enumerate(stitched.frames) if each in places and each not in frozen}
        flight = Flight([shot for shot, _ in shots], renumbered(stitched.ties, timely), self.terrain)
        views = {frame: view for frame, view in zip(places, flight.views, strict=True) if frame not in frozen}
        for track in stitched.tracks:
            boxes = _whole(track.boxes)
            sights = [(views[frame], box) for frame, box in boxes.items() if frame in views]
            if not sights and (first := next(filter(frozen.__contains__, boxes), None)):
                sights = [(flight.view(frozen[first]), boxes[first])]
            if sights:
                placed.tracks.append(PlacedTrack(track.fragments, *self._ranged(flight, sights)))
            else:
                placed.tracks.append(PlacedTrack(track.fragments, (), _why(logged[next(iter(boxes))])))
        placed.tracks = _with_photographs(placed.tracks, flight)
        distinct = list(distinct_views(flight.views))
        placed.paths.append(flight.map.degrees(np.array([view.position for view in distinct])))
        placed.footprints += map(flight.map.degrees, footprints(distinct, flight.surface))
        placed.notes += flight_notes(flight)
        return placed

    def _shots(
        self, frames: Iterable[CardFrame], starts: Mapping[Clip, float]
    ) -> Iterator[tuple[CardFrame, Shot | Unknown]]:
        by_clip = defaultdict(list)
        for frame in frames:
            by_clip[frame.clip].append(frame)
        for clip, its in by_clip.items():
            log = self.logs.of(clip)
            for frame in its:
                if isinstance(log, Unknown):
                    yield frame, log
                else:
                    time = starts[clip] + frame.seconds
                    yield frame, shot_at(log, frame.moment, time, self.overrides, clip.is_photograph)

    def _ranged(self, flight: Flight, sights: Sequence[tuple[View, Box]]) -> tuple[list[Stretch], str]:
        views = [view for view, _ in sights]
        rays = np.array([view.rays(np.array([box.centre]))[0] for view, box in sights])
        distances = flight.ranges(views, rays, self.target_height / 2)
        if not len(usable := np.flatnonzero(np.isfinite(distances))):
            return [], _why(flight.why_no_range(views[0], rays[0]))
        stretches = [
            range_stretch([views[at] for at in part], rays[part], distances[part], flight.surface, flight.map)
            for part in (usable[each] for each in _parts(np.array([views[at].time for at in usable])))
        ]
        return stretches, ""


def _with_photographs(tracks: Sequence[PlacedTrack], flight: Flight) -> list[PlacedTrack]:
    firsts = [track.stretches[0] for track in tracks if track.stretches]
    points = np.array([(*flight.map.metres(each.standing.degrees), each.standing_z) for each in firsts])
    counts = iter(times_in_view([view for view in flight.views if view.is_photograph], points))
    return [track._replace(photographs=next(counts)) if track.stretches else track for track in tracks]


def _why(unknown: Shot | Unknown) -> str:
    return unknown.detail if isinstance(unknown, Unknown) else ""


def _time(entry: tuple[Shot, CardFrame]) -> float:
    return entry[0].time


def _whole(boxes: Mapping[CardFrame, Box]) -> Mapping[CardFrame, Box]:
    """Those that the picture's edge does not cut, if there are any."""
    padded = {frame: box.padded(_EDGE) for frame, box in boxes.items()}
    inside = (frame for frame, box in padded.items() if np.allclose(box, box.within(*frame.moment.size)))
    return {frame: boxes[frame] for frame in inside} or boxes


def _parts(times: Array) -> Iterator[Array]:
    """The indices of each stretch."""
    breaks = [0, *np.flatnonzero(np.diff(times) > _MAX_GAP) + 1, len(times)]
    for first, end in pairwise(breaks):
        yield from np.array_split(np.arange(first, end), int((times[end - 1] - times[first]) // MAX_STRETCH) + 1)


def _lacking(logged: Mapping[CardFrame, Shot | Unknown]) -> Iterator[str]:
    names = defaultdict(list)  # of each picture's file, by the cause
    for frame, shot in logged.items():
        if isinstance(shot, Unknown):
            names[shot.detail].append(frame.clip.name)
    for detail, its in names.items():
        which = f"{len(its)} of {counted(len(logged), 'searched picture')}, in {some(its)}, could give no place"
        yield f"{'no find has a place' if len(its) == len(logged) else which}, since {detail}"
