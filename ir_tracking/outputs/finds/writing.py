"""A survey's page, and its files for maps."""

from __future__ import annotations

from pathlib import Path

from ir_tracking.outputs.finds.documents import gpx, kml, table
from ir_tracking.outputs.finds.geojson import geojson
from ir_tracking.outputs.finds.individuals import FIELDS, individual_marker
from ir_tracking.outputs.finds.report import SurveyReport
from ir_tracking.outputs.finds.summary import description
from ir_tracking.outputs.survey.of_individuals import content_of_individuals
from ir_tracking.outputs.survey.page import render_page
from ir_tracking.outputs.whole_files import write_files

FILE_NAMES = ("survey.html", "finds.geojson", "finds.kml", "finds.gpx", "finds.csv")


def write_survey(report: SurveyReport, folder: Path) -> list[Path]:
    """No file takes its name until all are written, so an OutputError leaves those of an earlier survey whole."""
    markers = [individual_marker(individual) for individual in report.individuals]
    content = content_of_individuals(report)
    title, about = content.title, description(report)
    documents = kml(title, about, markers), gpx(title, about, markers), table(FIELDS, markers)
    texts = render_page(content), geojson(markers, about), *(document.text for document in documents)
    contents = {folder / name: text.encode() for name, text in zip(FILE_NAMES, texts, strict=True)}
    write_files(contents)
    return list(contents)
