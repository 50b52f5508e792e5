"""The look that all figures share."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from basin.errors import InputError

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.88",
    "grid.linewidth": 0.5,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 5,
    "hatch.linewidth": 0.6,
    "text.usetex": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "basin",
}

# Okabe and Ito's colours. The lengths share no factor, so that combinations rarely repeat, and
# neighbours differ in marker and dashes too, which is what is left in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = ("o", "s", "^", "D", "P", "X", "<", ">", "p", "h", "*")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)), (0, (3, 1, 1, 1, 1, 1)))
HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----")
NOTE_COLOUR = "#A03000"

CHANNEL_AXES = {
    "ebn0_db": r"$E_b/N_0$ (dB)",
    "esn0_db": r"$E_s/N_0$ (dB)",
    "snr_db": r"SNR $1/\sigma^2$ (dB)",
    "sigma": r"Noise standard deviation $\sigma$",
    "p": r"Probability $p$ of a flip or erasure",
}

MOST_PANELS = 24
MOST_LEGEND_ENTRIES = 60
PANEL_WIDTHS = {1: 5.2, 2: 3.6, 3: 2.6}  # inches, by the number of columns


def literal(text: str, width: int) -> str:
    """Users' text on a few lines, and safe from being read as mathematics."""
    lines = textwrap.wrap(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text), width, max_lines=4)
    text = "\n".join(lines)
    if "$" in text or "\\" in text:
        return text.replace("$", r"\$")
    return re.sub(r"\bE([bs])/N0\b", r"$E_\1/N_0$", text)


def line_style(index: int, points: int = 0) -> dict[str, Any]:
    """Keyword arguments for the index-th curve, with a dozen markers at most on a long one."""
    style = {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "marker": MARKERS[index % len(MARKERS)],
        "markerfacecolor": "white",
    }
    return {**style, "markevery": (0.02 * (index % 5), 0.1)} if points > 30 else style


def bar_style(index: int) -> dict[str, Any]:
    colour = COLOURS[index % len(COLOURS)]
    hatch = HATCHES[index % len(HATCHES)]
    return {"edgecolor": colour, "facecolor": "white" if hatch else colour, "hatch": hatch}


def log_rates(axes: Axes, label: str) -> None:
    axes.set_yscale("log")
    axes.set_ylabel(label)
    axes.grid(which="minor", axis="y", color="0.95")


def iteration_axis(axes: Axes, last: float, logarithmic: bool = False) -> None:
    axes.set_xlabel("Iteration $n$")
    if logarithmic and last > 100:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(ScalarFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


class Sheet:
    """A figure with one legend under all its panels, where it can cover nothing."""

    def __init__(self) -> None:
        self.figure = Figure()
        self._canvas = FigureCanvasAgg(self.figure)
        self.notes: list[str] = []  # what the drawing itself has to say under the title
        self._entries: dict[str, Artist] = {}
        self._remarks: dict[str, Artist] = {}
        self._panel_width = 1.0

    def grid(self, rows: int, columns: int, height: float, width: float = 0, **options: Any) -> Any:
        """A two-dimensional array of panels, with the size of each in inches."""
        if rows * columns > MOST_PANELS:
            raise InputError(
                f"{rows * columns} panels are more than the limit of {MOST_PANELS}; "
                "choose some with --point or --frame"
            )
        self._panel_width = width or PANEL_WIDTHS.get(columns, 2.4)
        self.figure.set_size_inches(columns * self._panel_width, rows * height)
        return self.figure.subplots(rows, columns, squeeze=False, **options)

    def panels(self, titles: Sequence[str], height: float = 3.0, **options: Any) -> list[Axes]:
        """A panel for each title, up to three abreast."""
        count = len(titles)
        columns = 2 if count == 4 else min(count, 3)
        grid = self.grid(math.ceil(count / columns), columns, height, **options)
        panels = list(np.ravel(grid))
        for spare in panels[count:]:
            spare.remove()
        for panel, title in zip(panels, titles):
            self.caption(panel, title)
            panel.tick_params(labelbottom=True, labelleft=True)
        return panels[:count]

    def caption(self, panel: Axes, text: str, across: int = 1) -> None:
        """Over one panel, or starting there and reaching across several."""
        text = literal(text, int(14 * across * self._panel_width) - 9)
        panel.set_title(text, loc="center" if across == 1 else "left")

    def explain(self, handle: Any, label: str, last: bool = False) -> None:
        """Adds an entry to the legend, unless the label is empty or there already."""
        if label:
            (self._remarks if last else self._entries).setdefault(label, handle)

    def finish(self, title: str, notes: Sequence[str] = ()) -> Figure:
        """Adds the legend, the title, and under the title any notes that qualify the results."""
        width, height = self.figure.get_size_inches()
        self._entries.update(self._remarks)
        below = self._add_legend(width) if self._entries else 0.0
        headings = [(literal(title, int(width * 11)), 10, "black")] if title else []
        headings += [
            (literal(note, int(width * 15)), 8, NOTE_COLOUR) for note in [*notes, *self.notes]
        ]
        heights = [0.017 * size * (text.count("\n") + 1) for text, size, _ in headings]
        above = 0.1 + sum(heights) if headings else 0.0
        total = height + below + above
        for index, (text, size, colour) in enumerate(headings):
            top = 1 - (0.08 + sum(heights[:index])) / total
            self.figure.text(0.5, top, text, ha="center", va="top", size=size, color=colour)
        self.figure.set_size_inches(width, total)
        self.figure.tight_layout(pad=0.9, w_pad=1.5, rect=(0, below / total, 1, 1 - above / total))
        return self.figure

    def _add_legend(self, width: float) -> float:
        """Takes as many columns as fit, and returns the height in inches."""
        if len(self._entries) > MOST_LEGEND_ENTRIES:
            raise InputError(
                f"{len(self._entries)} curves are more than the limit of {MOST_LEGEND_ENTRIES}; "
                "choose some with --point or --frame"
            )
        handles = list(self._entries.values())
        shapes = {math.ceil(len(handles) / rows) for rows in range(1, len(handles) + 1)}
        for columns in sorted((count for count in shapes if count <= 5), reverse=True):
            # Matplotlib would drop a label that starts with "_", so the texts are set afterwards.
            legend = self.figure.legend(
                handles,
                ["-"] * len(handles),
                loc="lower center",
                ncol=columns,
                frameon=False,
                handlelength=2.8,
                columnspacing=1.4,
            )
            for text, label in zip(legend.get_texts(), self._entries):
                text.set_text(literal(label, int(width * 15) - 6))
            box = legend.get_window_extent(self._canvas.get_renderer())
            if columns == 1 or box.width / self.figure.dpi <= width - 0.15:
                break
            legend.remove()
        return float(box.height / self.figure.dpi) + 0.08
