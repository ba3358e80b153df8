"""HTML in which all text is escaped unless it is already markup."""

from __future__ import annotations

from html import escape


class Markup(str):
    """Safe to put into a page as it is."""


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """In an attribute's name, `_` stands for `-`; a trailing one is dropped, as in `class_`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in ("img", "input", "meta", "wbr"):
        return Markup(f"<{name}{written}>")
    content = "".join(child if isinstance(child, Markup) else escape(str(child)) for child in children)
    return Markup(f"<{name}{written}>{content}</{name}>")
