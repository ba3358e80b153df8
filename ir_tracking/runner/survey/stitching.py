"""Join a sortie's searched pieces, so that a track goes on across their seams and across a split recording."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ir_tracking.core import NANOSECONDS, Box
from ir_tracking.imaging.ties import Moment, Tie, renumbered
from ir_tracking.outputs.finds.report import LeftOut
from ir_tracking.runner.survey.plan import Clip, Piece, Sortie
from ir_tracking.runner.survey.searched import SeenTrack
from ir_tracking.runner.survey.store import Store

_MIN_OVERLAP = 0.3  # IoU, in a frame that two pieces both searched


class CardFrame(NamedTuple):
    clip: Clip
    moment: Moment

    @property
    def seconds(self) -> float:
        return self.moment.stamp_ns / NANOSECONDS


class Fragment(NamedTuple):
    """A track's part in one piece. Its boxes are left out."""

    piece: Piece
    number: int  # among the piece's tracks
    track: SeenTrack
    clip: Clip
    start: float  # seconds in that
    end: float


@dataclass
class WholeTrack:
    fragments: list[Fragment] = field(default_factory=list)
    boxes: dict[CardFrame, Box] = field(default_factory=dict)


@dataclass
class Stitched:
    frames: list[CardFrame] = field(default_factory=list)  # that showed a picture, and were searched
    ties: list[Tie] = field(default_factory=list)  # between those
    still_runs: list[list[CardFrame]] = field(default_factory=list)  # each shows one picture throughout
    tracks: list[WholeTrack] = field(default_factory=list)
    not_searched: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def stitch(sortie: Sortie, store: Store) -> Stitched:
    whole, earlier, numbers = Stitched(), list[WholeTrack](), dict[CardFrame, int]()
    for piece in sortie.pieces:
        searched, excerpts = store.load(piece), piece.excerpts
        frames = [CardFrame(excerpts[each.excerpt].clip, each.moment) for each in searched.frames]
        is_own = [each.counts for each in searched.frames]
        for frame in compress(frames, is_own):
            numbers[frame] = len(whole.frames)
            whole.frames.append(frame)
        new_pictures = [at for at, each in enumerate(searched.frames) if not each.is_still]
        whole.still_runs += [frames[a:b] for a, b in pairwise([*new_pictures, len(frames)]) if b - a > 1]
        new_ties = (tie for tie in searched.ties if is_own[tie.second])
        whole.ties += renumbered(new_ties, {at: numbers[frame] for at, frame in enumerate(frames) if frame in numbers})
        whole.not_searched += [LeftOut(excerpts[place].clip.name, cause) for place, cause in searched.faults]
        whole.warnings += searched.warnings
        boxes = [{frames[at]: Box(*box) for at, box in zip(*each[:2], strict=True)} for each in searched.tracks]
        continued, tracks = dict(_matches(boxes, earlier)), []
        for number, seen in enumerate(searched.tracks):
            if not (track := continued.get(number)):
                whole.tracks.append(track := WholeTrack())
            own = [frames[at] for at in seen.frames if is_own[at]]
            lean = seen._replace(frames=[], boxes=[])
            track.fragments.append(Fragment(piece, number, lean, own[0].clip, own[0].seconds, own[-1].seconds))
            track.boxes |= {frame: boxes[number][frame] for frame in own}
            tracks.append(track)
        earlier = tracks
    return whole


def _matches(boxes: list[dict[CardFrame, Box]], earlier: list[WholeTrack]) -> Iterator[tuple[int, WholeTrack]]:
    overlaps = np.zeros((len(boxes), len(earlier)))
    for row, column in np.ndindex(overlaps.shape):
        ours, theirs = boxes[row], earlier[column].boxes
        overlaps[row, column] = max((ours[each].overlap(theirs[each]) for each in ours if each in theirs), default=0)
    for row, column in zip(*linear_sum_assignment(overlaps, maximize=True), strict=True):
        if overlaps[row, column] >= _MIN_OVERLAP:
            yield row, earlier[column]
