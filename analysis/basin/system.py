"""One code, channel and decoder, on NumPy arrays."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from ctypes import POINTER, byref, c_size_t, c_uint32, pointer, sizeof
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from basin import _arrays
from basin._arrays import address
from basin._jobs import Job, Request
from basin._library import ChannelPoint, CodecOptions, Handle, call, library, load_plugin
from basin.archive import CHANNEL_UNITS
from basin.errors import InputError
from basin.orbit import Orbit
from basin.table import Array

# A call into C takes about this many values: enough to keep its lanes full, and few enough for
# Ctrl-C to be noticed soon.
VALUES_IN_A_CALL = 1 << 20
FEWEST_FRAMES_IN_A_CALL = 128
MAX_THREADS = 4096


@dataclass(frozen=True, eq=False)
class Frames:
    """Frames as `basin run` makes them, a row for each."""

    messages: Array
    """[frames, k] information bits."""
    words: Array
    """[frames, n] bits sent."""
    llrs: Array
    """[frames, n] channel LLRs, ln(p0 / p1), before `decoder.llr_scale`."""


@dataclass(frozen=True, eq=False)
class Decoded:
    """What the decoder made of each frame."""

    bits: Array
    """[frames, k] decisions."""
    posteriors: Array
    """[frames, k] LLRs of those bits, float32 unless in double precision; NaN if it has none."""
    iterations: Array
    """[frames] iterations until the stopping rule, or `decoder.max_iterations`, ended it."""


class System:
    """The code, channel and decoder of a job. Any number of threads may use one at a time.

    `job` is a dict, YAML text, or the path of a job file or an archive; its study is ignored.
    `overrides` maps dotted keys to values, as `--set` does. Of a sweep, `system` picks one, from 0.
    `plugin` is the path of a decoder of one's own.

    The methods take the channel's value as one keyword: `ebn0_db`, `esn0_db`, `snr_db`, `sigma` or
    `p`. It may be left out if the job has only one, and decoding seldom needs it.
    """

    k: int
    """Information bits in a frame, without a CRC."""
    n: int
    """Bits sent in a frame."""
    llr_count: int
    """LLRs of a frame: n, but three soft values for each symbol of a coded modulation."""
    state_size: int
    """The dimension of the decoder's state; 0 if it exposes none."""
    settings: dict[str, Any]
    """The value of each dotted key, defaults included."""

    def __init__(
        self,
        job: Job,
        *,
        overrides: Mapping[str, Any] | None = None,
        system: int | None = None,
        plugin: str | os.PathLike[str] | None = None,
    ) -> None:
        request = Request(job, overrides)
        options = CodecOptions(size=sizeof(CodecOptions), **request.fields)
        if system is not None:
            options.system = pointer(c_size_t(_arrays.integer("system", system, 0, 2**31)))
        loaded = None if plugin is None else load_plugin(plugin)
        options.plugin = loaded and loaded.pointer
        with request.blamed():
            self._codec = Handle("codec_open", "codec_close", byref(options), depends=loaded)
        self._facts = facts = library().basin_codec_describe(self._codec).contents
        self.k, self.n, self.llr_count = facts.k, facts.n, facts.llr_count
        self.state_size = facts.state_size
        self.settings = json.loads(facts.settings)

    def __repr__(self) -> str:
        return f"<System {self.settings['code.type']} with k = {self.k}, n = {self.n}>"

    @cached_property
    def code_arrays(self) -> dict[str, Array]:
        """What defines the code, such as its permutation, under the names that archives use."""
        arrays: dict[str, Array] = {}
        values, count = POINTER(c_uint32)(), c_size_t()
        find = library().basin_codec_array
        while name := find(self._codec, len(arrays), byref(values), byref(count)):
            array = np.ctypeslib.as_array(values, (count.value,)) if count.value else []
            arrays[name.decode()] = np.array(array, dtype=np.int64)
        return arrays

    @cached_property
    def matrix(self) -> Any:
        """The parity-check matrix of a graph code, as a SciPy `csr_matrix`. Needs SciPy."""
        from scipy.sparse import csr_matrix

        arrays = self.code_arrays
        if "matrix_columns" not in arrays:
            raise InputError(f"a {self.settings['code.type']} code has no parity-check matrix")
        columns, starts = arrays["matrix_columns"], arrays["matrix_row_start"]
        shape = len(starts) - 1, int(max(columns.max(), arrays["word_columns"].max())) + 1
        return csr_matrix((np.ones(len(columns), dtype=int), columns, starts), shape)

    def encode(self, messages: ArrayLike) -> Array:
        """From [frames, k] bits to the [frames, n] bits sent; or from one vector to one."""
        given = _arrays.bits("messages", messages)
        rows = _arrays.rows("messages", given, self._facts.k)
        words = np.empty((len(rows), self._facts.n), np.uint8)
        call("codec_encode", self._codec, address(rows), len(rows), address(words))
        return words.reshape(*given.shape[:-1], self._facts.n)

    def frames(self, numbers: Iterable[int] | int, **channel: float) -> Frames:
        """The frames that `basin run` makes under these numbers. One number gives vectors."""
        listed: Any = numbers
        if isinstance(numbers, Iterable) and not isinstance(numbers, np.ndarray):
            listed = list(numbers)
        given = _arrays.numbers("frame numbers", listed, "iu", "integers")
        if given.ndim > 1 or (given < 0).any():
            raise InputError("frame numbers: expected a list of integers from 0, as in range(100)")
        wanted, point, facts = given.astype(np.uint64).reshape(-1), _point(channel), self._facts
        arrays = (
            np.empty((len(wanted), facts.k), np.uint8),
            np.empty((len(wanted), facts.n), np.uint8),
            np.empty((len(wanted), facts.llr_count)),
        )

        def make(part: slice) -> None:
            some, outputs = wanted[part], [address(array[part]) for array in arrays]
            call("codec_frames", self._codec, point, address(some), len(some), *outputs)

        self._in_parts(make, len(wanted), threads=1)
        return Frames(*(array[0] if given.ndim == 0 else array for array in arrays))

    def decode(
        self,
        llrs: ArrayLike,
        *,
        messages: ArrayLike | None = None,
        posteriors: bool = True,
        threads: int | None = None,
        **channel: float,
    ) -> Decoded:
        """Decodes [frames, n] LLRs, ln(p0 / p1), in the order sent. One vector gives vectors.

        Only the stopping rules `genie` and `oracle` need the `messages`. A large batch is shared
        among `threads`, by default one for each CPU; the results do not depend on their number.
        `posteriors=False` saves their time and memory, and leaves that array without columns.
        """
        given, point, k = _arrays.reals("llrs", llrs), _point(channel), self._facts.k
        rows = _arrays.rows("llrs", given, self._facts.llr_count)
        sent = None
        if messages is not None:
            sent = _arrays.rows("messages", _arrays.bits("messages", messages), k)
            if len(sent) != len(rows):
                raise InputError(f"messages: expected {len(rows)} rows, not {len(sent)}")
        # Filling fresh memory costs a fast decoder much of its time, so take only what is needed.
        is_double = self.settings["decoder.precision"] == "double"
        bits = np.empty((len(rows), k), np.uint8)
        soft = np.empty(
            (len(rows), k if posteriors else 0), np.float64 if is_double else np.float32
        )
        iterations = np.empty(len(rows), np.int32)

        def decode(part: slice) -> None:
            some, doubles = _arrays.doubles(rows[part]), np.empty(soft[part].shape)
            inputs = address(some), None if sent is None else address(sent[part]), len(some)
            outputs = bits[part], doubles if posteriors else None, iterations[part]
            call("codec_decode", self._codec, point, *inputs, *map(address, outputs))
            soft[part] = doubles

        threads = len(os.sched_getaffinity(0)) if threads is None else threads
        self._in_parts(decode, len(rows), _arrays.integer("threads", threads, 1, MAX_THREADS))
        arrays = bits, soft, iterations
        return Decoded(*(array[0] if given.ndim == 1 else array for array in arrays))

    def start(self, llrs: ArrayLike, **channel: float) -> Orbit:
        """Puts one frame's [n] LLRs into the decoder, to be followed step by step."""
        frame = _arrays.vector("llrs", llrs, self._facts.llr_count)
        arguments = self._codec, _point(channel), address(frame)
        handle = Handle("decoding_start", "decoding_free", *arguments, depends=self._codec)
        return Orbit(handle, self._facts.k, self._facts.state_size)

    def _in_parts(self, work: Callable[[slice], None], count: int, threads: int) -> None:
        most = min(VALUES_IN_A_CALL // self.llr_count, -(-count // threads))
        size = max(most, FEWEST_FRAMES_IN_A_CALL)
        parts = [slice(first, first + size) for first in range(0, max(count, 1), size)]
        if threads == 1 or len(parts) == 1:
            for part in parts:
                work(part)
            return
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(work, parts))


def _point(channel: Mapping[str, object]) -> object:
    """A pointer to the basin_channel_point that a method's keywords give, or None."""
    if not channel:
        return None
    (unit, value), *others = channel.items()
    if others or unit not in CHANNEL_UNITS:
        raise TypeError(f"expected one of {', '.join(CHANNEL_UNITS)}, not {' and '.join(channel)}")
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{unit}: expected one number, not {type(value).__name__}")
    return pointer(ChannelPoint(unit.encode(), float(value)))
