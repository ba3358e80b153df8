"""Detections that are no tracks yet. They have no tracker and no id, so many cost little."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.core.detection import Detection
from ir_tracking.pipeline.evidence import Look
from ir_tracking.pipeline.history import warp_over
from ir_tracking.pipeline.life import CONFIRMING, Life, Stage
from ir_tracking.pipeline.matching import assign, likelihoods
from ir_tracking.pipeline.path import Path, size_of, warped
from ir_tracking.pipeline.record import Record

_MOST = 256
_UNCROWDED = 16  # new boxes in a look
_SCENERY_SPREAD = 0.25  # sizes


class Tentatives:
    """One that has been missed more than seen stays where it is on the scene, and holds that against later boxes."""

    def __init__(self) -> None:
        self._records: list[Record] = []

    def clear(self) -> None:
        self._records.clear()

    def advance(self, warp: Array, interval: float) -> None:
        for record in self._records:
            record.carry(warp)
            record.life.wait(interval)
        self._records = [record for record in self._records if record.life.stage is not Stage.ENDED]

    def hear(
        self, look: Look, detections: Sequence[Detection], moves: Callable[[Box], bool], awaited: Container[int]
    ) -> list[tuple[Record, Detection]]:
        """Take in the detections that have no track. Those that are now confirmed leave, and are returned."""
        witness, time_ns, warp = look.witness, look.moments[0].time_ns, warp_over(look.moments)
        boxes = [warped(detection.box, warp) for detection in detections]
        known, confirmed = self._records[:], []
        pairs = assign(self._likelihoods(detections, boxes, time_ns))
        # Among many new boxes, as in rain, some follow each other by chance.
        crowding = 1 if look.is_believed else max((len(boxes) - len(pairs)) / _UNCROWDED, 1)
        is_worth_asking = not look.is_believed and crowding == 1 and witness.weights.moving_hit > witness.weights.hit
        for index, (detection, box) in enumerate(zip(detections, boxes, strict=True)):
            if index not in pairs:
                self._records.append(record := Record(Path(box, time_ns)))
            elif (record := known[pairs[index]]).path.time_ns >= time_ns and not look.is_believed:
                continue  # it has had this look
            else:
                record.path = record.path.through(box, time_ns) if record.life.belief > 0 else Path(box, time_ns)
            record.in_picture = detection.box
            record.vote(detection, witness)
            is_moving = is_worth_asking and moves(detection.box)
            record.has_moved |= is_moving
            if is_moving or look.is_believed:  # then it is not the scenery that has the bad record
                record.life.belief = max(record.life.belief, 0)
            if look.is_believed:
                record.life.detected(CONFIRMING)
            else:
                evidence = witness.of_tentative_hit(detection.score, is_moving, index in awaited) / crowding
                record.life.detected(evidence, may_confirm=detection.score >= look.start_score)
            if record.life.stage is Stage.CONFIRMED:
                confirmed.append((record, detection))
        for index in set(range(len(known))) - set(pairs.values()) if look.is_news else ():
            if witness in known[index].witnesses:
                known[index].life.missed(witness.of_tentative_miss())
        self._keep([record for record in self._records if record.life.stage is Stage.TENTATIVE])
        return confirmed

    def put_back(self, record: Record) -> None:
        """It is confirmed, but cannot have a track yet."""
        record.life.stage = Stage.TENTATIVE
        self._keep([*self._records, record])

    def note_scenery(self, refuted: Record, box: Box, time_ns: int) -> None:
        record = Record(Path(box, time_ns), Life(belief=refuted.life.belief))
        record.witnesses = set(refuted.witnesses)
        self._keep([*self._records, record])

    def _keep(self, records: list[Record]) -> None:
        self._records = sorted(records, key=lambda record: -record.life.belief)[:_MOST]

    def _likelihoods(self, detections: Sequence[Detection], boxes: list[Box], time_ns: int) -> Array:
        if not (boxes and self._records):
            return np.zeros((0, 0))
        paths, are_likely = zip(*((record.path, record.life.belief > 0) for record in self._records), strict=True)
        expected = [
            path.box_at(time_ns) if likely else path.box for path, likely in zip(paths, are_likely, strict=True)
        ]
        spreads = [
            path.spread_at(time_ns) if likely else _SCENERY_SPREAD * size_of(path.box)
            for path, likely in zip(paths, are_likely, strict=True)
        ]
        # A camera that follows its target keeps it still in the picture, and not in the scene.
        in_picture = likelihoods([item.box for item in detections], [r.in_picture for r in self._records], spreads)
        return np.maximum(likelihoods(boxes, expected, spreads), in_picture / 4)
