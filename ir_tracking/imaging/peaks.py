"""The top of a score map, to a fraction of a cell."""

from __future__ import annotations

import numpy as np

from ir_tracking.core import Array


def highest_cell(scores: Array) -> tuple[int, int]:
    """Its row and column."""
    return divmod(int(scores.argmax()), scores.shape[1])


def refine_peak(scores: Array, row: int, column: int) -> Array:
    """The x and y of the top of a parabola through a cell and its neighbours. The map wraps round."""
    rows, columns = scores.shape
    middle = float(scores[row, column])
    x = column + vertex(float(scores[row, column - 1]), middle, float(scores[row, (column + 1) % columns]))
    y = row + vertex(float(scores[row - 1, column]), middle, float(scores[(row + 1) % rows, column]))
    return np.array([x, y])


def vertex(before: float, middle: float, after: float) -> float:
    """Where, from -1 to 1, a parabola through three evenly spaced values is highest."""
    bend = 2 * middle - before - after
    if bend <= 0:
        return float(np.sign(after - before))
    return min(max((after - before) / (2 * bend), -1), 1)
