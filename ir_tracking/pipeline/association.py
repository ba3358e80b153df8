"""Where detections, whoever made them, meet the tracks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ir_tracking.core import Array, Box, Status
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.evidence import DETECTOR, Look
from ir_tracking.pipeline.history import History, Moment, thinned, warp_over
from ir_tracking.pipeline.matching import affinity, are_one, assign, differ, is_twin, likelihoods
from ir_tracking.pipeline.path import Path, size_of, warped
from ir_tracking.pipeline.record import Record
from ir_tracking.pipeline.settings import PipelineSettings
from ir_tracking.pipeline.target import ROUGH, Target
from ir_tracking.pipeline.targets import Targets
from ir_tracking.pipeline.tentatives import Tentatives

_LEAVING = 4.0  # times the weight of a miss, at the picture's edge
_SECOND = 2.0
_SURE_SPREAD = 1.0  # sizes; up to this, a track's earlier detections say where its next one is
_NEAREST, _FARTHEST = 1.0, 2.0  # sizes; the bounds of the spread in which an unseen target may come back


class Association:
    def __init__(self, targets: Targets, history: History) -> None:
        self._targets, self._history = targets, history
        self.tentatives = Tentatives()

    def hear(self, look: Look, settings: PipelineSettings) -> list[str]:
        """Keep, correct, refute and start tracks. Returns why any could not start."""
        targets, then = (
            [each for each in self._targets.by_id.values() if each.follower or not each.has_begun],
            look.moments[0],
        )
        pairs = assign(self._affinities(look, targets))
        ignored = settings.ignored_boxes()
        spare = [
            detection
            for index, detection in enumerate(look.detections)
            if index not in pairs
            and not any(region.contains(*detection.box.centre) for region in ignored)
            and not any(
                are_one(each.box_at(then), each.label, detection) for each in targets if each.status is Status.TRACKING
            )
        ]
        is_telling = look.is_believed or not then.is_frozen  # a frozen picture repeats a detector's errors
        detected = {targets[column].id: look.detections[row] for row, column in pairs.items()}
        undetected = [each for each in self._targets.begun if each.id not in detected]
        awaited = returning(spare, undetected, then)
        moves = partial(self._history.moves, then)
        confirmed = self.tentatives.hear(look, spare, moves, awaited) if is_telling else []
        moments, refusals = thinned(look.moments, len(pairs) + len(confirmed)), []
        for target in targets:
            if target.id in detected:
                try:
                    self._keep(target, detected[target.id], look, moments)
                except Exception as error:  # another package's tracker may have any fault
                    refusals.append(str(error))
            elif is_telling and look.is_news:
                self._doubt(target, look, detected.values())
        arrivals = [Detection(record.path.box, record.label) for record, _ in confirmed]
        returns = returning(arrivals, undetected, then)
        most_new = look.most_new
        for index, (record, detection) in enumerate(confirmed):
            try:
                if index in returns:
                    returns[index].record.continue_with(record)
                    self._start(returns[index], detection.box, look, moments)
                elif most_new > 0:
                    self._targets.require_room(settings.max_targets)
                    most_new -= self._admit(record, detection.box, look, moments)
                else:
                    self.tentatives.put_back(record)
            except Exception as error:  # the most is reached, or a tracker has a fault
                refusals.append(str(error))
                self.tentatives.put_back(record)
        return refusals

    def _affinities(self, look: Look, targets: Sequence[Target]) -> Array:
        """By where each tracker was in that frame, or else by the course of the track's earlier detections."""
        then, warp = look.moments[0], warp_over(look.moments)
        carried = [detection._replace(box=warped(detection.box, warp)) for detection in look.detections]
        affinities = np.zeros((len(carried), len(targets)))
        for column, target in enumerate(targets):
            box, label, path = target.box_at(then), target.label, target.record.path
            affinities[:, column] = [affinity(box, label, item, target.life.detections < 2) for item in look.detections]
            if target.life.detections and path.spread_at(then.time_ns) < _SURE_SPREAD * size_of(box):
                expected = path.box_at(then.time_ns)
                affinities[:, column] += [affinity(expected, label, detection, False) for detection in carried]
        return affinities

    def _keep(self, target: Target, detection: Detection, look: Look, moments: Sequence[Moment]) -> None:
        record, witness, then = target.record, look.witness, moments[0]
        box = warped(detection.box, warp_over(look.moments))
        record.path = record.path.through(box, then.time_ns) if target.life.detections else Path(box, then.time_ns)
        record.vote(detection, witness)
        record.life.detected(witness.of_hit(detection.score))
        witness.note_outcome(True)
        # A user's box is more to be trusted than a finder's.
        error = witness.weights.box_error if witness.weights is DETECTOR or not target.life.is_users else math.inf
        may_restart = (
            detection.score >= look.start_score
            or look.is_believed
            or (witness.weights is DETECTOR and target.status is not Status.TRACKING)
        )
        if not target.correct(detection.box, then, error, look.is_believed) and may_restart:
            self._start(target, detection.box, look, moments)

    def _doubt(self, target: Target, look: Look, taken: Iterable[Detection]) -> None:
        witness, then, weights = look.witness, look.moments[0], look.witness.weights
        if target.life.is_users or witness not in target.record.witnesses or not weights.miss:
            return
        box = target.box_at(then)
        if then.time_ns <= target.record.path.time_ns or any(affinity(box, target.label, item) for item in look.faint):
            return
        is_seen = target.status is Status.TRACKING
        if any(affinity(box, target.label, item) for item in taken):  # it is behind another, or a second track on it
            target.life.missed(witness.of_tentative_miss() * _SECOND)
            if target.life.is_refuted:
                target.rest(target.path)
            return
        moves = is_seen and self._history.moves(then, box)
        if is_seen:
            witness.note_outcome(False)
        evidence = witness.of_miss(moves, is_seen and target.record.has_moved)
        target.life.missed(evidence * (_LEAVING if target.is_at_edge else 1))
        if target.life.is_refuted:
            if is_seen and not moves:
                self.tentatives.note_scenery(target.record, target.box, look.moments[-1].time_ns)
            target.rest(target.path)

    def _admit(self, record: Record, box: Box, look: Look, moments: Sequence[Moment]) -> bool:
        """Unless it turns out to be on a live track, as when it is from before that track began."""
        target = self._targets.draft(record)
        self._start(target, box, look, moments)
        if any(is_twin(other.box, target.box) for other in self._targets.seen):
            return False
        self._targets.admit(target)
        return True

    def _start(self, target: Target, box: Box, look: Look, moments: Sequence[Moment]) -> None:
        box = box if look.is_believed else Box.around(*box.centre, *target.record.path.box[2:])
        target.start(self._targets.make_tracker(), box, moments, min(look.witness.weights.box_error, ROUGH))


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
