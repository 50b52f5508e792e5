"""A set of bits with the checks that it meets, laid out in the plane."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from basin.plots.sheet import COLOURS, Sheet
from basin.table import Array

STARTS = 12
STEPS = 100
MOST_NUMBERED_BITS = 24

NODES: dict[str, dict[str, Any]] = {
    "wrong bit": {"marker": "o", "color": COLOURS[0], "markerfacecolor": "#DCECF7"},
    "satisfied check": {"marker": "s", "color": "0.3", "markerfacecolor": "white"},
    "unsatisfied check": {"marker": "s", "color": COLOURS[1], "markerfacecolor": COLOURS[1]},
}


def incidence(code: Mapping[str, Array], bits: Array) -> Array:
    """The bits' columns of the parity-check matrix, without the rows that are all zero."""
    ones = np.flatnonzero(np.isin(code["matrix_columns"], bits))
    rows = np.searchsorted(code["matrix_row_start"], ones, side="right") - 1
    checks, check_of_one = np.unique(rows, return_inverse=True)
    matrix = np.zeros((len(checks), len(bits)), dtype=bool)
    order = np.argsort(bits)
    matrix[check_of_one, order[np.searchsorted(bits[order], code["matrix_columns"][ones])]] = True
    return matrix


def _distances(matrix: Array) -> Array:
    """Along the edges, between all nodes: bits first. Parts that are not connected lie close."""
    checks, bits = matrix.shape
    distance = np.full((bits + checks, bits + checks), np.inf)
    distance[bits:, :bits] = np.where(matrix, 1, np.inf)
    distance[:bits, bits:] = distance[bits:, :bits].T
    np.fill_diagonal(distance, 0)
    for via in range(len(distance)):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])
    return np.where(np.isinf(distance), distance[np.isfinite(distance)].max() + 2, distance)


def _clearance(places: Array, matrix: Array) -> float:
    """How near a node comes to an edge that is not its own."""
    checks, bits = np.nonzero(matrix)
    checks = checks + matrix.shape[1]
    along, offsets = places[checks] - places[bits], places[:, None] - places[bits]
    gaps = abs(offsets - np.clip((offsets / along).real, 0, 1) * along)
    gaps[bits, np.arange(len(bits))] = gaps[checks, np.arange(len(bits))] = np.inf
    return float(gaps.min(initial=np.inf))


def _layout(matrix: Array) -> Array:
    """Places as complex numbers, of low stress: the sum of (|z_i - z_j| / d_ij - 1)^2.

    Stress majorization (SMACOF) from a few seeded starts; nodes that overlap are then pushed apart.
    """
    wanted = _distances(matrix)
    weight = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(1)) - weight, 1e-10)
    starts = STARTS if len(wanted) < 80 else 1
    places = np.random.default_rng(0).normal(size=(starts, len(wanted), 2)) @ np.array([1, 1j])
    radius = np.where(np.arange(len(wanted)) < matrix.shape[1], 0.6, 0.3)
    for step in range(STEPS + STEPS // 4):
        apart = places[:, :, None] - places[:, None, :]
        length = np.maximum(abs(apart), 1e-9)
        if step < STEPS:
            places = np.einsum("sj,ji->si", (weight * wanted / length * apart).sum(2), inverse)
        else:
            places += (np.maximum(radius + radius[:, None] - length, 0) / length * apart).sum(2) / 3
    stress = (weight * (length - wanted) ** 2).sum((1, 2))
    best: Array = max(places[stress <= 1.5 * stress.min()], key=lambda z: _clearance(z, matrix))
    return best


def draw_subgraph(sheet: Sheet, axes: Axes, code: Mapping[str, Array], bits: Array) -> None:
    """A check is unsatisfied if it meets an odd number of the bits."""
    matrix = incidence(code, bits)
    places = _layout(matrix)
    at_bit, at_check = places[: len(bits)], places[len(bits) :]
    ends = [(at_check[check], at_bit[bit]) for check, bit in np.argwhere(matrix)]
    edges = [[(end.real, end.imag) for end in pair] for pair in ends]
    axes.add_collection(LineCollection(edges, colors="0.55", linewidths=0.8, zorder=1))
    is_odd, is_numbered = matrix.sum(1) % 2 == 1, len(bits) <= MOST_NUMBERED_BITS
    sizes = (15, 5, 6) if is_numbered else (6, 3, 4)
    for name, at, size in zip(NODES, (at_bit, at_check[~is_odd], at_check[is_odd]), sizes):
        axes.plot(at.real, at.imag, linestyle="", markersize=size, gid=name, **NODES[name])
        sheet.explain(Line2D([], [], linestyle="", markersize=7, **NODES[name]), name)
    for bit, place in zip(bits.tolist() if is_numbered else [], at_bit):
        font = 6.5 if bit < 1000 else 5 if bit < 10000 else 4.2
        axes.text(place.real, place.imag, str(bit), ha="center", va="center_baseline", size=font)
    axes.margins(0.08)
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
