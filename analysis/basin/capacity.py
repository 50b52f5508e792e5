"""The noisiest channel that can carry a rate, with equally likely symbols and a known fading."""

from __future__ import annotations

import math
from functools import cache
from typing import Callable

import numpy as np

from basin.table import Array

GRID_STEP = 0.4  # in sigmas; the trapezoid rule is then good to about 1e-6 bit
GRID_MARGIN = 7
WIDEST = 400  # a constellation that spans more sigmas gains nothing from it
DECIBELS = 80  # the search for a limit reaches this far to either side of sigma = 1


def _solve(falling: Callable[[float], float], target: float, low: float, high: float) -> float:
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > target else (low, middle)
    return (low + high) / 2


def limit_crossover(rate: float) -> float:
    """The p of the BSC at which 1 - h(p) is the rate."""
    return _solve(lambda p: 1 + p * math.log2(p) + (1 - p) * math.log2(1 - p), rate, 0, 0.5)


def _masses(centres: Array) -> Array:
    """A row for each centre: its unit Gaussian on a grid. An axis that all share is one cell."""
    if np.ptp(centres) == 0:
        return np.ones((len(centres), 1))
    grid = np.arange(centres.min() - GRID_MARGIN, centres.max() + GRID_MARGIN, GRID_STEP)
    masses: Array = np.exp(-0.5 * np.minimum((grid - centres[:, None]) ** 2, 200))
    masses /= masses.sum(1, keepdims=True)
    return masses


def mutual_information(points: Array, sigma: float, bitwise: bool = False) -> float:
    """I(X; Y) on AWGN in bits, or else the sum of I(B_i; Y) over the bits of the labels.

    Each is H(Y) less the mean of H(Y | what is given). The points are complex, in order of label.
    """
    points = points / max(sigma, np.ptp(points.real) / WIDEST, np.ptp(points.imag) / WIDEST)
    across, up = _masses(points.real), _masses(points.imag)
    labels = np.arange(len(points))

    def entropy(given: Array) -> float:
        mass = across[given].T @ up[given] / len(given)
        return float(-(mass * np.log2(mass)).sum())

    whole = entropy(labels)
    if not bitwise:
        return whole - entropy(labels[:1])
    bits = range(len(points).bit_length() - 1)
    halves = [labels[labels >> bit & 1 == value] for bit in bits for value in (0, 1)]
    return sum(whole - entropy(half) for half in halves) / 2


def _rice_weights(gains: Array, k_factor: float) -> Array:
    """The law of the power gain g = a^2, at gains that are evenly spaced in log g."""
    x = 2 * np.sqrt(k_factor * (k_factor + 1) * gains)
    near, far = np.minimum(x, 600), np.maximum(x, 600)  # I0 overflows beyond 700
    log_i0 = np.where(x < 600, np.log(np.i0(near)), far - np.log(2 * np.pi * far) / 2 + 1 / 8 / far)
    logs = np.log(gains) - (k_factor + 1) * gains + log_i0
    weights: Array = np.exp(logs - logs.max())
    weights /= weights.sum()
    return weights


def limit_sigma(
    points: Array, rate: float, k_factor: float | None = None, bitwise: bool = False
) -> float:
    """The largest sigma that lets `rate` bits per symbol through. `k_factor` None is AWGN."""
    scale = float(abs(points).max())
    points = points / scale

    @cache
    def unfaded(noise_db: float) -> float:
        return mutual_information(points, 10 ** (noise_db / 20), bitwise)

    def carried(noise_db: float) -> float:
        if k_factor is None:
            return unfaded(noise_db)
        step = min(1, 4 / math.sqrt(k_factor + 1))  # less than the spread of the gain, in dB
        faded = (round(noise_db / step) + np.arange(-15, 70)) * step  # a lattice, for the cache
        weights = _rice_weights(10 ** ((noise_db - faded) / 10), k_factor)
        return float(sum(w * unfaded(db) for w, db in zip(weights, faded) if w > 1e-10))

    return scale * math.pow(10, _solve(carried, rate, -DECIBELS, DECIBELS) / 20)
