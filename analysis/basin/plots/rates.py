"""Error rates against the channel, with bounds, thresholds and other programs' curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from basin.archive import CHANNEL_UNITS
from basin.errors import InputError
from basin.plots import floors
from basin.plots.capacity import draw_capacities
from basin.plots.intervals import draw_intervals, draw_limits
from basin.plots.labels import labels
from basin.plots.sheet import CHANNEL_AXES, Sheet, line_style, log_rates
from basin.plots.sources import Facets, Sources, System, common_unit
from basin.table import Array, Table

RATE_TABLES = ("rates", "floor", "bound")
RATE_AXES = {"ber": "Bit error rate", "fer": "Frame error rate"}


def draw_rate(
    sheet: Sheet, axes: Axes, x: Array, table: Table, rate: str, style: dict[str, Any]
) -> None:
    """One curve of BER or FER, with its intervals where the table has them."""
    order = np.argsort(x, kind="stable")
    x, table = x[order], table.take(order)
    y = table[rate]
    seen = y > 0
    axes.plot(x, np.where(seen, y, np.nan), **style)
    if f"{rate}_high" not in table:
        return
    high = table[f"{rate}_high"]
    draw_limits(sheet, axes, x[y == 0], high[y == 0], style)
    if f"{rate}_low" in table:
        draw_intervals(axes, x[seen], y[seen], table[f"{rate}_low"][seen], high[seen], style)


def _axis_unit(sources: Sources) -> str:
    systems = sources.having(*RATE_TABLES)
    if systems:
        return common_unit(systems)
    for unit in CHANNEL_UNITS:
        if all(unit in curve.rows[0] for curve in sources.foreign):
            return unit
    raise InputError("the files have no channel unit in common")


def _thresholds(system: System, unit: str) -> list[float]:
    """The best of a system's exact thresholds; a design has one for each candidate."""
    table = system.table("threshold")
    if unit not in table:
        raise InputError(f"{system.archive.path}: its threshold is not given in {unit}")
    if system.archive.study == "density":
        table = table.where("method", "exact")
    table = table.take(np.isfinite(table[unit]))
    best = np.argsort(table["gap"])[:1] if "gap" in table else np.arange(table.row_count)[:1]
    return list(table[unit][best])


class _Curve(NamedTuple):
    facets: Facets
    x: Array
    table: Table
    system: System | None = None
    is_bound: bool = False


def _stored_curve(system: System, name: str) -> _Curve:
    table = system.table(name)
    return _Curve(
        system.facets(), table[system.archive.channel_unit], table, system, name == "bound"
    )


def _joined_curve(systems: Sequence[System]) -> _Curve:
    """Labelled as a simulation, since the markers tell the studies apart."""
    table, parts = floors.joined(systems), [system.facets() for system in systems]
    facets = Facets(
        " + ".join(part.origin for part in parts),
        " + ".join(dict.fromkeys(part.name for part in parts)),
        {**parts[0].settings, "study": "frames"},
        {key: value for part in parts for key, value in part.own.items()},
        tuple(dict.fromkeys(mark for part in parts for mark in part.marks)),
    )
    return _Curve(facets, table["channel"], table, systems[0])


def _curves(sources: Sources, unit: str) -> list[_Curve]:
    curves = [
        _joined_curve(systems)
        if systems[-1].archive.study == "floor"
        else _stored_curve(systems[0], "rates")
        for systems in floors.group(sources.having("rates"), sources.having("floor"))
    ]
    curves += [_stored_curve(system, "bound") for system in sources.having("bound")]
    for curve in sources.foreign:
        table = curve.table()
        if unit not in table:
            raise InputError(f"{curve.path}: no column for {unit}, which is on the axis")
        facets = Facets(str(curve.path), curve.name, own=curve.facets)
        curves.append(_Curve(facets, table[unit], table))
    return curves


def _qualified(label: str, what: str) -> str:
    return f"{label}: {what}" if label else what


def draw_rates(sheet: Sheet, sources: Sources, rates: Sequence[str] = ("ber", "fer")) -> None:
    unit = _axis_unit(sources)
    curves = _curves(sources, unit)
    present = [rate for rate in rates if any(rate in curve.table for curve in curves)]
    if not present:
        raise InputError(f"none of the files has a column {rates[0]}")
    panels = sheet.grid(1, len(present), 3.6)[0]
    ensembles = sources.having("threshold")
    names = labels([curve.facets for curve in curves] + [system.facets() for system in ensembles])

    for index, (_, x, table, _, is_bound) in enumerate(curves):
        style = line_style(index, len(x))
        if is_bound:
            style.update(marker="", linewidth=1)
        label = _qualified(names[index], "error floor bound") if is_bound else names[index]
        sheet.explain(Line2D([], [], **{**style, "markevery": None}), label)
        for panel, rate in zip(panels, present):
            if "doubt" in table:
                floors.draw_joined(sheet, panel, table, rate, style)
            elif rate in table:
                draw_rate(sheet, panel, x, table, rate, style)

    if sources.marks_capacity:
        coloured = [(c.system, line_style(i)["color"]) for i, c in enumerate(curves) if c.system]
        draw_capacities(sheet, panels, unit, coloured)

    suffix = " dB" if unit.endswith("_db") else ""
    for index, system in enumerate(ensembles, start=len(curves)):
        for value in _thresholds(system, unit):
            for panel in panels:
                line = panel.axvline(value, **{**line_style(index), "marker": "", "linewidth": 1})
                sheet.explain(line, _qualified(names[index], f"threshold {value:.4g}{suffix}"))

    for panel, rate in zip(panels, present):
        log_rates(panel, RATE_AXES[rate])
        panel.set_xlabel(CHANNEL_AXES[unit])


def draw_stopping(sheet: Sheet, sources: Sources) -> None:
    systems = sources.having("stopping")
    unit = common_unit(systems)
    curves = [
        (system.facets(rule=rule), rows[system.archive.channel_unit], rows)
        for system in systems
        for rule, rows in system.table("stopping").groups("rule")
    ]
    errors, cost = sheet.grid(1, 2, 3.6)[0]
    names = labels([facets for facets, _, _ in curves], always=["rule"])
    for index, (_, x, rows) in enumerate(curves):
        style = line_style(index)
        draw_rate(sheet, errors, x, rows, "ber", style)
        sheet.explain(cost.plot(x, rows["mean_iterations"], **style)[0], names[index])
    log_rates(errors, RATE_AXES["ber"])
    cost.set_ylabel("Mean iterations")
    cost.set_ylim(bottom=0)
    for panel in (errors, cost):
        panel.set_xlabel(CHANNEL_AXES[unit])
