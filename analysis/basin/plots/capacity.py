"""Marks the capacity limit of each system's modulation and rate on a plot of error rates."""

from __future__ import annotations

import math

import numpy as np

from basin.capacity import limit_crossover, limit_sigma
from basin.errors import InputError
from basin.plots.sheet import Sheet, line_style
from basin.plots.sources import Sources, System, common_unit


def _limit(system: System, unit: str) -> tuple[float, str] | None:
    """The limit in that unit, and what it is the limit of; None where there is none."""
    settings, archive = system.settings, system.archive
    index = int(archive.points["system"][system.points[0]])
    channel = settings.get("channel.type")
    if channel == "file" or settings.get("channel.coherence") == "frame":
        return None
    modulation = archive.modulation(index)
    if modulation is None:
        return None
    points, rate = modulation
    if len(points) == 2:
        rate = settings.get("channel.rate", rate)  # the nominal one, as in the other modulations
    if rate > 0.99 * math.log2(len(points)):  # uncoded, but for the padding of a last symbol
        return None
    if channel in ("bsc", "bec"):
        return (limit_crossover(rate) if channel == "bsc" else 1 - rate), f"rate {rate:.3g}"
    k_factor = None if channel == "awgn" else settings.get("channel.k_factor", 0)
    sigma = limit_sigma(points, rate, k_factor)
    esn0 = np.mean(abs(points) ** 2) / (2 * sigma**2)
    ratios = {"ebn0_db": esn0 / rate, "esn0_db": esn0, "snr_db": sigma**-2}
    value = sigma if unit == "sigma" else 10 * math.log10(ratios[unit])
    fading = "" if k_factor is None else f", {channel}"
    return value, f"{rate:.3g} bit on {len(points)} points{fading}"


def draw_capacity(sheet: Sheet, sources: Sources) -> None:
    """Systems that share a limit share its line."""
    unit = common_unit(sources.systems) if sources.systems else ""
    limits = [limit for system in sources.systems if (limit := _limit(system, unit))]
    if not limits:
        raise InputError(
            "no capacity limit to mark: it needs a code of rate below 1 on a simulated channel, "
            "with fading that changes within a frame"
        )
    suffix = " dB" if unit.endswith("_db") else ""
    for index, (value, what) in enumerate(dict.fromkeys(limits)):
        color = line_style(index)["color"] if len(set(limits)) == len(limits) else "0.3"
        for panel in sheet.figure.axes:
            line = panel.axvline(value, color=color, linestyle=":", linewidth=1.2, gid="capacity")
            sheet.explain(line, f"capacity limit for {what}: {value:.3g}{suffix}")
