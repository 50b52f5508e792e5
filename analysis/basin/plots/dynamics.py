"""The decoder as a map: trajectories, return maps, bifurcation diagrams and exponents."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from basin.archive import CHANNEL_UNITS
from basin.errors import InputError
from basin.plots.labels import labels
from basin.plots.sheet import CHANNEL_AXES, DASHES, Sheet, iteration_axis, line_style
from basin.plots.sources import Facets, Sources, System, common_unit, spread
from basin.table import Array, Table

ENTROPY_AXIS = "Average entropy $E(n)$ (bit)"
EXPONENT_AXIS = "Largest Lyapunov exponent\n(nats per iteration)"
INK = "#0B3C5D"

EVENTS = {
    "neimark-sacker": "Neimark–Sacker bifurcation",
    "flip": "flip bifurcation",
    "tangent": "tangent bifurcation",
    "border-collision": "border collision",
}

# Below this average entropy, in bits, the decoder is sure of its word, right or wrong.
SURE_ENTROPY = 0.05


@dataclass(frozen=True)
class Orbit:
    """One frame at one point, and where it went."""

    system: System
    point: int
    frame: int
    fate: str

    def facets(self) -> Facets:
        return self.system.facets(self.point, frame=self.frame)

    def table(self) -> Table:
        return self.system.archive.trajectory(self.point, self.frame)


def _records(system: System, name: str) -> Table:
    """Rows of the job's own seed: where several were pooled, a frame is another noise in each."""
    table = system.table(name)
    if "seed" in table and "seed" not in system.swept:
        return table.where("seed", system.settings["seed"])
    return table


def _fates(system: System) -> tuple[Table, str]:
    """The orbits that are stored, and the column that says where they went."""
    is_orbits = "samples" in system.archive.table_names
    table = _records(system, "orbits" if is_orbits else "frames")
    return table, "attractor" if is_orbits else "outcome"


