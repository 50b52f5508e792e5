"""How long decoding takes: error rates by iteration, convergence, survival and lifetimes."""

from __future__ import annotations

import numpy as np
from matplotlib.lines import Line2D

from basin.archive import CHANNEL_UNITS
from basin.plots.intervals import draw_limits
from basin.plots.labels import labels
from basin.plots.rates import RATE_AXES
from basin.plots.sheet import (
    CHANNEL_AXES,
    Sheet,
    bar_style,
    iteration_axis,
    line_style,
    log_rates,
)
from basin.plots.sources import Sources, common_unit

POOR_FIT = 0.01


def draw_iterations(sheet: Sheet, sources: Sources) -> None:
    curves = sources.system_points("iterations", 7)
    names = labels([system.facets(point) for system, point in curves], always=CHANNEL_UNITS)
    panels = sheet.grid(1, 2, 3.6)[0]
    last = 1
    for index, (system, point) in enumerate(curves):
        table = system.archive.table("iterations", point)
        totals = system.archive.table("rates", point)
        n = table["iteration"]
        last = max(last, n[-1])
        style = line_style(index, len(n))
        for panel, rate in zip(panels, RATE_AXES):
            y = table[rate]
            (line,) = panel.plot(n, np.where(y > 0, y, np.nan), **style)
            if y[-1] == 0:
                clean_from = np.flatnonzero(y > 0).max(initial=-1) + 1
                draw_limits(sheet, panel, n[[clean_from]], totals[f"{rate}_high"], style)
        sheet.explain(line, names[index])
    for panel, label in zip(panels, RATE_AXES.values()):
        log_rates(panel, label)
        iteration_axis(panel, last, logarithmic=True)


def range_names(ends: list[float]) -> list[str]:
    """The rows of the table convergence, as "1–5", "6–10" and so on."""
    starts = [1, *(end + 1 for end in ends)]
    spans = [f"{a:.0f}" if a == b else f"{a:.0f}–{b:.0f}" for a, b in zip(starts, ends)]
    return ["never" if np.isinf(end) else span for span, end in zip(spans, ends)]


def draw_convergence(sheet: Sheet, sources: Sources) -> None:
    systems = sources.having("convergence")
    panels = sheet.grid(len(systems), 1, 2.7, sharey=True, width=7.2)[:, 0]
    styles: dict[str, int] = {}
    for system, panel, title in zip(systems, panels, labels([s.facets() for s in systems])):
        points = sources.some_points(system, "convergence", 6)
        names = labels([system.facets(point) for point in points], always=CHANNEL_UNITS)
        width = 0.84 / len(points)
        for index, (point, name) in enumerate(zip(points, names)):
            table = system.archive.table("convergence", point)
            x = np.arange(table.row_count) + (index + 0.5) * width - 0.42
            style = bar_style(styles.setdefault(name, len(styles)))
            bars = panel.bar(x, table["frames"], width * 0.88, linewidth=0.7, log=True, **style)
            sheet.explain(bars, name)
        ranges = range_names(table["up_to"].tolist())
        if len(ranges) > 8:  # too many to stand side by side on one line
            ranges = [name.replace("–", "–\n") for name in ranges]
        panel.set_xticks(range(table.row_count), ranges, size=8)
        panel.set_ylabel("Frames")
        panel.grid(False, axis="x")
        sheet.caption(panel, title)
    panels[0].set_ylim(bottom=0.6)
    panels[0].yaxis.set_major_formatter("{x:g}")
    panels[-1].set_xlabel("Iterations until no bit is wrong")


def draw_survival(sheet: Sheet, sources: Sources) -> None:
    curves = sources.system_points("survival", 6)
    names = labels([system.facets(point) for system, point in curves], always=CHANNEL_UNITS)
    panel = sheet.grid(1, 1, 3.6)[0, 0]
    least = 1.0
    for index, (system, point) in enumerate(curves):
        table = system.archive.table("survival", point)
        fit = system.archive.table("lifetime", point)
        n, surviving = table["iteration"], table["surviving"]
        least = min(least, surviving[surviving > 0].min(initial=1))
        style = {**line_style(index), "linestyle": "-", "markevery": (0.03 * index, 0.2)}
        (line,) = panel.plot(n, surviving, drawstyle="steps-post", **style)
        label = names[index]
        if np.isfinite(table["fit"]).any():
            panel.plot(n, table["fit"], color=style["color"], linestyle="--", linewidth=0.9)
            tau, low, high = (
                float(f"{fit[name][0]:.3g}") for name in ("tau", "tau_low", "tau_high")
            )
            label += f"{': ' if label else ''}τ = {tau:g} ({low:g} to {high:g})"
            label += ", a poor fit" if fit["fit_p"][0] < POOR_FIT else ""
            key = Line2D([], [], color="0.2", linestyle="--", linewidth=0.9)
            sheet.explain(key, "fitted exponential tail", last=True)
        sheet.explain(line, label)
    log_rates(panel, "Share of runs not yet converged")
    panel.set_ylim(least / 2, 1.4)
    iteration_axis(panel, 0)


def draw_lifetime(sheet: Sheet, sources: Sources) -> None:
    systems = sources.having("lifetime")
    panel = sheet.grid(1, 1, 3.6)[0, 0]
    for index, (system, name) in enumerate(zip(systems, labels([s.facets() for s in systems]))):
        table = system.table("lifetime")
        x, tau = table[system.archive.channel_unit], table["tau"]
        style = line_style(index)
        sheet.explain(panel.plot(x, np.where(np.isfinite(tau), tau, np.nan), **style)[0], name)
        poor = table["fit_p"] < POOR_FIT
        if poor.any():
            (crosses,) = panel.plot(x[poor], tau[poor], "x", color="0.2", ms=9, mew=0.7)
            sheet.explain(crosses, f"tail not exponential (p < {POOR_FIT})", last=True)
        known = np.isfinite(table["tau_high"])
        low, high = table["tau_low"][known], table["tau_high"][known]
        panel.vlines(x[known], low, high, color=style["color"], linewidth=0.9, zorder=1.9)
    panel.set_xlabel(CHANNEL_AXES[common_unit(systems)])
    panel.set_ylabel(r"Lifetime $\tau$ of the transient (iterations)")
    if panel.get_ylim()[1] > 0 and panel.dataLim.y1 > 20 * panel.dataLim.y0 > 0:
        panel.set_yscale("log")
