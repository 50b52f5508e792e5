"""Error rates of the study floor, joined with plain simulation of the same system."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from basin.archive import CHANNEL_UNITS
from basin.plots.intervals import draw_intervals, draw_limits
from basin.plots.sheet import NOTE_COLOUR, Sheet
from basin.plots.sources import System
from basin.table import Array, Column, Table

RATE_COLUMNS = ("ber", "ber_low", "ber_high", "fer", "fer_low", "fer_high")

# By the column `method`: its name in the legend, and how much of the marker is filled.
METHODS = {
    "plain": ("plain simulation", "none"),
    "annealing": ("annealing", "bottom"),
    "importance": ("importance sampling", "full"),
}

# By the column `doubt`: its name in the legend, and the marker drawn around the point.
DOUBTS = {
    "unconverged": ("not converged", "s"),
    "warning": ("converged, with a warning", "o"),
}

# What may differ between two runs of one system. The code's arrays stand for its seed and files.
NOT_THE_SYSTEM = ("name", "study", "seed", "frames", "floor", "code.seed", "code.matrix")


def _identity(system: System) -> dict[str, Any]:
    left_out = (*NOT_THE_SYSTEM, *(f"channel.{unit}" for unit in CHANNEL_UNITS))
    return {
        key: value
        for key, value in system.all_settings().items()
        if not any(f"{key}.".startswith(f"{prefix}.") for prefix in left_out)
    }


def is_same_system(one: System, other: System) -> bool:
    """Whether the two have the same error rates: one code, channel and decoder."""
    if _identity(one) != _identity(other):
        return False
    ours, theirs = (system.archive.code_arrays(system.index) for system in (one, other))
    return ours.keys() == theirs.keys() and all(np.array_equal(ours[k], theirs[k]) for k in ours)


def group(plain: Sequence[System], floors: Sequence[System]) -> list[list[System]]:
    """The systems of each curve. Two floor runs at one channel value stay apart, to be compared."""
    groups = [[system] for system in plain]
    for system in floors:
        values = set(map(system.value, system.points))
        for members in groups:
            taken = {m.value(point) for m in members if m in floors for point in m.points}
            if not values & taken and is_same_system(members[0], system):
                members.append(system)
                break
        else:
            groups.append([system])
    return groups


def _estimates(system: System) -> dict[str, Array]:
    is_floor = system.archive.study == "floor"
    table = system.table("floor" if is_floor else "rates")
    columns = {name: table[name] for name in RATE_COLUMNS}
    columns["channel"] = table[system.archive.channel_unit]
    columns["method"] = table["method"] if is_floor else np.full(table.row_count, "plain")
    columns["doubt"] = np.full(table.row_count, "")
    if is_floor:
        warned = np.where(table["warning"] != "", "warning", "")
        columns["doubt"] = np.where(table["converged"] == 0, "unconverged", warned)
    return columns


def joined(systems: Sequence[System]) -> Table:
    """The systems' rates, with the columns `channel`, `method` and `doubt`."""
    parts = [_estimates(system) for system in systems]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Table({n: Column(v.copy) for n, v in columns.items()}, len(columns["channel"]))


def _best_rows(table: Table, rate: str) -> Array:
    """For each channel value, the row that the line passes: converged if any is, then narrowest."""
    rows = np.flatnonzero(table[rate] > 0)
    width = (table[f"{rate}_high"][rows] - table[f"{rate}_low"][rows]) / table[rate][rows]
    rows = rows[np.lexsort((width, table["doubt"][rows] == "unconverged"))]
    best: Array = rows[np.unique(table["channel"][rows], return_index=True)[1]]
    return best


def _method_marker(method: str, marker: str, colour: str) -> dict[str, Any]:
    fill = METHODS[method][1]
    return {
        "linestyle": "",
        "marker": marker,
        "color": colour,
        "fillstyle": "full" if fill == "none" else fill,
        "markerfacecolor": "white" if fill == "none" else colour,
        "markerfacecoloralt": "white",
    }


def draw_joined(sheet: Sheet, axes: Axes, table: Table, rate: str, style: dict[str, Any]) -> None:
    """One line, with each estimate's interval, and markers that say how it was obtained."""
    x, y, low, high = (table[name] for name in ("channel", rate, f"{rate}_low", f"{rate}_high"))
    best, seen = _best_rows(table, rate), y > 0
    axes.plot(x[best], y[best], color=style["color"], linestyle=style["linestyle"], gid="curve")
    draw_intervals(axes, x[seen], y[seen], low[seen], high[seen], style)
    draw_limits(sheet, axes, x[y == 0], high[y == 0], style)
    for method, (label, _) in METHODS.items():
        rows = seen & (table["method"] == method)
        if rows.any():
            marker = _method_marker(method, style["marker"], style["color"])
            axes.plot(x[rows], y[rows], gid=method, **marker)
            sheet.explain(Line2D([], [], **_method_marker(method, "o", "0.2")), label, last=True)
    for doubt, (label, shape) in DOUBTS.items():
        rows = (y >= 0) & (table["doubt"] == doubt)
        if rows.any():
            ring: dict[str, Any] = {"marker": shape, "markersize": 11, "fillstyle": "none"}
            ring.update(linestyle="", color=NOTE_COLOUR)
            axes.plot(x[rows], np.where(seen, y, high)[rows], gid=doubt, **ring)
            sheet.explain(Line2D([], [], **ring), label, last=True)
