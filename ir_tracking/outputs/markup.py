"""HTML or XML in which all text is escaped unless it is already markup."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from ir_tracking.outputs.wording import one_line


class Markup(str):
    """Safe to put into a page as it is."""


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """In an attribute's name, `_` stands for `-`; a trailing one is dropped, as in `class_`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_text(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in ("img", "input", "meta", "wbr"):
        return Markup(f"<{name}{written}>")
    content = "".join(child if isinstance(child, Markup) else _text(child) for child in children)
    return Markup(f"<{name}{written}>{content}</{name}>")


def lines(texts: Iterable[str], separator: str) -> Markup:
    """Each of the texts stays on one line. The separator is markup."""
    return Markup(separator.join(map(_text, texts)))


def _text(value: object) -> str:
    return escape(one_line(str(value)))
