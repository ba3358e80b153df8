"""What a survey found and what it left open, in sentences."""

from __future__ import annotations

from collections.abc import Iterable

from ir_tracking.outputs.finds.report import Footage, LeftOut, SurveyReport
from ir_tracking.outputs.wording import clock, counted, label_counts, some

_MAX_NAMED = 10  # files, finds or notes in a map file's description


def headline(report: SurveyReport) -> str:
    """It never reads as an all-clear."""
    found, searched = report.individuals, _amount_searched(report.footage)
    if found:
        named = label_counts(individual.label for individual in found)
        if named and (unlabelled := sum(not individual.label for individual in found)):
            named.append(f"{unlabelled} with no label")
        text = f"Found {counted(len(found), 'individual')} in {searched or 'the footage'}"
        text += f": {', '.join(named)}" if named else ""
    elif searched:
        text = f"Found nothing in {searched}, which does not show that nobody is there"
    else:
        text = "Nothing was searched, so this says nothing of who is there"
    clauses = [text]
    if unplaced := sum(not individual.position for individual in found):
        clauses.append(f"{unplaced} {'has' if unplaced == 1 else 'have'} no place, and may be counted twice")
    if missed := len(not_searched(report)):
        clauses.append(f"{counted(missed, 'file')} {'was' if missed == 1 else 'were'} not searched, or only in part")
    return f"{'; '.join(clauses)}."


def not_searched(report: SurveyReport) -> list[LeftOut]:
    """Each file once, with the first thing that was wrong with it, and its gaps."""
    reasons: dict[str, list[str]] = {}
    for name, reason in report.not_searched:
        reasons.setdefault(name, [reason])
    for footage in (each for each in report.footage if each.unsearched):
        reasons.setdefault(footage.name, ["its picture is frozen, blank or missing at times"]).append(
            f"{gaps_in(footage)} could not be searched"
        )
    return [LeftOut(name, "; ".join(its)) for name, its in reasons.items()]


def gaps_in(footage: Footage) -> str:
    """In the file's own times."""
    gaps = (f"{clock(start - footage.start)} to {clock(end - footage.start)}" for start, end in footage.unsearched)
    return some(gaps, _MAX_NAMED)


def description(report: SurveyReport) -> list[str]:
    """For a file for maps, which is passed on without the page."""
    sentences, missed = [headline(report)], not_searched(report)
    if unplaced := [str(individual.number) for individual in report.individuals if not individual.position]:
        lacking = counted(len(unplaced), "find")
        sentences.append(
            f"This map lacks {lacking} with no place, which survey.html shows: {some(unplaced, _MAX_NAMED)}."
        )
    sentences += [f"Not searched: {name}: {reason}." for name, reason in missed[:_MAX_NAMED]]
    sentences += [f"Note: {note}." for note in report.notes[:_MAX_NAMED]]
    if max(len(missed), len(report.notes)) > _MAX_NAMED:
        sentences.append("survey.html has the rest of this list.")
    return sentences


def _amount_searched(footage: Iterable[Footage]) -> str:
    seconds, photographs = 0.0, 0
    for each in footage:
        if each.is_photograph:
            photographs += 1
        else:
            seconds += each.end - each.start - sum(end - start for start, end in each.unsearched)
    amounts = [f"{clock(seconds)} of video"] * (seconds > 1e-3) + [counted(photographs, "photograph")] * (
        photographs > 0
    )
    return " and ".join(amounts)
