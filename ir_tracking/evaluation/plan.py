"""What an evaluation is to do: the sequences that can be scored, and a job for each tracker and seed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from ir_tracking.core import InputError, OutputError, SettingError, SourceError
from ir_tracking.core.files import naming_faults, printable
from ir_tracking.core.optional import MissingLibraryError
from ir_tracking.evaluation import fingerprints
from ir_tracking.evaluation.runs import Job
from ir_tracking.evaluation.tracker_specs import TrackerSpec
from ir_tracking.outputs.overwriting import OutputNames
from ir_tracking.runner.jobs.fingerprints import digest, of_files, of_sizes
from ir_tracking.sources.datasets import Member, find_members
from ir_tracking.sources.labels.attributes import Attributes
from ir_tracking.sources.labels.layouts import Layout, find_detections
from ir_tracking.sources.opening import require_rate


@dataclass(frozen=True)
class Case:
    """What is known of a sequence before it is run."""

    member: Member
    length: int  # as claimed; 0 if unknown
    layout: Layout
    attributes: Attributes
    data: str  # a fingerprint of its files
    sizes: str  # one that holds on other machines
    is_scene: bool = False  # every target is labelled
    detections: Path | None = None  # the detector's boxes to run it with
    unlabelled: Sequence[range] = ()  # frames with no box, although the target may be in them
    is_scored: bool = True  # otherwise it has only the label to start from, and is run for its boxes


@dataclass
class Plan:
    dataset: str
    specs: Sequence[TrackerSpec]
    seeds: Sequence[int]
    rate: float | None = None
    topic: str | None = None
    cases: dict[str, Case] = field(default_factory=dict)  # by name
    broken: dict[str, str] = field(default_factory=dict)  # the cause, by name
    unlabelled: list[str] = field(default_factory=list)
    unscored: list[str] = field(default_factory=list)  # those with a first label only

    def jobs(self) -> list[Job]:
        """The longest come first, so that no core is left alone with one at the end."""
        return [
            self.job(case, spec, seed)
            for case in sorted(self.cases.values(), key=lambda case: -case.length)
            for spec in self.specs_of(case)
            for seed in self.seeds_of(spec)
        ]

    def specs_of(self, case: Case) -> list[TrackerSpec]:
        """A peer follows one box, and cannot stand in the pipeline."""
        return [spec for spec in self.specs if not (spec.is_peer and case.is_scene)]

    def seeds_of(self, spec: TrackerSpec) -> Sequence[int]:
        return self.seeds[:1] if spec.is_peer else self.seeds  # a peer takes no seed

    def job(self, case: Case, spec: TrackerSpec, seed: int) -> Job:
        tracker = spec.tracker, spec.is_peer, sorted(spec.settings.items()), seed
        code = fingerprints.of_code(spec), fingerprints.LIBRARIES
        pipeline = [*sorted(spec.pipeline.items()), *fingerprints.of_model(spec)] if case.is_scene else []
        key = digest(tracker, pipeline, code, case.member.name, case.data, self.rate, self.topic)
        return Job(key, case.member, spec, seed, self.rate, self.topic, case.is_scene, case.detections)


def make_plan(
    dataset: str | Path,
    specs: Sequence[TrackerSpec],
    seeds: Sequence[int] = (0,),
    rate: float | None = None,
    topic: str | None = None,
    between: Callable[[], None] = lambda: None,
    unaided: bool = False,
    exports: bool = False,
    outputs: OutputNames | None = None,
) -> Plan:
    """`between` is called before each sequence is opened. `unaided` passes over the clips' own detections.

    A sequence that has a first label only is run if it `exports` boxes. No file of a sequence may be in `outputs`.
    """
    require_rate(rate)
    plan = Plan(printable(Path(dataset).expanduser().resolve().name), specs, seeds, rate, topic)
    for member in find_members(dataset):
        between()
        try:
            if member.is_unlabelled():
                plan.unlabelled.append(member.name)
                continue
            case = _case(member, rate, topic, unaided, outputs)
            plan.unscored += [member.name] * (not case.is_scored)
            if case.is_scored or exports:
                plan.cases[member.name] = case
        except (MissingLibraryError, OutputError):
            raise
        except InputError as error:
            plan.broken[member.name] = str(error)
    if plan.unscored and not (plan.cases or plan.broken):
        raise SourceError(
            f"{dataset} has nothing to score: {plan.unscored[0]} has a first label only, as test splits do. "
            "--export writes the boxes for the benchmark's server"
        )
    if not plan.cases and not plan.broken:
        found = f"{plan.unlabelled[0]} has no labels" if plan.unlabelled else "it has no footage"
        raise SourceError(
            f"{dataset} holds no labelled sequence: {found}. "
            "Labels go in groundtruth.txt beside the frames, or for many targets in gt/gt.txt"
        )
    if plan.cases:
        _require_use_of_all(plan, unaided)
    return plan


def _require_use_of_all(plan: Plan, unaided: bool) -> None:
    asked = ["--unaided"] * unaided + [key for spec in plan.specs for key in spec.pipeline]
    if asked and not any(case.is_scene for case in plan.cases.values()):
        raise SettingError(f"{asked[0]} is for clips in which every target is labelled, and {plan.dataset} has none")
    for spec in plan.specs:
        if not any(spec in plan.specs_of(case) for case in plan.cases.values()):
            raise SettingError(f"{spec.label} follows one target, and {plan.dataset} has only clips with many")


def _case(member: Member, rate: float | None, topic: str | None, unaided: bool, outputs: OutputNames | None) -> Case:
    source = member.open(rate, topic)
    with naming_faults(member.place):
        detections = find_detections(Path(member.place)) if source.is_scene and not unaided else None
        files = [*source.files, *filter(None, [detections])]
        data, sizes = of_files(files), of_sizes(files)
    if outputs:
        outputs.protect(files)
    is_scored = len(list(islice(filter(None, source.labels), 2))) != 1
    facts = source.length or 0, source.layout, source.attributes
    return Case(member, *facts, data, sizes, source.is_scene, detections, source.unlabelled, is_scored)
