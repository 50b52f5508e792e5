"""One frame in a decoder, step by step."""

from __future__ import annotations

import threading
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from basin import _arrays
from basin._arrays import address
from basin._library import Handle, call
from basin.table import Array


class Orbit:
    """The decoder as a map x <- F(x), for one frame and from x = 0. `System.start` makes one.

    Arrays come out as copies: to change the state, assign to `state`.
    """

    iterations: int
    """The steps taken so far."""

    def __init__(self, decoding: Handle, k: int, state_size: int) -> None:
        self._decoding, self._k, self._state_size = decoding, k, state_size
        self._lock = threading.Lock()
        self.iterations = 0

    def __repr__(self) -> str:
        return f"<Orbit of dimension {self._state_size} after {self.iterations} iterations>"

    def __reduce__(self) -> NoReturn:
        """A shallow copy would share the decoder, and each step would move both."""
        raise TypeError("an Orbit cannot be copied or pickled; start another and set its state")

    def step(self) -> None:
        """One iteration, whatever the stopping rule says."""
        self._call("step", None, 0)
        self.iterations += 1

    def step_tangent(self, vector: ArrayLike) -> Array:
        """One iteration. Returns the Jacobian at the old state times `vector`, or each row."""
        if not self._state_size:
            self._call("get_state", None)  # refuses, and says why
        given = _arrays.reals("vector", vector)
        rows = _arrays.rows("vector", given, self._state_size, "vectors")
        images = np.array(rows, np.float64, order="C")
        self._call("step", address(images), len(images))
        self.iterations += 1
        return images.reshape(given.shape)

    @property
    def bits(self) -> Array:
        """The [k] decisions of the last step."""
        bits = np.empty(self._k, np.uint8)
        self._call("read", address(bits), None)
        return bits

    @property
    def posteriors(self) -> Array:
        """The [k] LLRs of the information bits after the last step."""
        posteriors = np.empty(self._k)
        self._call("read", None, address(posteriors))
        return posteriors

    @property
    def state(self) -> Array:
        """x, as `System.state_size` LLRs: the messages that one iteration passes to the next."""
        state = np.empty(self._state_size)
        self._call("get_state", address(state))
        return state

    @state.setter
    def state(self, values: ArrayLike) -> None:
        state = _arrays.vector("state", values, self._state_size) if self._state_size else None
        self._call("set_state", address(state))

    def _call(self, verb: str, *arguments: object) -> None:
        with self._lock:
            call(f"decoding_{verb}", self._decoding, *arguments)
