"""What `survey` prints before its search, and after."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ir_tracking.outputs.finds.individuals import seen_time
from ir_tracking.outputs.finds.marker import coordinates
from ir_tracking.outputs.finds.report import Individual, LeftOut, SurveyReport
from ir_tracking.outputs.finds.summary import headline, not_searched
from ir_tracking.outputs.wording import clock, counted, duration, listed, one_line, rounded_up, some
from ir_tracking.runner.survey.surveying import SurveyStart
from ir_tracking.sources.generated.card import CardTruth

_MAX_FINDS, _MAX_LINES = 20, 10  # on the terminal; the page has them all


def start_lines(start: SurveyStart) -> Iterator[str]:
    videos = [clip for clip in start.clips if not clip.is_photograph]
    amounts = []
    if videos:
        joined = f", joined into {counted(start.recordings, 'recording')}" * (start.recordings < len(videos))
        amounts.append(f"{counted(len(videos), 'thermal video')} ({clock(sum(v.duration for v in videos))}{joined})")
    if photographs := len(start.clips) - len(videos):
        amounts.append(counted(photographs, "photograph"))
    yield f"Searching {listed(amounts)}."
    yield from _by_reason("Skipped", start.skipped)
    if start.replaces:
        yield one_line(f"This will replace {start.replaces}; to keep that, stop now and give another --output.")
    if start.reused:
        yield f"Reusing {start.reused} of {counted(start.pieces, 'piece')} that an earlier run searched."


def result_lines(report: SurveyReport, files: Sequence[Path]) -> Iterator[str]:
    yield headline(report)
    yield from (one_line(f"  {_described(individual)}") for individual in report.individuals[:_MAX_FINDS])
    if (others := len(report.individuals) - _MAX_FINDS) > 0:
        yield f"  The page and the files have the other {others} too."
    yield from _by_reason("Not searched:", not_searched(report))
    yield from _at_most([f"Note: {note}." for note in report.notes], "note")
    yield one_line(f"Wrote {files[0]}, and beside it {listed(file.name for file in files[1:])}.")


def truth_line(report: SurveyReport, truth: CardTruth) -> str:
    distances = [truth.distances(*each.position[:2]) for each in report.individuals if each.position]
    worst = max(map(min, zip(*distances, strict=True)), default=None)
    people = f"The flight was drawn with {len(truth.places())} people"
    return f"{people}." if worst is None else f"{people}, and each has a find within {rounded_up(worst)} m."


def _described(individual: Individual) -> str:
    name = f"{individual.number} ({individual.label})" if individual.label else individual.number
    where = f"no place, since {individual.why_unplaced}"
    if position := individual.position:
        where = f"{coordinates(position[:2])} within {rounded_up(position.error_radius)} m"
    if individual.speed is not None:
        where += f", moving at {individual.speed:.1f} m/s"
    seconds = seen_time(individual)
    photographs = sum(each.footage.is_photograph for each in individual.sightings)
    seen = [f"for {duration(seconds)}"] * (seconds > 0) + [f"in {counted(photographs, 'photograph')}"] * (
        photographs > 0
    )
    return f"Find {name}: {where}, seen {listed(seen)}"


def _by_reason(verb: str, left_out: Sequence[LeftOut]) -> Iterator[str]:
    names = defaultdict(list)
    for name, reason in left_out:
        names[reason].append(name)
    return _at_most([f"{verb} {some(its)}: {reason}." for reason, its in names.items()], "reason")


def _at_most(lines: Sequence[str], noun: str) -> Iterator[str]:
    yield from map(one_line, lines[:_MAX_LINES])
    if (others := len(lines) - _MAX_LINES) > 0:
        yield f"The page has {counted(others, f'further {noun}')}."
