"""Reports and indexes, each one HTML file that needs no other."""

from __future__ import annotations

import base64
import json
import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from basin import markup, plots
from basin._index import index
from basin.archive import CHANNEL_UNITS, Archive
from basin.errors import InputError
from basin.markup import Markup, tag
from basin.plots.caveats import incomplete_note, message_note, rules_using_message
from basin.plots.rates import RATE_TABLES
from basin.plots.sources import systems_of
from basin.plots.transients import range_names
from basin.table import Table

__all__ = ["index", "report"]

MOST_ROWS = 200
MOST_ARCHIVES_IN_FULL = 6  # more get only their default figure

# What another figure of the report shows already.
REDUNDANT_KINDS = ("ber", "fer")


def _data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def _figure(archives: Sequence[Archive], kind: str) -> Markup:
    help = plots.KINDS[kind].help
    try:
        figure = plots.plot(*archives, kind=kind, title="")
    except InputError as refusal:
        return tag("p", f"Not drawn ({kind}): {refusal}.", css="note")
    source = _data_url("image/svg+xml", plots.render(figure, "svg"))
    width = f"{figure.get_size_inches()[0] * 115:.0f}"
    caption = tag("figcaption", help, " ", tag("code", f"--kind {kind}"))
    return tag("figure", tag("img", src=source, alt=help, width=width), caption)


def _kinds(archive: Archive) -> list[str]:
    left_out = set(REDUNDANT_KINDS)
    if archive.study in ("floor", "trapping"):
        left_out.add("degrees")
    if archive.study == "frames":
        left_out |= {"return-map", "lifetime", "degrees"}
        if archive.job.get("decoder", {}).get("max_iterations", 1000) <= 100:
            left_out.add("survival")
        if archive.code == "uncoded":
            left_out |= {"iterations", "convergence", "trajectory"}
    return [kind for kind in plots.kinds_for(archive) if kind not in left_out]


def _breakable(name: str) -> Markup:
    return markup.join(
        part for word in re.split("(?<=[._])", name) for part in (word, Markup("<wbr>"))
    )


def _table(table: Table) -> Markup:
    """Without a channel column that is empty, as in a study of the graph alone."""
    columns = {
        name: column
        for name, column in table.columns.items()
        if name not in CHANNEL_UNITS or not np.isnan(table[name]).all()
    }
    table = Table(columns, table.row_count)
    shown = table.take(np.arange(min(table.row_count, MOST_ROWS)))
    headings = [
        tag(
            "span",
            _breakable(name),
            tag("small", column.unit) if column.unit else "",
            title=column.help,
        )
        for name, column in table.columns.items()
    ]
    return markup.table(headings, list(zip(*(shown[name].tolist() for name in table))))


def _by_range(archive: Archive) -> Markup:
    """The convergence table as papers print it: a row for each point."""
    table = archive.table("convergence")
    keys = [name for name in table if name not in ("up_to", "frames")]
    ends = np.unique(table["up_to"]).tolist()
    rows = []
    for point in np.unique(table["point"])[:MOST_ROWS]:
        part = table.where("point", point)
        frames = dict(zip(part["up_to"].tolist(), part["frames"].tolist()))
        rows.append(
            [*(part[key][0].item() for key in keys), *(frames.get(end, np.nan) for end in ends)]
        )
    return markup.table([*keys, *range_names(ends)], rows)


def _tables(archive: Archive) -> Iterator[Markup]:
    for name in filter(archive.has, archive.main_tables):
        table = archive.table(name)
        yield tag("p", tag("strong", name), " ", table.help, css="note")
        yield _by_range(archive) if name == "convergence" else _table(table)
        rows = len(set(table["point"])) if name == "convergence" else table.row_count
        if rows > MOST_ROWS:
            command = tag("code", shlex.join(["basin", "show", str(archive.path), name]))
            yield tag(
                "p", f"The first {MOST_ROWS} of {rows} rows; ", command, " prints all.", css="note"
            )


def _json(value: Any) -> str:
    """JSON is YAML, but for a few characters that YAML takes as controls or line breaks."""
    text = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", text)


def _job_text(archive: Archive) -> str:
    lines = []
    for key, value in archive.job.items():
        if isinstance(value, dict) and value:
            lines += [f"{key}:", *(f"  {name}: {_json(item)}" for name, item in value.items())]
        else:
            lines.append(f"{key}: {_json(value)}")
    return "\n".join(lines) + "\n"


def _download(name: str, content: str | bytes) -> Markup:
    if isinstance(content, str):
        url = _data_url("text/plain", content.encode())
    else:
        url = _data_url("application/octet-stream", content)
    return tag("a", name, href=url, download=Path(name).name)


