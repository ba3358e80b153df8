"""A target seen from about its own height, as by a ground robot.

The ray through the box's centre is then nearly level and says little of the range. The box's foot and its height do.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.geometry.ground import Ground, GroundPoint, intersect_ground, ray_of, require_in_range
from ir_tracking.geometry.lens import Lens
from ir_tracking.geometry.pose_sources import CameraPose
from ir_tracking.geometry.settings import LocatorSettings
from ir_tracking.geometry.unknown import Cause, Doubt, Unknown

_MAX_CAMERA_HEIGHT = 2.0  # times target_height; from higher up, the centre's ray is the better measure
_PERSON_HEIGHT = 1.7  # metres
_MAX_MAST_HEIGHT = 10.0  # metres; from higher up, a tall box is more likely a long target than a tall one
_MIN_APPARENT_HEIGHT = 0.2  # of the camera's height; a lower target of unknown height is taken to be flat
_MAX_STEEPNESS = math.sin(math.radians(45))  # from further above, a box's lowest edge is not the target's foot
_MAX_LENS_MISMATCH = math.radians(2)  # between a track's bearing and what a lens makes of its box
_HEIGHT_SIGMA = 0.15  # of target_height: targets differ, and boxes are loose
_EDGE_SIGMA = 1.0  # px
_MAX_SIGMAS_APART = 3.0


class _Edge(NamedTuple):
    slope: float  # metres up for each metre along the ground
    is_cut: bool  # by the picture's border


class SideView(NamedTuple):
    centre: Array  # a ray in the world frame
    foot: _Edge
    top: _Edge
    pixels: float  # between the two


def camera_height(view: CameraPose, ground: Ground) -> float:
    """NaN where the ground under it is unknown."""
    return view.pose.position[2] - ground.height_under(view.pose.position)


def is_near_ground(view: CameraPose, ground: Ground, settings: LocatorSettings) -> bool:
    """A pose whose z has drifted to a little below the ground counts too."""
    target_height = settings.target_height or _PERSON_HEIGHT
    return bool(-1 < camera_height(view, ground) / target_height < _MAX_CAMERA_HEIGHT)


def side_view(
    view: CameraPose,
    box: Box,
    bearing: tuple[float, float],
    lenses: Sequence[Lens],
    ground: Ground,
    settings: LocatorSettings,
) -> SideView | None:
    """None if the target is seen from above, or if none of the lenses is the one that gave the bearing."""
    if settings.target_height:
        is_low = is_near_ground(view, ground, settings)
    else:
        is_low = camera_height(view, ground) < _MAX_MAST_HEIGHT
    if not is_low or abs((centre := ray_of(view, bearing))[2]) > _MAX_STEEPNESS:
        return None
    x, y = box.centre
    found = [(math.dist(seen, bearing), seen, lens) for lens in lenses if (seen := lens.bearing(x, y))]
    if not found or (best := min(found, key=lambda item: item[0]))[0] > _MAX_LENS_MISMATCH:
        return None
    _, middle, lens = best
    right_is_up, down_is_up, _ = np.abs(view.pose.rotation[2])  # the camera may lie on its side
    ends = [(x, box.y), (x, box.y + box.h)] if down_is_up >= right_is_up else [(box.x, y), (box.x + box.w, y)]
    edges = []
    for end in ends:
        if not (seen := lens.bearing(*end)):
            return None
        ray = ray_of(view, (bearing[0] + seen[0] - middle[0], bearing[1] + seen[1] - middle[1]))
        is_cut = any(
            side and not _EDGE_SIGMA < at < side - _EDGE_SIGMA for at, side in zip(end, lens.size, strict=True)
        )
        edges.append(_Edge(ray[2] / math.hypot(*ray[:2]), is_cut))
    foot, top = sorted(edges)
    if top.slope - foot.slope <= (0 if settings.target_height else _MIN_APPARENT_HEIGHT * max(-foot.slope, 0)):
        return None
    return SideView(centre, foot, top, math.dist(*ends))


def locate_from_side(view: CameraPose, side: SideView, ground: Ground, settings: LocatorSettings) -> GroundPoint:
    """By the surer of the foot and the height, which check each other. Raises Unknown."""
    if side.foot.is_cut:
        raise Unknown(Cause.NO_GROUND, "the camera is low, and the target's foot is outside the picture")
    along = np.append(side.centre[:2] / math.hypot(*side.centre[:2]), 0)
    if not settings.target_height or side.top.is_cut:
        return _by_foot(view, side, along, ground, settings)
    by_height = _by_height(view, side, along, ground, settings)
    try:
        by_foot = _by_foot(view, side, along, ground, settings)
    except Unknown:
        return by_height
    best = min(by_height, by_foot, key=lambda point: along @ point.covariance @ along)
    apart = by_foot.position - by_height.position
    if apart @ apart <= _MAX_SIGMAS_APART**2 * (along @ (by_foot.covariance + by_height.covariance) @ along):
        return best
    detail = f"it is {by_foot.range:.1f} m away by its foot, and {by_height.range:.1f} m by target_height"
    doubt = Doubt("a target's foot and height disagree", detail)
    return best._replace(covariance=best.covariance + np.outer(apart, apart), doubts=(*best.doubts, doubt))


def _by_foot(view: CameraPose, side: SideView, along: Array, ground: Ground, settings: LocatorSettings) -> GroundPoint:
    ray = np.append(along[:2], side.foot.slope) / math.hypot(1, side.foot.slope)
    point = intersect_ground(view, ray, 0.0, settings, ground)
    return point._replace(range=math.dist(point.position[:2], view.pose.position[:2]) / float(side.centre @ along))


def _by_height(
    view: CameraPose, side: SideView, along: Array, ground: Ground, settings: LocatorSettings
) -> GroundPoint:
    distance = settings.target_height / (side.top.slope - side.foot.slope)
    require_in_range(to_centre := distance / float(side.centre @ along), settings)
    across = np.array([-along[1], along[0], 0])
    covariance = np.diag([*view.variances[:2], ground.sigma**2])
    covariance += distance**2 * (_HEIGHT_SIGMA**2 + 2 * (_EDGE_SIGMA / side.pixels) ** 2) * np.outer(along, along)
    turn_variance = view.variances[5] + math.radians(settings.bearing_sigma) ** 2
    covariance += distance**2 * turn_variance * np.outer(across, across)
    position = view.pose.position + distance * along
    position[2] = ground.height_under(position)
    if math.isnan(position[2]):
        raise Unknown(Cause.NO_GROUND, "the target is beyond the edge of the terrain model, or in a hole in it")
    return GroundPoint(position, covariance, to_centre)
