"""The noise at which equally likely points can just carry a given rate."""

from __future__ import annotations

import math
from functools import cache
from typing import Callable

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from basin.table import Array

# The mutual information is worked out on this grid of 1 / sigma^2, in dB, and interpolated.
STEP_DB = 0.25
GRID_DB = np.arange(-60, 60 + STEP_DB, STEP_DB)


def _bisect(is_above: Callable[[float], bool], low: float, high: float) -> float:
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return (low + high) / 2


def mutual_information(points: Array, sigma: float) -> float:
    """In bits per symbol on AWGN, by Gauss-Hermite quadrature over the noise."""
    levels = np.unique(points.real), np.unique(points.imag)
    if len(levels[1]) > 1 and len(levels[0]) * len(levels[1]) == len(points):
        return sum(mutual_information(axis, sigma) for axis in levels)  # a grid: axis by axis
    is_real = not points.imag.any()
    noise, weights = hermegauss(48 if is_real else 16)  # type: ignore[no-untyped-call]
    if not is_real:
        noise, weights = np.add.outer(noise, 1j * noise).ravel(), np.outer(weights, weights).ravel()
    equivocation = 0.0
    for point in points:
        offsets = (point - points)[:, None] / sigma + noise
        ratios = np.exp((abs(noise) ** 2 - abs(offsets) ** 2) / 2)
        equivocation += np.average(np.log2(ratios.sum(axis=0)), weights=weights)
    return math.log2(len(points)) - equivocation / len(points)


def _fading_db(k_factor: float) -> tuple[Array, Array]:
    """Values of a Rician power gain in dB, and their weights."""
    draws = np.arange(-5 + 1 / 80, 5, 1 / 40)
    gains = math.sqrt(k_factor) + np.add.outer(draws, 1j * draws).ravel() / math.sqrt(2)
    density = np.exp(-(draws**2) / 2)
    return 10 * np.log10(abs(gains) ** 2 / (k_factor + 1)), np.outer(density, density).ravel()


def limit_sigma(points: Array, rate: float, k_factor: float | None = None) -> float:
    """For `rate` bits in a symbol; with a Rice factor, on average over fading that is known."""
    size = math.sqrt(np.mean(abs(points) ** 2))

    @cache
    def on_grid(index: int) -> float:
        return mutual_information(points / size, 10 ** (-GRID_DB[index] / 20))

    gains_db, weights = (np.zeros(1), np.ones(1)) if k_factor is None else _fading_db(k_factor)

    def suffices(snr_db: float) -> bool:
        places = np.clip((snr_db + gains_db - GRID_DB[0]) / STEP_DB, 0, len(GRID_DB) - 2)
        indices = range(int(places.min()), int(places.max()) + 2)
        values = np.interp(places, indices, [on_grid(index) for index in indices])
        return bool(np.average(values, weights=weights) > rate)

    return size * 10 ** (-_bisect(suffices, GRID_DB[0], GRID_DB[-1]) / 20)


def limit_crossover(rate: float) -> float:
    """The p of the binary symmetric channel whose capacity is `rate`."""
    return _bisect(lambda p: 1 + p * math.log2(p) + (1 - p) * math.log2(1 - p) < rate, 0, 0.5)
