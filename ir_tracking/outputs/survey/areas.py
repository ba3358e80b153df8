"""From a survey's latitudes and longitudes to a flat map of each area that was flown."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ir_tracking.core import Array
from ir_tracking.geometry.earth import MEAN_RADIUS
from ir_tracking.outputs.finds.report import SurveyReport
from ir_tracking.outputs.survey.content import Entry
from ir_tracking.outputs.survey.plan import Plan, Spot
from ir_tracking.outputs.wording import counted

_APART = 3000.0  # metres between two areas
_CELL = 250.0  # metres, to which places are rounded while they are grouped


def plans_of(report: SurveyReport, entries: Sequence[Entry]) -> list[Plan]:
    """`entries` are those of the first individuals. Each area has its own projection, so no meridian is special."""
    placed = [(rank, each, each.position) for rank, each in enumerate(report.individuals) if each.position]
    finds = _in_space([position[:2] for *_, position in placed])
    paths = [path[np.isfinite(path).all(axis=1)] for path in map(_in_space, report.flight_paths)]
    footprints = [each for each in map(_in_space, report.footprints) if len(each) > 2 and np.isfinite(each).all()]
    points = np.vstack([*paths, *(footprint.mean(axis=0) for footprint in footprints), finds])
    if not len(points):
        return []
    areas = _areas(points)
    middles = [points[areas == area].mean(axis=0) for area in range(areas.max() + 1)]
    axes, plans = [_east_and_north(middle) for middle in middles], [Plan() for _ in middles]
    *of_paths, of_footprints, of_finds = np.split(areas, np.cumsum([*map(len, paths), len(footprints)]))

    for path, of_points in zip(paths, of_paths, strict=True):
        starts = np.flatnonzero(np.diff(of_points, prepend=-1))
        for part, area in zip(np.split(path, starts)[1:], of_points[starts], strict=True):
            plans[area].flight_paths.append(part @ axes[area])
    for footprint, area in zip(footprints, of_footprints, strict=True):
        plans[area].footprints.append(footprint @ axes[area])
    for (rank, individual, position), point, area in zip(placed, finds, of_finds, strict=True):
        if rank < len(entries):
            circle, path = (position.error_radius, position.error_radius, 0.0), _in_space(individual.path)
            plans[area].spots.append(Spot(entries[rank], point @ axes[area], circle, path @ axes[area]))
        else:
            plans[area].unlisted.append(point @ axes[area])
    for number, (plan, middle) in enumerate(zip(plans, middles, strict=True), 1):
        latitude, longitude = _angles(middle)
        where = f"{np.degrees(latitude):.3f}, {np.degrees(longitude):.3f}"
        found = counted(len(plan.spots) + len(plan.unlisted), "find")
        plan.title = f"Area {number} of {len(plans)}, around {where}: {found}" if len(plans) > 1 else f"Around {where}"
    return plans


def _in_space(places: Array | Sequence[Sequence[float]]) -> Array:
    """Rows of metres from the Earth's centre. A place that is not known gives NaN.

    A sphere serves for drawing: its scale is within 0.6% of the Earth's.
    """
    latitude, longitude = np.radians(np.asarray(places, float).reshape(-1, 2)).T
    with np.errstate(invalid="ignore"):
        ring = np.cos(latitude)
        return MEAN_RADIUS * np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _angles(point: Array) -> tuple[float, float]:
    return np.arctan2(point[2], np.hypot(*point[:2])), np.arctan2(point[1], point[0])


def _east_and_north(point: Array) -> Array:
    """As two columns."""
    _, longitude = _angles(point)
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    return np.column_stack([east, np.cross(point / np.linalg.norm(point), east)])


def _areas(points: Array) -> Array:
    """A number for each point, which it shares with those near it. The numbers rise in the order of the points."""
    cells, firsts, of_points = np.unique((points / _CELL).round(), axis=0, return_index=True, return_inverse=True)
    order = firsts.argsort()
    pairs = cKDTree(cells[order]).query_pairs(_APART / _CELL, output_type="ndarray")
    _, areas = connected_components(coo_matrix((np.ones(len(pairs)), pairs.T), (len(cells),) * 2), directed=False)
    return areas[order.argsort()][of_points.ravel()]
