"""A click on the picture."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Box, BoxError, Frame
from ir_tracking.core.detection import Detection
from ir_tracking.imaging.blobs import box_around_blob
from ir_tracking.pipeline.association import returning
from ir_tracking.pipeline.evidence import DETECTOR
from ir_tracking.pipeline.history import Moment
from ir_tracking.pipeline.matching import affinity, assign
from ir_tracking.pipeline.target import Target
from ir_tracking.pipeline.targets import Targets

_CLICKED_SIDE = 20.0  # px, where nothing under a click stands out


def clicked_box(x: float, y: float, frame: Frame) -> Box:
    if not (0 <= x <= frame.width and 0 <= y <= frame.height):
        raise BoxError(f"({x:g}, {y:g}) lies outside the {frame.width} x {frame.height} frame")
    return box_around_blob(frame, x, y) or Box.around(x, y, _CLICKED_SIDE, _CLICKED_SIDE)


def track_clicked(x: float, y: float, moment: Moment, targets: Targets, most: int) -> int:
    """The id of the track on what was clicked, which is a user's from now on, whoever started it."""
    box = clicked_box(x, y, moment.frame)
    under = (target for place in ((x, y), box.centre) for target in targets.seen if target.box.contains(*place))
    target = next(under, None) or _moved_to(box, moment, targets)
    if target is None:
        return targets.add(box, "", [moment], None, most)
    target.life.is_users = True
    return target.id


def _moved_to(box: Box, moment: Moment, targets: Targets) -> Target | None:
    """A track that is partly on the box, or unseen nearby."""
    known, click = list(targets.by_id.values()), Detection(box)
    on = assign(np.array([[affinity(target.box, "", click) for target in known]]))
    target = known[on[0]] if on else returning([click], known, moment).get(0)
    if target and not target.correct(box, moment, DETECTOR.box_error, is_believed=True):
        target.start(targets.make_tracker(), box, [moment])
    return target
