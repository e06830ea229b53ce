"""Builds HTML and SVG. Everything that is not already `Markup` is escaped."""

import re
from collections.abc import Iterable, Sequence
from html import escape

CODE = re.compile(r"`([^`]{1,40})`")


class Markup(str):
    """Safe to put in the page as it is."""


def tag(name: str, /, *content: object, **attributes: object) -> Markup:
    """An attribute's `_` stands for `-`, and a last one is dropped, as in `class_`."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_plain(value)}"'
        for key, value in attributes.items()
    )
    inner = "".join(each if isinstance(each, Markup) else _plain(each) for each in content)
    return Markup(f"<{name}{pairs}>{inner}</{name}>")


def _plain(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else escape(str(value))


def prose(text: str) -> list[str]:
    """What stands in backticks becomes code."""
    return [tag("code", each) if i % 2 else each for i, each in enumerate(CODE.split(text))]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    head = tag("tr", *(tag("th", cell) for cell in header))
    return tag("table", head, *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))


def legend(entries: Iterable[tuple[str, str]]) -> Markup:
    """Each entry is a label and its colour."""
    keys = (tag("span", tag("i", style=f"background:{colour}"), label) for label, colour in entries)
    return tag("p", *keys, class_="legend")


def absent(what: str) -> list[Markup]:
    return [tag("p", f"This log does not hold {what}.", class_="quiet")]
