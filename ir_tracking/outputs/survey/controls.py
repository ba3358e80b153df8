"""The survey page's menus and buttons, which need its script, and the files that those save."""

from __future__ import annotations

import json
from collections.abc import Mapping

from ir_tracking.outputs.finds.documents import gpx, kml, table
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.content import Content

_KEYS = {"← →": "previous, next", "K": "keep", "D": "dismiss", "U": "undo", "Enter": "enlarge"}
_UNSTORED = "This browser does not store the marks. Choose Save marks before you close the page."


def menus(content: Content) -> Markup:
    def has(measure: str) -> bool:
        return any(entry.measures.get(measure) for entry in content.entries)

    parts = [_menu("order", "Sort by", {**content.orders, "-peak": "Warmest"} if has("peak") else content.orders)]
    if has("seen"):
        parts.append(
            _menu("seen", "Seen for", {"0": "Any time"} | {str(s): f"{s} s or more" for s in (1, 2, 5, 10, 30)})
        )
    parts += [
        _menu("confidence", "Confidence", {"0": "Any"} | {str(p / 100): f"{p}% or more" for p in (30, 50, 70, 90)}),
        _menu("marks", "Marks", {"": "Any", "open": "Not marked", "kept": "Kept", "dismissed": "Dismissed"}),
    ]
    if has("peak"):
        parts.append(
            tag("label", "Peak from, °C", tag("input", id="peak", type="number", step="any", autocomplete="off"))
        )
    if labels := sorted({entry.marker.label for entry in content.entries} - {""}):
        parts.append(_menu("label", "Label", {"": "Any"} | {label: label for label in labels}))
    parts.append(_menu("layout", "Show", {"": "Details", "brief": "Thumbnails"}))
    tally = tag("div", tag("output", id="count"), tag("button", "Undo", id="undo", disabled=""), class_="tally")
    keys = tag("p", *(tag("span", tag("kbd", key), f" {what}") for key, what in _KEYS.items()), class_="quiet keys")
    parts += [tally, keys, tag("p", _UNSTORED, id="unstored", role="alert", class_="alert", hidden="")]
    return tag("section", *parts, id="controls", class_="scripted", aria_label="Sorting and filters")


def saving(content: Content) -> Markup:
    choices = {"kept": f"Kept {content.entries[0].noun}s", "undismissed": "All but the dismissed"}
    formats = (tag("button", f"Save {kind.upper()}", data_format=kind) for kind in _formats(content))
    marks = tag("button", "Save marks", id="save-marks"), tag("button", "Load marks", id="load-marks")
    return tag(
        "section",
        tag("div", _select("chosen", choices, aria_label="What to save"), *formats),
        tag("div", *marks, tag("input", id="marks-file", type="file", hidden="")),
        tag("p", id="status", role="status"),
        id="saving",
        class_="scripted",
        aria_label="Saving",
    )


def documents(content: Content) -> Markup:
    """As a constant of the script. Where a file's description has the fingerprint, the script says what was chosen."""
    markers, about = [entry.marker for entry in content.entries], [content.fingerprint, *content.description]
    files = {
        "gpx": gpx(content.title, about, markers),
        "kml": kml(content.title, about, markers),
        "csv": table(list(markers[0].fields), markers),
    }
    text = json.dumps({kind: files[kind] for kind in _formats(content)})
    return Markup("const documents = {};".format(text.replace("<", r"\u003c").replace("/", r"\/")))


def _formats(content: Content) -> list[str]:
    return ["gpx", "kml", "csv"] if any(entry.marker.place for entry in content.entries) else ["csv"]


def _menu(name: str, title: str, options: Mapping[str, str]) -> Markup:
    return tag("label", title, _select(name, options))


def _select(name: str, options: Mapping[str, str], **attributes: str) -> Markup:
    choices = (tag("option", text, value=value) for value, text in options.items())
    return tag("select", *choices, id=name, autocomplete="off", **attributes)
