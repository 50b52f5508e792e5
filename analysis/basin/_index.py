"""A page that lists a group's archives, and sorts and filters them without a server."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from basin import markup
from basin._catalogue import RATE_SLACK, Entry, SystemFacts, read_folder
from basin.markup import Markup, tag
from basin.plots.sheet import COLOURS
from basin.plots.sources import spread

# Each with an example. index.js knows what they mean.
FILTERS = {
    "text": "name, file, owner",
    "study": "floor",
    "code": "ldpc",
    "k": "900:1100",
    "n": ":2048",
    "rate": "1/2",
    "decoder": "*min-sum",
    "modulation": "qam*",
    "channel": "rayleigh",
    "snr": "1:3",
    "fer": "1e-6",
}
HEADINGS = ("name", "FER curve", "code", "k", "n", "rate", "decoder", "modulation", "channel")
HEADINGS_OF_WORK = ("SNR", "lowest FER", "study", "points", "frames", "state", "owner", "date")
FLUSH_RIGHT = ("k", "n", "rate", "SNR", "lowest FER", "points", "frames", "date")
UNITS = {"ebn0_db": "dB Eb/N0", "esn0_db": "dB Es/N0", "snr_db": "dB SNR"}

WIDTH, HEIGHT = 96, 40  # of a small curve, in pixels
MOST_CURVES = len(COLOURS)
MOST_POINTS = 24


def _small_curve(systems: Sequence[SystemFacts]) -> Markup:
    """The FER on a logarithmic scale from 1 down, with a line for each decade or every third."""
    reached = [(s.unit, sorted(p for p in s.points if math.isfinite(sum(p)))) for s in systems]
    reached = [(unit, points) for unit, points in reached if points]
    if not reached:
        return Markup("")
    curves = spread([points for unit, points in reached if unit == reached[0][0]], MOST_CURVES)
    values, fers = zip(*(point for points in curves for point in points))
    left, span = min(values), max(values) - min(values)
    decades = max(math.ceil(-math.log10(min(fers))), 1)

    def height(fer: float) -> str:
        return f"{2 - (HEIGHT - 4) * math.log10(fer) / decades:.1f}"

    levels = range(0, decades + 1, 1 if decades <= 9 else 3 * math.ceil(decades / 27))
    lines = [
        tag("path", d="".join(f"M0 {height(10.0**-n)}H{WIDTH}" for n in levels), css="decades")
    ]
    for points, colour in zip(curves, COLOURS):
        places = [
            f"{2 + (WIDTH - 4) * ((x - left) / span if span else 0.5):.1f} {height(fer)}"
            for x, fer in spread(points, MOST_POINTS)
        ]
        lines.append(tag("path", d="M" + "L".join(places), stroke=colour))
        lines.append(tag("path", d=f"M{'h0M'.join(places)}h0", stroke=colour, css="dots"))
    title = tag("title", f"FER from 1 to 1e-{decades}, against {reached[0][0]}")
    return tag("svg", title, *lines, width=str(WIDTH), height=str(HEIGHT), role="img")


def _span(low: float, high: float, digits: int, unit: str = "") -> Markup:
    if math.isnan(low):
        return tag("td")
    text = f"{low:.{digits}g}" + f" to {high:.{digits}g}" * (low < high)
    return tag(
        "td", text, tag("small", unit) if unit else "", css="number", **{"data-key": repr(low)}
    )


def _without_nan(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _row(entry: Entry, link_from: Path) -> Markup:
    row = entry.row(entry.systems)
    target = "./" + quote(os.fsencode(os.path.relpath(entry.path, link_from)))
    state = row["state"] + ", latest work not read" * row["omits_sealed_work"]
    unit = ", ".join(UNITS.get(unit, unit) for unit in row["unit"].split(", "))
    cells = [
        tag("td", row["name"], tag("small", tag("a", row["file"], href=target)), css="name"),
        tag("td", _small_curve(entry.systems)),
        tag("td", row["code"]),
        _span(row["k"], row["k_max"], 15),
        _span(row["n"], row["n_max"], 15),
        _span(row["rate"], row["rate_max"], 3),
        *(tag("td", row[name]) for name in ("decoder", "modulation", "channel")),
        _span(row["snr_min"], row["snr_max"], 4, unit),
        tag("td")
        if math.isnan(row["lowest_fer"])
        else tag(
            "td", f"{row['lowest_fer']:.1e}", css="number", **{"data-key": repr(row["lowest_fer"])}
        ),
        tag("td", row["study"]),
        *(_span(row[name], row[name], 15) for name in ("points", "frames")),
        tag("td", state + f", shard {row['shard']}" * bool(row["shard"])),
        tag("td", row["owner"]),
        tag("td", row["date"][:10], css="number", **{"data-text": row["date"]}),
    ]
    facts = {
        "text": " ".join(row[name] for name in ("name", "file", "owner", "state", "date")),
        "study": row["study"],
        "systems": [{k: _without_nan(v) for k, v in vars(s).items()} for s in entry.systems],
    }
    return tag("tr", *cells, **{"data-facts": json.dumps(facts, separators=(",", ":"))})


def _listing(entries: Sequence[Entry], link_from: Path) -> list[Markup]:
    fields = [
        tag("label", key, tag("input", name=key, placeholder=text)) for key, text in FILTERS.items()
    ]
    advice = (
        "Words may hold * and ?. A range is LOW:HIGH, and either end may be left out. A single "
        f"rate is matched within {RATE_SLACK:.0%}, and a single FER means at most that. "
        "One and the same point of an archive must meet all the filters. "
        "Click a heading to sort."
    )
    form = tag(
        "form",
        *fields,
        tag("p", advice, css="note"),
        hidden="hidden",
        **{"data-slack": str(RATE_SLACK)},
    )
    head = tag(
        "tr",
        *(
            tag("th", tag("button", text), css="number" * (text in FLUSH_RIGHT))
            for text in HEADINGS + HEADINGS_OF_WORK
        ),
    )
    body = tag("tbody", *(_row(entry, link_from) for entry in entries))
    count = tag(
        "p", f"{len(entries)} archive{'s' * (len(entries) != 1)}", id="count", role="status"
    )
    return [form, count, tag("div", tag("table", tag("thead", head), body), css="scroll index")]


def index(folders: Sequence[Path], link_from: Path, title: str | None = None) -> str:
    """A catalogue of the archives under the folders, with links that hold from `link_from`."""
    found = [read_folder(folder) for folder in folders]
    entries = [entry for entries, _ in found for entry in entries]
    unreadable = [tag("li", refusal) for _, refusals in found for refusal in refusals]
    body = _listing(entries, link_from) if entries else [tag("p", "None.")]
    if unreadable:
        body += [tag("h3", "Files that could not be read"), tag("ul", *unreadable)]
    title = title or f"Archives in {', '.join(folder.resolve().name for folder in folders)}"
    return markup.page(title, *body, script="index.js" if entries else "")
