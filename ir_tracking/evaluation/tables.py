"""Results as text: the ranking for a terminal, and scores.csv for a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable

from ir_tracking.evaluation.measures import MEASURES, TOOLKIT_MEASURES
from ir_tracking.evaluation.results import Results

ALL_MEASURES = MEASURES | TOOLKIT_MEASURES
RANKING_MEASURES = ("auc", "precision", "normalised_precision", "centre_error", "wrong_status", "ms")


def show_figure(scored: Results, measure: str) -> str:
    """A score of anything that has `scores` and `spread`, such as `0.612 ± 0.004`."""
    digits, value, spread = ALL_MEASURES[measure].digits, scored["scores"].get(measure), scored["spread"].get(measure)
    if value is None:
        return "-"
    return f"{value:.{digits}f}" + ("" if spread is None else f" ± {spread:.{digits}f}")


def toolkit_measures(results: Results) -> list[str]:
    """Those that this dataset has."""
    return [name for name in TOOLKIT_MEASURES if name in next(iter(results["trackers"].values()))["scores"]]


def ranking_text(results: Results) -> str:
    text = _aligned(results, RANKING_MEASURES)
    if measures := toolkit_measures(results):
        text += f"\n\nBy the rules of the benchmark's own toolkit:\n{_aligned(results, measures)}"
    return text


def scores_csv(results: Results) -> bytes:
    """A row for each tracker and sequence, with the mean over the seeds."""
    measures, text = [*MEASURES, *toolkit_measures(results)], io.StringIO()
    rows = csv.writer(text)
    rows.writerow(["tracker", "sequence", "frames", "scored_frames", *measures])
    for label, tracker in results["trackers"].items():
        for name, scored in tracker["sequences"].items():
            counts = (results["sequences"][name][key] for key in ("frames", "scored_frames"))
            figures = ("" if (value := scored["scores"][key]) is None else f"{value:.4f}" for key in measures)
            rows.writerow([_as_text(label), _as_text(name), *counts, *figures])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a legacy code page


def _as_text(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) else cell


def _aligned(results: Results, measures: Iterable[str]) -> str:
    trackers = results["trackers"]
    columns = [
        [ALL_MEASURES[name].title, *(show_figure(tracker, name) for tracker in trackers.values())] for name in measures
    ]
    labels = ["Tracker", *trackers]
    cells = [[label.ljust(max(map(len, labels))) for label in labels]]
    cells += [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join("  ".join(row) for row in zip(*cells, strict=True))
