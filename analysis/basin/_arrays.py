"""Checks of the caller's arrays, before C sees them."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from basin.errors import InputError
from basin.table import Array


def numbers(name: str, values: ArrayLike, kinds: str, wanted: str) -> Array:
    """An array whose dtype is of one of NumPy's `kinds`, which `wanted` says in words."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name}: expected rows of one length") from None
    if array.dtype.kind not in kinds and array.size:
        raise TypeError(f"{name}: expected {wanted}, not {array.dtype.name}")
    return array


def bits(name: str, values: ArrayLike) -> Array:
    """Contiguous bytes. Any numeric type will do, as long as it holds only 0 and 1."""
    array = numbers(name, values, "biuf", "bits")
    if array.dtype != bool and array.size:
        are_whole = array.dtype.kind != "f" or bool((array == np.floor(array)).all())
        if not (are_whole and array.min() >= 0 and array.max() <= 1):
            wrong = array[(array != 0) & (array != 1)].flat[0]
            raise InputError(f"{name}: expected only 0 and 1, but found {wrong}")
    return np.require(array, np.uint8, ("C", "A"))


def reals(name: str, values: ArrayLike) -> Array:
    return numbers(name, values, "iuf", "real numbers")


def doubles(array: Array) -> Array:
    return np.require(array, np.float64, ("C", "A"))


def rows(name: str, array: Array, width: int, of: str = "frames") -> Array:
    """As a matrix of that width. One vector counts as one row."""
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        raise InputError(
            f"{name}: expected the shape ({of}, {width}) or ({width},), not {array.shape}"
        )
    return array.reshape(-1, width)


def vector(name: str, values: ArrayLike, length: int) -> Array:
    array = reals(name, values)
    if array.shape != (length,):
        raise InputError(f"{name}: expected the shape ({length},), not {array.shape}")
    return doubles(array)


def integer(name: str, value: Any, least: int, most: int) -> int:
    """ctypes would wrap a number that is out of range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name}: expected an integer, not {type(value).__name__}") from None
    if not least <= whole <= most:
        raise InputError(f"{name}: expected an integer from {least} to {most}, not {whole}")
    return whole


def address(array: Array | None) -> int | None:
    """For C. The caller must keep the array until the call returns."""
    return None if array is None else int(array.ctypes.data)