def _reproduction(archive: Archive) -> Iterator[Markup]:
    text = _job_text(archive)
    yield tag("pre", text if len(text) < 20000 else text[:20000] + " …")
    downloads: list[object] = ["Save ", _download("job.yaml", text)]
    for name, content in archive.files.items():
        downloads += [" and ", _download(name, content) if len(content) < 1 << 20 else name]
    yield tag("p", *downloads, ". This command then gives the same bits, on any number of cores:")
    shard = " --shard {}/{}".format(*archive.shard) if archive.shard[1] > 1 else ""
    yield tag("pre", f"basin run job.yaml -o again.h5{shard}")
    if len(archive.seeds) > 1 and "seed" not in archive.swept_keys:
        seeds = ", ".join(map(str, archive.seeds))
        yield tag(
            "p", f"The archive pools the seeds {seeds}: run each with --set seed=, and merge."
        )


def _provenance(archive: Archive) -> Markup:
    names = ["started", "ended", "owner", "host", "version", "commit", "isa", "ranks", "threads"]
    runs = archive.runs
    table = Table({name: runs.columns[name] for name in names}, runs.row_count)
    commands = "\n".join(list(dict.fromkeys(runs["command"]))[:MOST_ROWS])
    return markup.join([_table(table), tag("pre", commands)])


def _state(archive: Archive) -> str:
    state = "complete" if archive.complete else "incomplete"
    state += ", latest work not read" * archive.omits_sealed_work
    return state + (", shard {}/{}".format(*archive.shard) if archive.shard[1] > 1 else "")


def _point_count(archive: Archive) -> int:
    return int((archive.points["is_search"] == 0).sum())


def _caveats(archive: Archive) -> list[str]:
    systems = list(systems_of(archive))
    rules = [rule for system in systems for rule in system.message_rules()]
    if archive.has("stopping"):
        rules += rules_using_message(" ".join(set(archive.table("stopping")["rule"])))
    notes = [incomplete_note([archive]), message_note(rules)]
    if archive.has("floor"):
        floor = archive.table("floor")
        doubted = floor["point"][(floor["converged"] == 0) | (floor["warning"] != "")]
        if len(doubted):
            points = ", ".join(map(str, doubted))
            notes.append(f"Points that have not converged or carry a warning: {points}.")
    if any(len(archive.revisions(system)) > 1 for system in range(archive.systems.row_count)):
        notes.append(
            "The results mix revisions of the arithmetic, so no single release gives the same bits."
        )
    return notes


def _section(archive: Archive, in_full: bool = True) -> Iterator[Markup]:
    count = _point_count(archive)
    facts = [f"study {archive.study}", archive.code, f"{count} point{'s' * (count != 1)}"]
    yield tag("p", " · ".join([*facts, _state(archive), str(archive.path)]), css="facts")
    yield from (tag("p", note, css="warning") for note in _caveats(archive) if note)
    yield from (_figure([archive], kind) for kind in _kinds(archive)[: None if in_full else 1])
    yield from (tag("h3", "Tables"), *_tables(archive))
    yield from (tag("h3", "The job, and how to reproduce it"), *_reproduction(archive))
    yield from (tag("h3", "Provenance"), _provenance(archive))


def _comparison(archives: Sequence[Archive]) -> Iterator[Markup]:
    """A few simulations on one kind of axis are worth seeing together."""
    simulated = [archive for archive in archives if any(map(archive.has, RATE_TABLES))]
    curves = sum(archive.systems.row_count for archive in simulated)
    if len(simulated) > 1 and curves <= 12 and len({a.channel_unit for a in simulated}) == 1:
        yield _figure(simulated, "rates")


def report(archives: Sequence[Archive], title: str | None = None) -> str:
    """Figures, main tables, job and provenance of each archive."""
    if len(archives) == 1:
        return markup.page(title or archives[0].name, *_section(archives[0]))
    links = [tag("a", archive.name, href=f"#archive-{i}") for i, archive in enumerate(archives)]
    contents = markup.table(
        ["name", *CATALOGUE], [[link, *_entry(a)] for link, a in zip(links, archives)]
    )
    in_full = len(archives) <= MOST_ARCHIVES_IN_FULL
    sections = [
        tag("section", tag("h2", archive.name), *_section(archive, in_full), id=f"archive-{i}")
        for i, archive in enumerate(archives)
    ]
    return markup.page(title or "Basin report", contents, *_comparison(archives), *sections)


CATALOGUE = ("code", "study", "points", "frames", "state", "owner", "date")


def _entry(archive: Archive) -> list[object]:
    frames = int(archive.table("rates")["frames"].sum()) if archive.has("rates") else np.nan
    if archive.has("floor"):
        frames = int(archive.table("floor")["decodes"].sum())
    owners = ", ".join(dict.fromkeys(archive.runs["owner"]))
    date = max(archive.runs["ended"].tolist(), default="")[:10]
    return [
        archive.code,
        archive.study,
        _point_count(archive),
        frames,
        _state(archive),
        owners,
        date,
    ]
