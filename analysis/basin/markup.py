"""HTML in which text stays text: whatever is not `Markup` already gets escaped."""

from __future__ import annotations

import base64
import hashlib
import html
import math
import re
from collections.abc import Iterable, Sequence
from importlib import resources

# A second line of defence: no script runs but the page's own, and nothing is fetched.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Markup(str):
    """HTML that is safe as it stands."""


def _escape(text: object) -> str:
    if isinstance(text, Markup):
        return text
    return html.escape(re.sub("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", "\ufffd", str(text)))


def join(parts: Iterable[object]) -> Markup:
    return Markup("".join(map(_escape, parts)))


def tag(name: str, /, *children: object, **attributes: str) -> Markup:
    """An element. `css` stands for the attribute `class`."""
    pairs = "".join(
        f' {"class" if key == "css" else key}="{_escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    if name in ("img", "input", "meta"):
        return Markup(f"<{name}{pairs}>")
    line_end = "\n" if name in ("tr", "p", "div", "figure", "pre", "section") else ""
    return Markup(f"<{name}{pairs}>{join(children)}</{name}>{line_end}")


def _format(value: object) -> object:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return ""
    if value.is_integer():
        return f"{value:.0f}"
    return f"{value:.2e}" if abs(value) < 1e-3 else f"{value:.{4 if abs(value) < 1 else 6}g}"


def table(headings: Sequence[object], rows: Sequence[Sequence[object]]) -> Markup:
    """Columns of numbers are set flush right."""
    styles = [
        "number" if all(isinstance(row[column], (int, float)) for row in rows) else ""
        for column in range(len(headings))
    ]
    head = tag("tr", *(tag("th", text, css=css) for text, css in zip(headings, styles)))
    body = [
        tag("tr", *(tag("td", _format(cell), css=css) for cell, css in zip(row, styles)))
        for row in rows
    ]
    return tag("div", tag("table", tag("thead", head), tag("tbody", *body)), css="scroll")


def _resource(name: str) -> Markup:
    return Markup(resources.files("basin").joinpath(name).read_text(encoding="utf-8"))


def page(title: str, *body: object, script: str = "") -> str:
    """`script` names a file of this package."""
    policy = POLICY
    if script:
        code = _resource(script)
        digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
        body += (tag("script", code),)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", **{"http-equiv": "Content-Security-Policy", "content": policy}),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title),
        tag("style", _resource("report.css")),
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", tag("h1", title), *body), lang="en")
