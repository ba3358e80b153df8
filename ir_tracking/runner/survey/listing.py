"""From the placed tracks of all sorties to the list of individuals."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ir_tracking.core import Box
from ir_tracking.core.detector import EVEN_ODDS
from ir_tracking.geometry.flight.individuals import merge_traces
from ir_tracking.geometry.flight.target import Target, Trace
from ir_tracking.outputs.finds.report import Footage, Individual, Position, Sighting
from ir_tracking.outputs.survey.content import MAX_ENTRIES
from ir_tracking.runner.survey.placing import PlacedTrack
from ir_tracking.runner.survey.plan import Clip
from ir_tracking.runner.survey.searched import SeenTrack
from ir_tracking.runner.survey.stitching import Fragment
from ir_tracking.runner.survey.store import Store

_MAX_PICTURED_SIGHTINGS = 3  # of each individual that has a card on the page
_SURE_TIME = 1.0  # seconds of tracking, which take away most doubt that a track is of anything
_KINDS = {"person": "alive", "animal": "alive", "vehicle": "vehicle"}  # a detector confuses the first two


class _Group(NamedTuple):
    individual: Individual  # with no number and no sightings yet
    sightings: list[list[Fragment]]  # the clearest first


def list_individuals(
    tracks: Sequence[PlacedTrack], footage: Mapping[Clip, Footage], store: Store
) -> Iterator[Individual]:
    """People first, and then the surest."""
    placed = [track for track in tracks if track.stretches]
    targets = merge_traces([_trace(track) for track in placed])
    groups = [_group([placed[key] for key in target.traces], target) for target in targets]
    groups += [_group([track], None) for track in tracks if not track.stretches]
    groups.sort(key=lambda group: _priority(group.individual), reverse=True)
    for number, (individual, sightings) in enumerate(groups, 1):
        pictured = _MAX_PICTURED_SIGHTINGS if number <= MAX_ENTRIES else 0
        shown = [_sighting(each, footage, store if rank < pictured else None) for rank, each in enumerate(sightings)]
        yield replace(individual, number=number, sightings=shown)


def _trace(track: PlacedTrack) -> Trace:
    clip = track.fragments[0].clip
    kind = _KINDS.get(_label([each.track for each in track.fragments])[0], "")
    return Trace(track.stretches, str((clip.parts or [clip.file])[0]), str(clip.file.parent), kind)


def _group(tracks: Sequence[PlacedTrack], target: Target | None) -> _Group:
    sightings = [list(its) for track in tracks for _, its in groupby(track.fragments, lambda each: each.clip)]
    sightings.sort(key=lambda fragments: _certainty([each.track for each in fragments]), reverse=True)
    seen = [each.track for track in tracks for each in track.fragments]
    peak = max((each.peak_temperature for each in seen if each.peak_temperature is not None), default=None)
    certainty = _certainty(seen, min(track.photographs for track in tracks))
    individual = Individual(0, *_label(seen), certainty, (), None, tracks[0].why_unplaced, peak_temperature=peak)
    return _Group(_on_the_map(individual, target) if target else individual, sightings)


def _on_the_map(individual: Individual, target: Target) -> Individual:
    spot, radius = target.place()
    latitude, longitude = spot.degrees.tolist()
    individual = replace(individual, position=Position(latitude, longitude, radius, spot.method))
    if target.is_moving:
        east, north = target.motion.velocity.tolist()
        path = [(each[0], each[1]) for each in target.path]
        course = math.degrees(math.atan2(east, north)) % 360
        return replace(individual, speed=math.hypot(east, north), course=course, path=path)
    return individual


def _label(tracks: Sequence[SeenTrack]) -> tuple[str, float | None]:
    """The one that the detector gave most surely and for longest, and its best score."""
    named = [(each, each.score) for each in tracks if each.label and each.score and each.score >= EVEN_ODDS]
    votes = Counter[str]()
    for track, score in named:
        votes[track.label] += score * (_SURE_TIME + track.seen_time)  # type: ignore[assignment]
    label = max(votes, key=votes.__getitem__, default="")
    return label, max((score for track, score in named if track.label == label), default=None)


def _certainty(tracks: Sequence[SeenTrack], photographs: int = 0) -> float:
    """A track's confidence as far as its length bears it out, or a detection's score as far as the photographs of its
    place do."""
    scores = [each.confidence for each in tracks if not each.seen_time]
    in_photographs = max(scores, default=0.0) * min((len(scores) + 1) / (photographs + 1), 1)
    if not (seconds := sum(each.seen_time for each in tracks)):
        return in_photographs
    confidence = sum(each.confidence * each.seen_time for each in tracks) / seconds
    return max(in_photographs, confidence * seconds / (seconds + _SURE_TIME))


def _priority(individual: Individual) -> tuple[bool, float]:
    is_person = individual.label.lower() == "person"
    return is_person, individual.confidence + (individual.score or 0.0)


def _sighting(fragments: Sequence[Fragment], footage: Mapping[Clip, Footage], store: Store | None) -> Sighting:
    best, its = max(fragments, key=lambda each: _certainty([each.track])), footage[fragments[0].clip]
    view, *crops = store.pictures(best.piece, best.number) if store else [None]
    seen_time = sum(each.track.seen_time for each in fragments)
    start, end = its.start + fragments[0].start, its.start + fragments[-1].end
    return Sighting(its, start, end, seen_time, Box(*best.track.view_box), view, crops)  # type: ignore[arg-type]
