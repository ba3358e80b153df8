"""The steps of an evaluation around its runs: where they are run, and the files that come of them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ir_tracking.core.files import naming_faults
from ir_tracking.evaluation.cluster import attempt_there
from ir_tracking.evaluation.experiment import Experiment
from ir_tracking.evaluation.fingerprints import of_code
from ir_tracking.evaluation.report import render_report
from ir_tracking.evaluation.results import Results, make_results, to_json
from ir_tracking.evaluation.runs import attempt
from ir_tracking.evaluation.summaries import Summary
from ir_tracking.evaluation.tables import scores_csv
from ir_tracking.outputs import write_files
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.overwriting import OutputNames
from ir_tracking.process import ShouldStop
from ir_tracking.runner.jobs import cluster
from ir_tracking.runner.jobs.contract import run_here
from ir_tracking.runner.jobs.workers import run_in_workers
from ir_tracking.trackers.registry import BUILT_IN

_REPORT_FILES = ("report.html", "results.json", "scores.csv")


def output_names(folder: Path, export: bool) -> OutputNames:
    """Of the exported files, only those that are there already could be an input."""
    with naming_faults(folder):
        if not folder.is_dir():
            FileFormat("a folder").check(folder)
        exported = [file for file in (folder / "boxes").rglob("*") if file.is_file()] if export else []
    return OutputNames([*(folder / name for name in _REPORT_FILES), *exported], may_be_partial=False)


def run_pending(
    experiment: Experiment, scheduler: str | None, workers: int, should_stop: ShouldStop, warn: Callable[[str], None]
) -> None:
    if scheduler:
        sizes = {name: case.sizes for name, case in experiment.plan.cases.items()}
        codes = {job.spec.label: of_code(job.spec) for job in experiment.pending}
        with cluster.connect(scheduler, warn) as client:
            experiment.run(partial(cluster.run_on_cluster, client, partial(attempt_there, codes, sizes)), should_stop)
        return
    # Ours raise where others' compiled code may crash, so they need no process to contain them.
    is_safe_here = all(spec.tracker in BUILT_IN for spec in experiment.plan.specs)
    is_serial = min(workers, len(experiment.pending)) == 1
    run = partial(run_here, attempt) if is_serial and is_safe_here else partial(run_in_workers, workers, attempt)
    experiment.run(run, should_stop)


def write_report(experiment: Experiment, folder: Path, export: bool) -> tuple[Results, list[Path]]:
    """Returns the results, and the names of what was written."""
    results = make_results(experiment)
    pictures = {
        (label, name, seed, snapshot.frame): snapshot
        for label, sequences in experiment.table(Summary).items()
        for name, runs in sequences.items()
        for seed, summary in zip(experiment.plan.seeds, runs, strict=False)
        for snapshot in summary.snapshots
    }
    contents = render_report(results, pictures), to_json(results), scores_csv(results)
    files = {folder / name: content for name, content in zip(_REPORT_FILES, contents, strict=True)}
    write_files(files)
    if export:
        from ir_tracking.evaluation.export import export_boxes  # SciPy's MATLAB writer is slow to load

        export_boxes(experiment, folder / "boxes")
    return results, [*files, *[folder / "boxes"] * export]
