"""What a survey found and what it left open, in sentences."""

from __future__ import annotations

from collections.abc import Iterable

from ir_tracking.outputs.finds.report import Footage, LeftOut, SurveyReport
from ir_tracking.outputs.wording import clock, counted, label_counts, listed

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
    if missed := len({name for name, _ in not_searched(report)}):
        clauses.append(f"{counted(missed, 'file')} {'was' if missed == 1 else 'were'} not searched, or only in part")
    return f"{'; '.join(clauses)}."


def not_searched(report: SurveyReport) -> list[LeftOut]:
    """The report's own list, and any other file that has a gap."""
    named = {name for name, _ in report.not_searched}
    others = (footage for footage in report.footage if footage.unsearched and footage.name not in named)
    return [*report.not_searched, *(LeftOut(each.name, f"{gaps_in(each)} could not be searched") for each in others)]


def gaps_in(footage: Footage) -> str:
    """In the file's own times."""
    return _some(
        [f"{clock(start - footage.start)} to {clock(end - footage.start)}" for start, end in footage.unsearched]
    )


def description(report: SurveyReport) -> list[str]:
    """For a file for maps, which is passed on without the page."""
    sentences, missed = [headline(report)], not_searched(report)
    if unplaced := [str(individual.number) for individual in report.individuals if not individual.position]:
        lacking = counted(len(unplaced), "find")
        sentences.append(f"This map lacks {lacking} with no place, which survey.html shows: {_some(unplaced)}.")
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


def _some(texts: list[str]) -> str:
    more = len(texts) - _MAX_NAMED
    return listed([*texts[:_MAX_NAMED], f"{more} more"] if more > 0 else texts)
