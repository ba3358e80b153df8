"""The survey page of a card, which lists individuals."""

from __future__ import annotations

from ir_tracking.outputs.finds.individuals import individual_marker
from ir_tracking.outputs.finds.marker import coordinates
from ir_tracking.outputs.finds.report import SurveyReport
from ir_tracking.outputs.finds.summary import description
from ir_tracking.outputs.markup import lines, tag


def page_of_individuals(report: SurveyReport) -> str:
    parts = [tag("h1", f"Survey of {report.name}"), tag("p", lines(description(report), "<br>"))]
    for marker in map(individual_marker, report.individuals):
        place = coordinates(marker.place) if marker.place else f"No place: {marker.fields['why_unplaced']}"
        parts.append(tag("article", tag("h2", marker.name), tag("p", lines([place, *marker.description], "<br>"))))
    return f"<!doctype html>\n{tag('html', tag('head', tag('meta', charset='utf-8')), tag('body', *parts))}\n"