def _telling_rows(table: Table, fate: str, most: int) -> Array:
    """An example of each fate. Of frames the longest, of attractors the middle of their range."""
    if fate == "outcome":
        order = np.argsort(-table["iterations"], kind="stable")
        firsts = np.unique(table[fate][order], return_index=True)[1]
        rows = list(order[np.sort(firsts)])
    else:
        kinds = [np.flatnonzero(table[fate] == kind) for kind in dict.fromkeys(table[fate])]
        rows = [members[len(members) // 2] for members in kinds]
    others = spread(np.setdiff1d(np.arange(table.row_count), rows).tolist(), most)
    return np.sort(np.array((rows + others)[: max(min(most, 3), min(most, len(rows)))], dtype=int))


def _choose_orbits(sources: Sources, most: int) -> list[Orbit]:
    systems = sources.having("trajectories", "samples")
    systems = systems if sources.points_chosen else spread(systems, most)
    orbits = []
    for system in systems:
        table, fate = _fates(system)
        if sources.frames:
            table = table.take(np.isin(table["frame"], sources.frames))
        elif fate == "attractor":
            table = table.where("frame", table["frame"][0])
        if not (sources.points_chosen and (sources.frames or fate == "attractor")):
            table = table.take(_telling_rows(table, fate, max(most // len(systems), 1)))
        for point, frame, ending in zip(table["point"], table["frame"], table[fate]):
            orbits.append(Orbit(system, int(point), int(frame), ending.replace("-", " ")))
    if not orbits:
        raise InputError(
            "none of these frames was captured; 'basin show ARCHIVE frames' lists those that were"
        )
    return orbits


def _orbit_names(orbits: list[Orbit]) -> list[str]:
    names = labels([orbit.facets() for orbit in orbits], always=[*CHANNEL_UNITS, "frame"])
    return [f"{name}: {orbit.fate}" for name, orbit in zip(names, orbits)]


def draw_trajectory(sheet: Sheet, sources: Sources) -> None:
    """A row for each frame: chaotic ones would hide each other in one panel."""
    orbits = _choose_orbits(sources, 4)
    grid = sheet.grid(len(orbits), 2, 1.9 if len(orbits) > 1 else 2.6, sharey="col")
    for orbit, name, panels in zip(orbits, _orbit_names(orbits), grid):
        table = orbit.table()
        n = table["iteration"]
        style = {"color": INK, "linewidth": 0.7, "marker": "o" if len(n) <= 50 else "", "ms": 2.5}
        for panel, column, label in zip(
            panels, ("entropy", "bit_errors"), ("$E(n)$ (bit)", "Bit errors")
        ):
            panel.plot(n, table[column], **style)
            panel.set_ylabel(label)
            iteration_axis(panel, n[-1])
        panels[1].yaxis.set_major_locator(MaxNLocator(5, integer=True))
        sheet.caption(panels[0], name, across=2)


def draw_return_map(sheet: Sheet, sources: Sources) -> None:
    orbits = _choose_orbits(sources, 6)
    for orbit, panel in zip(orbits, sheet.panels(_orbit_names(orbits), 2.9)):
        entropy = orbit.table()["entropy"]
        low, high = entropy.min(), entropy.max()
        is_few = len(np.unique(entropy.round(6))) < 40
        panel.plot(entropy[:-1], entropy[1:], "o", color=INK, ms=4 if is_few else 1.8, mew=0)
        margin = max(0.08 * (high - low), 0.02 if is_few else 1e-4)
        limits = (low - margin, high + margin)
        panel.plot(limits, limits, color="0.6", linewidth=0.6, zorder=1)
        panel.set(xlim=limits, ylim=limits, xlabel="$E(n)$ (bit)", ylabel="$E(n+1)$ (bit)")
        panel.set_box_aspect(1)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(3))


def _realizations(sources: Sources, table: str, most: int) -> list[tuple[System, int]]:
    systems = sources.having(table)
    chosen = []
    for system in systems:
        frames = np.unique(_records(system, "orbits")["frame"]).tolist()
        wanted = [frame for frame in frames if frame in sources.frames]
        chosen += [
            (system, f)
            for f in (wanted if sources.frames else frames[: max(most // len(systems), 1)])
        ]
    if not chosen:
        raise InputError("none of these frames is among the job's orbits.frames")
    return chosen


def _outcomes(system: System, frame: int) -> tuple[Array, Array, Array]:
    """From the worst channel to the best: its value, whether the decoder is sure, and is right.

    Points that --point leaves out count too, or a failure among them would go unnoticed.
    """
    points = system.archive.points
    mine = (points["system"] == points["system"][system.points[0]]) & (points["is_search"] == 0)
    whole = replace(system, points=np.flatnonzero(mine).tolist())
    table = _records(whole, "orbits").where("frame", frame)
    table = table.take(np.arange(table.row_count)[:: _towards_better(system)])
    sure = (table["attractor"] == "unequivocal-fixed-point") | (table["entropy_max"] < SURE_ENTROPY)
    return table[system.archive.channel_unit], sure, sure & (table["bit_errors"] == 0)


def _towards_better(system: System) -> int:
    return 1 if system.unit.endswith("_db") else -1


def _settling(sure: Array, right: Array) -> tuple[str, str]:
    """A label and colour, from the points past the event: the search ignores the bit errors."""
    if right.all():
        return "decoder settles", "#D55E00"
    if sure[0] and not right[0]:
        return "decoder settles on a wrong word", "#CC79A7"
    return "decoder settles, but fails again later", "#0072B2"


def _mark_events(sheet: Sheet, panel: Axes, system: System, frame: int) -> None:
    table = _records(system, "bifurcations").where("frame", frame)
    x, sure, right = _outcomes(system, frame)
    lines = []
    for value, kind in zip(table[system.archive.channel_unit], table["kind"]):
        if kind in EVENTS:
            lines.append((value, EVENTS[kind], "#D55E00", DASHES[list(EVENTS).index(kind) + 1]))
        elif kind == "unequivocal-reached":
            past = _towards_better(system) * (x - value) >= 0
            lines.append((value, *_settling(sure[past], right[past]), DASHES[0]))
    if len(x) and right[-1] and not right.all():
        first_right = x[np.flatnonzero(~right)[-1] + 1]
        lines.append((first_right, "no wrong bit from this point on", "#009E73", DASHES[1]))
    shown = [system.value(point) for point in system.points]
    for value, label, colour, dashes in lines:
        if min(shown) <= value <= max(shown):
            line = panel.axvline(value, color=colour, linestyle=dashes, linewidth=0.9, zorder=1)
            sheet.explain(line, label)


def _draw_diagram(sheet: Sheet, panel: Axes, system: System, frame: int) -> None:
    table = _records(system, "samples").where("frame", frame)
    # A fixed point is one dot, not a pile of them that saturates.
    x, y = np.unique([table[system.archive.channel_unit], table["entropy"].round(6)], axis=1)
    _, column, counts = np.unique(x, return_inverse=True, return_counts=True)
    is_few = counts[column] <= 32
    is_dense = len(counts) > 150
    dots = {"color": INK, "mew": 0, "rasterized": True}
    panel.plot(x[is_few], y[is_few], "o", ms=1.1 if is_dense else 3, **dots)
    panel.plot(x[~is_few], y[~is_few], "o", ms=0.6 if is_dense else 1.5, alpha=0.45, **dots)
    panel.margins(x=0.005 if is_dense else 0.03)
    panel.set_ylabel(ENTROPY_AXIS)
    _mark_events(sheet, panel, system, frame)


def _exponents(system: System, frame: int) -> tuple[Array, Array, Array]:
    table = _records(system, "orbits").where("frame", frame)
    return table[system.archive.channel_unit], table["lyapunov"], table["lyapunov_error"]


def _finish_exponent_axis(sheet: Sheet, panel: Axes) -> None:
    """At the unequivocal fixed point the exponent plunges, and would flatten all the rest."""
    values = np.concatenate(
        [line.get_ydata() for line in panel.lines if line.get_gid() == "exponent"]
    )
    values = values[~np.isnan(values)]
    deepest = values[values > -12].min(initial=0)
    if values.min(initial=0) < deepest < 0:
        highest = values.max(initial=0)
        margin = 0.08 * (highest - deepest)
        panel.set_ylim(deepest - margin, highest + margin)
    panel.axhline(0, color="0.3", linewidth=0.7, zorder=1.5)
    panel.set_ylabel(EXPONENT_AXIS)


def _realization_names(chosen: list[tuple[System, int]]) -> list[str]:
    return labels([system.facets(frame=frame) for system, frame in chosen])


def draw_bifurcation(sheet: Sheet, sources: Sources) -> None:
    chosen = _realizations(sources, "samples", 4)
    for (system, frame), panel in zip(chosen, sheet.panels(_realization_names(chosen))):
        _draw_diagram(sheet, panel, system, frame)
        panel.set_xlabel(CHANNEL_AXES[system.unit])


def draw_lyapunov(sheet: Sheet, sources: Sources) -> None:
    chosen = _realizations(sources, "orbits", 10)
    panel = sheet.grid(1, 1, 3.6)[0, 0]
    for index, ((system, frame), name) in enumerate(zip(chosen, _realization_names(chosen))):
        x, exponent, error = _exponents(system, frame)
        style = line_style(index, len(x))
        sheet.explain(
            panel.plot(x, exponent, gid="exponent", **{**style, "markersize": 4})[0], name
        )
        panel.fill_between(
            x, exponent - error, exponent + error, color=style["color"], alpha=0.2, lw=0
        )
    _finish_exponent_axis(sheet, panel)
    panel.set_xlabel(CHANNEL_AXES[common_unit([system for system, _ in chosen])])


def draw_route(sheet: Sheet, sources: Sources) -> None:
    chosen = _realizations(sources, "samples", 1)
    chosen = chosen if sources.frames else spread(chosen, 3)
    shares = {"sharex": "col", "sharey": "row", "gridspec_kw": {"height_ratios": [2, 1]}}
    grid = sheet.grid(2, len(chosen), 2.4, width=7.6 if len(chosen) == 1 else 0, **shares)
    for (system, frame), (upper, lower), name in zip(chosen, grid.T, _realization_names(chosen)):
        sheet.caption(upper, name)
        _draw_diagram(sheet, upper, system, frame)
        x, exponent, _ = _exponents(system, frame)
        marker = "o" if len(x) <= 150 else ""
        lower.plot(x, exponent, color=INK, linewidth=0.8, marker=marker, ms=2.5, gid="exponent")
        chaos = lower.fill_between(
            x, exponent, where=exponent > 0, interpolate=True, color="#E69F00", alpha=0.45, lw=0
        )
        if (exponent > 0).any():
            sheet.explain(chaos, "positive exponent", last=True)
        _mark_events(sheet, lower, system, frame)
        _finish_exponent_axis(sheet, lower)
        lower.set(
            xlabel=CHANNEL_AXES[system.unit], ylabel="Lyapunov exponent\n(nats per iteration)"
        )
        lower.set_xmargin(upper.margins()[0])
        upper.label_outer()
        lower.label_outer()
