"""Carry out a plan: take what is stored, run the rest, and store that."""

from __future__ import annotations

from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from typing import TypeVar

from tqdm import tqdm

from ir_tracking.evaluation.plan import Plan
from ir_tracking.evaluation.runs import Job, JobRunner, Outcome, Run
from ir_tracking.evaluation.scene_runs import SceneRun, SceneSummary
from ir_tracking.evaluation.store import Store
from ir_tracking.evaluation.summaries import Summary, summarise
from ir_tracking.process import ShouldStop
from ir_tracking.runner.jobs.contract import Failure
from ir_tracking.sources import Interrupted

SummaryT = TypeVar("SummaryT", Summary, SceneSummary)


class Experiment:
    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self._store = plan, store
        self.summaries: dict[str, Summary | SceneSummary] = {}  # by the job's key
        self.broken = dict(plan.broken)
        self._unstored: dict[str, Run | SceneRun] = {}
        jobs = {job.key: job for job in plan.jobs()}  # two entries may come to the same settings
        self.total = len(jobs)
        for job in jobs.values():
            if run := store.load(job):
                self._summarise(job, run)
        self.pending = [job for job in jobs.values() if job.key not in self.summaries]

    def run(self, runner: JobRunner, should_stop: ShouldStop) -> None:
        """Raises Interrupted when it should stop. What was finished by then is stored."""
        shown: dict[str, int] = defaultdict(int)
        frames = sum(self.plan.cases[job.member.name].length for job in self.pending)
        with tqdm(total=frames or None, unit=" frames", desc=self._count(), disable=None) as bar:

            def progress(job: Job | None = None, frames: int = 0) -> None:
                if should_stop():
                    raise Interrupted
                if job and frames > shown[job.key]:
                    bar.update(frames - shown[job.key])
                    shown[job.key] = frames

            while self.pending:
                jobs, self.pending = self.pending, []
                with closing(runner(jobs, progress)) as outcomes:
                    for job, outcome in outcomes:
                        self._take(job, outcome)
                        bar.set_description(self._count(), refresh=False)
                        progress(job, self.plan.cases[job.member.name].length)

    def table(self, kind: type[SummaryT]) -> dict[str, dict[str, list[SummaryT]]]:
        """For each tracker's label and each sequence of this kind that all finished, a summary for each seed."""
        plan, table = self.plan, dict[str, dict[str, list[SummaryT]]]()
        for name, case in plan.cases.items():
            for spec in () if name in self.broken or not case.is_scored else plan.specs_of(case):
                for seed in plan.seeds_of(spec):
                    if isinstance(summary := self.summaries[plan.job(case, spec, seed).key], kind):
                        table.setdefault(spec.label, {}).setdefault(name, []).append(summary)
        return table

    def run_of(self, job: Job) -> Run | SceneRun | None:
        return self._unstored.get(job.key) or self._store.load(job)

    def _take(self, job: Job, outcome: Outcome) -> None:
        if not isinstance(outcome, Failure):
            if outcome.fault:  # the next evaluation tries it again
                self._unstored[job.key] = outcome
            else:
                self._store.save(job, outcome)
            self._summarise(job, outcome)
        elif outcome.is_crash and not job.crash:  # if it dies without the tracker too, the footage is at fault
            self.pending.append(replace(job, crash=outcome.message))
        else:
            self.broken[job.member.name] = f"reading it {outcome.message}" if outcome.is_crash else outcome.message

    def _summarise(self, job: Job, run: Run | SceneRun) -> None:
        case = self.plan.cases[job.member.name]
        self.summaries[job.key] = run.summary if isinstance(run, SceneRun) else summarise(run, case)

    def _count(self) -> str:
        return f"{len(self.summaries)} of {self.total} runs"
