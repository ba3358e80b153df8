"""A survey as one HTML file. It can be read with no scripts, which add the sorting, zooming, marking and saving."""

from __future__ import annotations

from importlib.resources import files

from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.card import cards
from ir_tracking.outputs.survey.content import Content
from ir_tracking.outputs.survey.controls import documents, menus, saving
from ir_tracking.outputs.survey.timeline import timeline
from ir_tracking.outputs.wording import counted

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_STYLES = ("page.css", "timeline.css", "map.css", "cards.css", "print.css")
_SCRIPTS = ("page.js", "map.js")
_SCRIPTS_OF_ENTRIES = ("marks.js", "timeline.js", "listing.js", "cards.js", "saving.js")
_NOTES_UNFOLDED, _MAX_NOTES = 6, 500


def render_page(content: Content) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", content.title),
        tag("style", *map(_asset, _STYLES)),
    )
    trust = tag(
        "details",
        tag("summary", "How far to trust this"),
        *(tag("p", paragraph) for paragraph in content.explanation),
        open=None if content.entries else "",
        class_="printed-open",
    )
    parts = [
        tag("h1", content.title),
        tag("p", content.headline, id="headline"),
        tag("p", id="printed", class_="alert", hidden=""),
        content.alert or "",
        *_notes(content),
        tag("div", content.maps or "", tag("aside", *content.file_lists, trust), id="overview"),
    ]
    scripts = list(map(_asset, _SCRIPTS))
    if content.entries:
        parts += [timeline(content), saving(content), menus(content), cards(content.entries)]
        scripts += [documents(content), *map(_asset, _SCRIPTS_OF_ENTRIES)]
    body = tag("body", tag("main", *parts, data_survey=content.fingerprint), tag("script", *scripts))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _notes(content: Content) -> list[Markup]:
    notes = [tag("p", f"Note: {note}.", class_="note") for note in content.notes[:_MAX_NOTES]]
    if len(notes) <= _NOTES_UNFOLDED + 1:
        return notes
    if unlisted := len(content.notes) - len(notes):
        notes.append(tag("p", f"The page has no room for the other {unlisted}."))
    more = tag("summary", counted(len(content.notes) - _NOTES_UNFOLDED, "more note"))
    return [*notes[:_NOTES_UNFOLDED], tag("details", more, *notes[_NOTES_UNFOLDED:], class_="printed-open")]


def _asset(name: str) -> Markup:
    return Markup(files(__package__).joinpath("assets").joinpath(name).read_text("utf-8"))
