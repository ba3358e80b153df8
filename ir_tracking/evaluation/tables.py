"""Results as text: the ranking for a terminal, and scores.csv for a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterable

from ir_tracking.evaluation.measures import MEASURES, TOOLKIT_MEASURES
from ir_tracking.evaluation.results import Results, scenes_of
from ir_tracking.evaluation.scene_results import SCENE_MEASURES
from ir_tracking.outputs.wording import counted

ALL_MEASURES = MEASURES | TOOLKIT_MEASURES | SCENE_MEASURES
RANKING_MEASURES = ("auc", "precision", "normalised_precision", "centre_error", "wrong_status", "ms")
SCENE_RANKING_MEASURES = (*SCENE_MEASURES, "ms")


def show_figure(scored: Results, measure: str) -> str:
    """A score of anything that has `scores` and `spread`, such as `0.612 ± 0.004`."""
    digits, value, spread = ALL_MEASURES[measure].digits, scored["scores"].get(measure), scored["spread"].get(measure)
    if value is None:
        return "-"
    return f"{value:.{digits}f}" + ("" if spread is None else f" ± {spread:.{digits}f}")


def toolkit_measures(results: Results) -> list[str]:
    """Those that this dataset has."""
    return [name for name in TOOLKIT_MEASURES if any(name in one["scores"] for one in results["trackers"].values())]


def describe_start(clip: Results) -> str:
    return f"with {clip['detections']}" if clip["detections"] else "unaided"


def describe_scenes(scenes: Results) -> str:
    clips = scenes["clips"].values()
    starts = ", ".join(f"{number} {start}" for start, number in Counter(map(describe_start, clips)).items())
    return f"{counted(len(clips), 'clip')} ({starts}), {counted(sum(clip['targets'] for clip in clips), 'target')}"


def ranking_text(results: Results) -> str:
    parts, scenes = [], scenes_of(results)
    if results["trackers"]:
        parts.append(_aligned(results["trackers"], RANKING_MEASURES))
    if measures := toolkit_measures(results):
        parts.append(f"By the rules of the benchmark's own toolkit:\n{_aligned(results['trackers'], measures)}")
    if scenes["trackers"]:
        parts.append(f"Whole scenes: {describe_scenes(scenes)}\n{_aligned(scenes['trackers'], SCENE_RANKING_MEASURES)}")
    return "\n\n".join(parts)


def scores_csv(results: Results) -> bytes:
    """A row for each tracker and sequence, with the mean over the seeds. A measure of the other kind is left empty."""
    scenes, text = scenes_of(results), io.StringIO()
    measures = [*MEASURES, *toolkit_measures(results)] if results["trackers"] else []
    measures += [name for name in SCENE_RANKING_MEASURES if scenes["trackers"] and name not in measures]
    rows = csv.writer(text)
    rows.writerow(["tracker", "sequence", "frames", "scored_frames", *measures])
    for part, group in (results, "sequences"), (scenes, "clips"):
        for label, tracker in part["trackers"].items():
            for name, scored in tracker[group].items():
                frames = part[group][name]["frames"]
                counts = frames, part[group][name].get("scored_frames", frames)
                figures = ("" if (value := scored["scores"].get(key)) is None else f"{value:.4f}" for key in measures)
                rows.writerow([_as_text(label), _as_text(name), *counts, *figures])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a legacy code page


def _as_text(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) else cell


def _aligned(trackers: Results, measures: Iterable[str]) -> str:
    columns = [
        [ALL_MEASURES[name].title, *(show_figure(tracker, name) for tracker in trackers.values())] for name in measures
    ]
    labels = ["Tracker", *trackers]
    cells = [[label.ljust(max(map(len, labels))) for label in labels]]
    cells += [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join("  ".join(row) for row in zip(*cells, strict=True))
