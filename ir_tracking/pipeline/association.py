"""Where detections, whoever made them, meet the tracks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from ir_tracking.core import Array, Box, Status
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.evidence import Look
from ir_tracking.pipeline.history import History, Moment, thinned, warp_over
from ir_tracking.pipeline.matching import affinity, are_one, assign, differ, is_twin, likelihoods, wholes
from ir_tracking.pipeline.path import Path, size_of, warped
from ir_tracking.pipeline.record import Record
from ir_tracking.pipeline.settings import PipelineSettings
from ir_tracking.pipeline.target import Target
from ir_tracking.pipeline.targets import Targets
from ir_tracking.pipeline.tentatives import Tentatives

_LEAVING = 4.0  # times the weight of a miss, at the picture's edge
_SURE_SPREAD = 1.0  # sizes; up to this, a track's earlier detections say where its next one is
_NEAREST, _FARTHEST = 1.0, 2.0  # sizes; the bounds of the spread in which an unseen target may come back


class Association:
    def __init__(self, targets: Targets, history: History) -> None:
        self._targets, self._history = targets, history
        self.tentatives = Tentatives()

    def hear(self, look: Look, settings: PipelineSettings) -> list[str]:
        """Keep, correct, refute and start tracks. Returns why any could not start."""
        then, active = look.moments[0], [target for target in self._targets.by_id.values() if not target.is_resting]
        pairs = assign(_affinities(look, active))
        detected = {active[column]: look.detections[row] for row, column in pairs.items()}
        undetected = [target for target in self._targets.begun if target not in detected]
        confirmed = []
        if look.is_believed or not then.is_frozen:  # a frozen picture repeats a detector's errors
            spare = self._unexplained(
                [item for row, item in enumerate(look.detections) if row not in pairs], then, settings
            )
            moves = partial(self._history.moves, then)
            confirmed = self.tentatives.hear(look, spare, moves, returning(spare, undetected, then))
            for target in undetected if look.is_news else ():
                self._doubt(target, look, detected.values())

        moments, refusals = thinned(look.moments, len(detected) + len(confirmed)), list[str]()
        for target, detection in detected.items():
            with _noting_faults(refusals):
                self._keep(target, detection, look, moments)
        returns = returning([Detection(record.path.box, record.label) for record, _ in confirmed], undetected, then)
        most_new = look.most_new
        for index, (record, detection) in enumerate(confirmed):
            with _noting_faults(refusals):
                if index in returns:
                    self._start(returns[index], detection.box, record, look, moments)
                    returns[index].record.continue_with(record)
                    continue
                if most_new > 0:
                    most_new -= self._admit(record, detection.box, look, moments, settings)
                    continue
            self.tentatives.put_back(record)
        return refusals

    def _unexplained(self, detections: list[Detection], then: Moment, settings: PipelineSettings) -> list[Detection]:
        """Without second boxes on what is tracked, and without those in the regions to ignore."""
        seen, ignored = [(target.box_at(then), target.label) for target in self._targets.seen], settings.ignored_boxes()
        return wholes(
            [
                detection
                for detection in detections
                if not any(region.contains(*detection.box.centre) for region in ignored)
                and not any(are_one(box, label, detection) for box, label in seen)
            ]
        )

    def _keep(self, target: Target, detection: Detection, look: Look, moments: Sequence[Moment]) -> None:
        record, witness, then = target.record, look.witness, moments[0]
        is_seen, is_strong = target.status is Status.TRACKING, look.is_believed or detection.score >= look.start_score
        is_anothers = target.life.is_users or witness not in record.witnesses
        if witness.weights.defers and (is_anothers or not is_seen) and target.status is not Status.LOST:
            return  # a finder's box of what is half hidden would teach the tracker the wrong thing
        box = warped(detection.box, warp_over(look.moments))
        record.path = record.path.through(box, then.time_ns) if target.life.detections else Path(box, then.time_ns)
        record.vote(detection, witness)
        record.life.detected(witness.of_hit(detection.score))
        witness.note_outcome(detection.score)
        is_on_it = target.correct(detection.box, then, witness.weights.box_error, look.is_believed)
        if not is_on_it and (is_strong or not (is_seen or witness.weights.defers)):
            self._start(target, detection.box, record, look, moments)

    def _doubt(self, target: Target, look: Look, taken: Iterable[Detection]) -> None:
        witness, then, record = look.witness, look.moments[0], target.record
        is_judge = witness.weights.miss and witness in record.witnesses and not target.life.is_users
        if not is_judge or target.is_resting or then.time_ns <= record.path.time_ns:
            return
        box, is_seen = target.box_at(then), target.status is Status.TRACKING
        if any(affinity(box, target.label, item) for item in look.faint):
            return
        if record.has_moved and any(is_twin(box, place) for place in look.occupied):
            return
        is_scenery = False
        if any(affinity(box, target.label, item) for item in taken):  # it is behind another, or a second track on it
            target.life.missed(witness.of_second_track())
        else:
            moves = is_seen and self._history.moves(then, box)
            is_scenery = is_seen and not moves
            if is_seen:
                witness.note_outcome(None)
            evidence = witness.of_miss(moves, is_seen and record.has_moved)
            target.life.missed(evidence * (_LEAVING if target.is_at_edge else 1))
        if target.life.is_refuted:
            if is_scenery:
                self.tentatives.note_scenery(record, target.box, look.moments[-1].time_ns)
            target.rest()

    def _admit(
        self, record: Record, box: Box, look: Look, moments: Sequence[Moment], settings: PipelineSettings
    ) -> bool:
        """Unless it turns out to be on a live track, as when it is from before that track began."""
        self._targets.make_room(settings)
        target = self._targets.draft(record)
        self._start(target, box, record, look, moments)
        if any(is_twin(other.box, target.box) for other in self._targets.seen):
            return False
        self._targets.admit(target)
        return True

    def _start(self, target: Target, box: Box, record: Record, look: Look, moments: Sequence[Moment]) -> None:
        """At the newest detection, with the size and the velocity that all of them give."""
        box = box if look.is_believed else Box.around(*box.centre, *record.path.box[2:])
        target.start(self._targets.make_tracker(), box, moments, look.witness.weights.box_error, record.path)


@contextmanager
def _noting_faults(refusals: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the most is reached, or another package's tracker has a fault
        refusals.append(str(error))


def _affinities(look: Look, targets: Sequence[Target]) -> Array:
    """By where each tracker was in that frame, and by the course of the track's earlier detections."""
    then, warp = look.moments[0], warp_over(look.moments)
    carried = [detection._replace(box=warped(detection.box, warp)) for detection in look.detections]
    affinities = np.zeros((len(carried), len(targets)))
    for column, target in enumerate(targets):
        box, label, path = target.box_at(then), target.label, target.record.path
        affinities[:, column] = [affinity(box, label, item, target.life.detections < 2) for item in look.detections]
        if target.life.detections and path.spread_at(then.time_ns) < _SURE_SPREAD * size_of(box):
            expected = path.box_at(then.time_ns)
            affinities[:, column] += [affinity(expected, label, item, is_rough=False) for item in carried]
    return affinities


def returning(arrivals: Sequence[Detection], targets: Sequence[Target], moment: Moment) -> dict[int, Target]:
    """For each arrival that is an unseen target come back, that target. It may have gone on, or stopped."""
    missing = [target for target in targets if target.status is not Status.TRACKING]
    if not (arrivals and missing):
        return {}
    boxes, chances = [arrival.box for arrival in arrivals], np.zeros((len(arrivals), len(missing)))
    for column, target in enumerate(missing):
        paths = [target.path, target.record.path] if target.life.detections else [target.path]
        size = size_of(target.path.box)
        spreads = [min(max(path.spread_at(moment.time_ns), _NEAREST * size), _FARTHEST * size) for path in paths]
        places = [*(path.box_at(moment.time_ns) for path in paths), *(path.box for path in paths)]
        chances[:, column] = likelihoods(boxes, places, 2 * spreads).max(axis=1)
        chances[[differ(arrival.label, target.label) for arrival in arrivals], column] = 0
    return {row: missing[column] for row, column in assign(chances).items()}
