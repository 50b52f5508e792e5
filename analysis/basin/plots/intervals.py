"""How sure an error rate is: bars for intervals, and arrows for upper limits."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path

from basin.plots.sheet import Sheet
from basin.table import Array

# An arrow that hangs from its point.
LIMIT_ARROW = MarkerStyle(
    Path(
        [(0, 0), (0, -1), (-0.2, -0.65), (0, -1), (0.2, -0.65)],
        [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO],
    )
)


def draw_limits(sheet: Sheet, axes: Axes, x: Array, limits: Array, style: dict[str, Any]) -> None:
    """Points without errors: the curve's own marker at the upper limit, with an arrow."""
    if not len(x):
        return
    arrow = {"marker": LIMIT_ARROW, "markersize": 24, "markerfacecolor": "none", "linestyle": ""}
    axes.plot(x, limits, color=style["color"], gid="upper-limits", **arrow)
    axes.plot(x, limits, **{**style, "linestyle": "", "markevery": None, "markerfacecolor": "none"})
    axes.margins(y=0.09)
    key = Line2D([], [], color="0.2", marker=r"$\downarrow$", markersize=8, linestyle="")
    sheet.explain(key, "no errors seen: 95% upper limit", last=True)


def draw_intervals(
    axes: Axes, x: Array, y: Array, low: Array, high: Array, style: dict[str, Any]
) -> None:
    """One or two errors give a low end far down: it may leave the panel, not set its scale."""
    segments = [[(at, max(a, 1e-300)), (at, b)] for at, a, b in zip(x, low, high)]
    bars = LineCollection(segments, colors=style["color"], linewidths=0.9, zorder=1.9)
    axes.add_collection(bars, autolim=False)
    axes.update_datalim([*zip(x, np.maximum(low, y / 10)), *zip(x, high)])
