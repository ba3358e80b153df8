"""An evaluation's run on a Dask worker, which must have the same code and the same dataset."""

from __future__ import annotations

from collections.abc import Mapping

from ir_tracking.core import InputError
from ir_tracking.core.files import naming_faults
from ir_tracking.evaluation.fingerprints import of_code
from ir_tracking.evaluation.runs import Job, Outcome, attempt
from ir_tracking.runner.jobs.cluster import require_same_code
from ir_tracking.runner.jobs.contract import Failure, Progress
from ir_tracking.runner.jobs.fingerprints import of_sizes


def attempt_there(codes: Mapping[str, str], sizes: Mapping[str, str], job: Job, progress: Progress) -> Outcome:
    """The fingerprints are of each entrant's code by its label, and of each sequence's sizes by its name."""
    require_same_code(of_code(job.spec), codes[job.spec.label])
    try:
        with naming_faults(job.member.place):
            sizes_here = of_sizes([*job.member.open(job.rate, job.topic).files, *filter(None, [job.detections])])
        if sizes_here != sizes[job.member.name]:
            return Failure(f"a Dask worker has other files at {job.member.place}; all must see the same dataset")
    except InputError as error:
        return Failure(f"on a Dask worker: {error}")
    return attempt(job, progress)
