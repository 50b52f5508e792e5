"""The capacity limit of a system's modulation and rate, as a line in rate plots."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from basin._settings import modulation_of
from basin.capacity import limit_crossover, limit_sigma
from basin.errors import InputError
from basin.plots.sheet import Sheet
from basin.plots.sources import System

LEAST_BICM_LOSS_DB = 0.02  # a smaller one gets no line of its own


@dataclass(frozen=True)
class Link:
    """All that the limit depends on."""

    channel: str
    k_factor: float | None
    modulation: str
    points: tuple[complex, ...]
    rate: float  # information bits per symbol, as in Eb/N0
    is_demapped: bool  # false for a coded modulation, whose decoder takes whole symbols

    def limit(self, unit: str, bitwise: bool = False) -> float:
        """In a channel unit. `bitwise` is for a receiver that demaps each bit alone (BICM)."""
        if unit == "p":
            return limit_crossover(self.rate) if self.channel == "bsc" else 1 - self.rate
        points, rate = np.array(self.points, dtype=complex), self.rate
        if self.modulation.startswith(("qam", "qpsk")):  # two equal axes; even bits are the real
            odd_bits = int("01" * 8, 2)
            points, rate = points.real[np.arange(len(points)) & odd_bits == 0] + 0j, rate / 2
        sigma = limit_sigma(points, rate, self.k_factor, bitwise)
        esn0 = float(np.mean(np.abs(self.points) ** 2)) / (2 * sigma**2)
        ratios = {"ebn0_db": esn0 / self.rate, "esn0_db": esn0, "snr_db": 1 / sigma**2}
        return 10 * math.log10(ratios[unit]) if unit in ratios else sigma


def link_of(system: System) -> Link:
    """Raises InputError, with the reason, for a system that has no limit."""
    archive, settings = system.archive, system.all_settings()
    channel = settings.get("channel.type", "awgn")
    if channel not in ("awgn", "rayleigh", "rician", "bsc", "bec"):
        raise InputError("a recorded channel")
    if settings.get("channel.coherence") == "frame":
        raise InputError("fading that lasts a whole frame")
    modulation = archive.modulation(system.index)
    if modulation is None:
        raise InputError("a coded modulation whose points are not in the archive")
    points, rate = modulation
    if modulation_of(settings) == "bpsk":
        rate = settings.get("channel.rate") or rate
    if settings.get("code.type") == "uncoded" or rate >= math.log2(len(set(points.tolist()))):
        raise InputError("a code without redundancy")
    k_factor = {"rayleigh": 0, "rician": settings.get("channel.k_factor", 0)}.get(channel)
    is_demapped = settings.get("code.type") not in ("ccm", "ttcm")
    symbols = tuple(points.tolist())
    return Link(channel, k_factor, modulation_of(settings), symbols, rate, is_demapped)


def _lines(link: Link, unit: str) -> list[tuple[str, float]]:
    lines = [("capacity", link.limit(unit))]
    if len(link.points) > 2 and link.is_demapped:
        lines.append(("BICM capacity", link.limit(unit, bitwise=True)))
        (_, joint), (_, bitwise) = lines
        loss = 20 * math.log10(joint / bitwise) if unit == "sigma" else bitwise - joint
        if loss < LEAST_BICM_LOSS_DB:
            lines.pop()
    return lines


def draw_capacities(
    sheet: Sheet, panels: Sequence[Axes], unit: str, curves: Sequence[tuple[System, str]]
) -> None:
    """`curves` pairs systems with their colours. A limit that several share is grey."""
    colours: dict[Link, list[str]] = {}
    reasons = []
    for system, colour in curves:
        try:
            colours.setdefault(link_of(system), []).append(colour)
        except InputError as reason:
            reasons.append(str(reason))
    lacking = " or ".join(dict.fromkeys(reasons))
    if not colours:
        raise InputError(f"there is no capacity limit for {lacking or 'curves from text files'}")
    if lacking:
        sheet.notes.append(f"There is no capacity limit for {lacking}.")
    for link, users in colours.items():
        channel = link.channel + (f" (K = {link.k_factor:g})" if link.k_factor else "")
        where = channel if unit == "p" else f"{link.modulation} on {channel}"
        colour = users[0] if len(users) == 1 else "0.4"
        for (name, value), dashes in zip(_lines(link, unit), ("-", ":")):
            shown = f"{value:.3f} dB" if unit.endswith("_db") else f"{value:.4g}"
            label = f"{name} of {where} at {link.rate:.4g} bit/symbol: {shown}"
            for panel in panels:
                style = {"color": colour, "linestyle": dashes, "linewidth": 2, "alpha": 0.6}
                sheet.explain(panel.axvline(value, gid=name, **style), label.replace(" -", " −"))
