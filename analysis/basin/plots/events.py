"""Why a decoder fails: the error events of the study floor, and trapping sets."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.ticker import PercentFormatter

from basin.plots.labels import labels, phrase
from basin.plots.sheet import CHANNEL_AXES, Sheet, bar_style
from basin.plots.sources import Sources, System
from basin.plots.subgraph import draw_subgraph
from basin.table import Array, Table

MOST_KINDS = 6  # with a colour of their own
MOST_SETS = 9  # drawn in one figure, or one for each system
DOMINANT_SHARE = 0.05


def _kinds(events: Table) -> Array:
    """Each row's name. Where families are swept, a row has NaN in the other family's columns."""
    missing = np.full(events.row_count, np.nan)
    columns = (events.get(name, missing) for name in ("a", "b", "input_weight", "codeword_weight"))
    return np.array(
        [
            f"({a:.0f}, {b:.0f}) sets"
            if np.isfinite(a)
            else f"weight {word:.0f}" + (f", input {given:.0f}" if np.isfinite(given) else "")
            for a, b, given, word in zip(*columns)
        ],
        dtype=str,
    )


def _telling(system: System) -> Table:
    """The events of points that sampled them, if any did. Those of a waterfall seldom recur."""
    events, rates = system.table("events"), system.table("floor")
    is_sampled = np.isin(events["point"], rates.where("method", "importance")["point"])
    return events.take(is_sampled) if is_sampled.any() else events


def draw_events(sheet: Sheet, sources: Sources) -> None:
    """Stacked shares of the FER. What the listed events leave of it stays blank."""
    systems = sources.having("events")
    tables = [system.table("events") for system in systems]
    kinds = [_kinds(table) for table in tables]
    ranked = [pair for rows in map(_telling, systems) for pair in zip(-rows["share"], _kinds(rows))]
    named = list(dict.fromkeys(str(kind) for _, kind in sorted(ranked)))[:MOST_KINDS]
    panels = sheet.panels(labels([system.facets() for system in systems]), 3.2)
    for panel, system, table, kind in zip(panels, systems, tables, kinds):
        points = system.points_in("events")
        layers = [(name, kind == name, bar_style(index)) for index, name in enumerate(named)]
        layers.append(("other events", ~np.isin(kind, named), {"color": "0.8"}))
        below = np.zeros(len(points))
        for name, rows, style in layers:
            if rows.any():
                shares = [table["share"][rows & (table["point"] == at)].sum() for at in points]
                bars = panel.bar(range(len(points)), shares, 0.7, below, **style)
                sheet.explain(bars, name, last=name not in named)
                below = below + shares
        panel.set_xticks(range(len(points)), [f"{system.value(at):.4g}" for at in points])
        panel.tick_params(axis="x", labelrotation=90 * (len(points) > 8))
        panel.set(xlabel=CHANNEL_AXES[system.unit], ylabel="Share of the frame error rate")
        panel.set(xlim=(-0.8, len(points) - 0.2), ylim=(0, max(1.0, *below)))
        panel.yaxis.set_major_formatter(PercentFormatter(1))
        panel.grid(False, axis="x")


class _Set(NamedTuple):
    caption: str
    bits: Array


def _dominant_sets(system: System) -> list[_Set]:
    """Each kind at the point where its share is largest, the largest first."""
    events, bits = _telling(system), system.table("event_bits")
    if "a" not in events:
        return []
    sets: dict[tuple[float, float], _Set] = {}
    for row in np.argsort(-events["share"], kind="stable"):
        a, b, share, point = (events[name][row] for name in ("a", "b", "share", "point"))
        mine = bits["bit"][(bits["point"] == point) & (bits["event"] == events["event"][row])]
        if np.isfinite(a) and len(mine) and (share >= DOMINANT_SHARE or not sets):
            where = phrase(system.unit, system.value(point))
            sets.setdefault((a, b), _Set(f"({a:.0f}, {b:.0f}): {share:.0%} at {where}", mine))
    return list(sets.values())


def _smallest_sets(system: System) -> list[_Set]:
    """One of each class: absorbing, or else leafless, if any is. Least a + b first."""
    rows, classes = system.table("trapping_bits"), system.table("trapping")
    quality = next((name for name in ("absorbing", "leafless") if "yes" in rows[name]), "")
    if quality:
        rows = rows.where(quality, "yes")
    sets = []
    for row in np.lexsort((classes["b"], classes["a"] + classes["b"])):
        a, b, count = (classes[name][row] for name in ("a", "b", quality or "count"))
        listed = rows["set"][(rows["a"] == a) & (rows["b"] == b)]
        if len(listed):
            caption = f"({a}, {b}): one of {count} {quality}".rstrip()
            sets.append(_Set(caption, rows["bit"][rows["set"] == listed[0]]))
    return sets


def sets_to_draw(sources: Sources) -> list[tuple[System, list[_Set]]]:
    found = [(system, _dominant_sets(system)) for system in sources.having("event_bits")]
    found += [(system, _smallest_sets(system)) for system in sources.having("trapping_bits")]
    return [(system, sets) for system, sets in found if sets]


def draw_subgraphs(sheet: Sheet, sources: Sources) -> None:
    found = sets_to_draw(sources)
    names = labels([system.facets() for system, _ in found])
    shown = [
        (system, f"{name}: {caption}" if name else caption, bits)
        for (system, sets), name in zip(found, names)
        for caption, bits in sets[: max(MOST_SETS // len(found), 1)]
    ]
    panels = sheet.panels([caption for _, caption, _ in shown], 2.9, width=3.2)
    for panel, (system, _, bits) in zip(panels, shown):
        draw_subgraph(sheet, panel, system.archive.code_arrays(system.index), bits)
