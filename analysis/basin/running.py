"""`basin run` as a function."""

from __future__ import annotations

import importlib
import math
import os
import shlex
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from ctypes import byref, sizeof
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from basin import _arrays, _library
from basin._identity import identity_of, name_of
from basin._jobs import Job, Request
from basin._library import Handle, RunOptions, c_text, call
from basin._progress import Bar, State, state_of
from basin.archive import Archive
from basin.errors import InputError
from basin.system import MAX_THREADS
from basin.table import Array

Decoder = Callable[[Array], ArrayLike]

MAX_SHARDS = 1_000_000
SECONDS_BETWEEN_UPDATES = 0.1

# Not every build of HDF5 can serve two threads.
_ONE_AT_A_TIME = threading.Lock()


def run(
    job: Job,
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    decoder: Decoder | None = None,
    plugin: str | os.PathLike[str] | None = None,
    accept_plugin: bool = False,
    threads: int | None = None,
    shard: tuple[int, int] | None = None,
    time_limit: float | None = None,
    checkpoint: float | None = None,
    progress: bool | None = None,
) -> Archive | None:
    """Runs a job into an archive, or resumes or extends the one that is there, and opens it.

    Ctrl-C saves the finished work and raises KeyboardInterrupt; the same call then resumes. Under
    mpirun every rank must make the call; rank 0 gets the archive, and the others None.

    Args:
        job: A dict, YAML text, or the path of a job file or of an archive to continue.
        output: The archive; by default the job file's stem + ".h5", or "job.h5".
        overrides: Values by dotted key, as with `--set`.
        decoder: A decoder of one's own: a function from [frames, n] LLRs to [frames, k] bits. What
            it raises ends the run, and is raised here.
        plugin: Or the path of a shared object that is one.
        accept_plugin: Continue an archive that another `decoder` or `plugin` began.
        threads: By default one for each CPU, but only one for a Python decoder.
        shard: (I, N) runs only part I, from 0, of N.
        time_limit: Seconds after which the archive is returned incomplete, with a warning.
        checkpoint: The longest time between saves, in seconds; by default 60.
        progress: Whether to show a bar; by default on a terminal and in a notebook.
    """
    request = Request(job, overrides, name="" if output is None else Path(output).stem)
    if threads is None and decoder is not None:
        threads = 1
    options = RunOptions(
        size=sizeof(RunOptions),
        output=None if output is None else c_text(Path(output)),
        threads=0 if threads is None else _arrays.integer("threads", threads, 1, MAX_THREADS),
        time_limit_seconds=_seconds("time_limit", time_limit),
        checkpoint_seconds=_seconds("checkpoint", checkpoint),
        command=c_text(f"basin.run in {shlex.join(['python', *sys.argv[:1]])}"),
        accept_plugin=bool(accept_plugin),
        **request.fields,
    )
    if shard is not None:
        index, count = shard
        options.shard_count = _arrays.integer("shard count", count, 1, MAX_SHARDS)
        options.shard = _arrays.integer("shard", index, 0, count - 1)
    if decoder is not None and plugin is not None:
        raise InputError("give decoder or plugin, not both")
    _let_mpi4py_start_mpi()
    work = _Run(options, decoder, plugin)
    with request.blamed():
        work.follow(Bar(progress))
    if work.decoder_failure is not None:
        raise work.decoder_failure
    return None if work.written is None else Archive(work.written)


def _seconds(name: str, seconds: float | None) -> float:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"{name}: expected a number of seconds above 0, not {seconds}")
    return seconds or 0.0


def _let_mpi4py_start_mpi() -> None:
    """Else the C library would start MPI and end it, for good: no second run, and no mpi4py."""
    if int(os.environ.get("OMPI_COMM_WORLD_SIZE", 2 if "PMIX_RANK" in os.environ else 1)) > 1:
        with suppress(ImportError):
            importlib.import_module("mpi4py.MPI")


class _Run:
    """basin_run on a thread of its own.

    The caller's thread stays in Python, where signals arrive as exceptions. In a callback from C
    they would be lost.
    """

    def __init__(
        self, options: RunOptions, decoder: Decoder | None, plugin: str | os.PathLike[str] | None
    ) -> None:
        self.written: Path | None = None
        self.decoder_failure: BaseException | None = None
        self._options, self._decoder = options, decoder
        self._failure: Exception | None = None
        self._state: State | None = None
        self._stop, self._ended = threading.Event(), threading.Event()
        self._plugin = None if plugin is None else _library.load_plugin(plugin)
        if decoder is not None:
            if not callable(decoder):
                raise TypeError(f"decoder: expected a function, not {type(decoder).__name__}")
            function = _library.BatchDecoder(self._decode)
            arguments = c_text(name_of(decoder)), c_text(identity_of(decoder)), function, None
            self._plugin = Handle("plugin_wrap", "plugin_free", *arguments, depends=function)
        options.plugin = self._plugin and self._plugin.pointer
        options.should_stop = _library.ShouldStop(lambda _: self._stop.is_set())
        options.report = _library.Report(lambda progress, _: self._note(progress.contents))

    def follow(self, bar: Bar) -> None:
        """Runs to the end. A second Ctrl-C returns at once, and leaves the thread to save."""
        thread = threading.Thread(target=self._work, name="basin.run")
        try:
            thread.start()
            while not self._ended.wait(SECONDS_BETWEEN_UPDATES):
                bar.show(self._state)
        finally:
            self._stop.set()
            while thread.is_alive() and not self._ended.wait(SECONDS_BETWEEN_UPDATES):
                pass
            bar.show(self._state)
            bar.close()
            if self._failure is not None and self.decoder_failure is None:
                raise self._failure

    def _work(self) -> None:
        try:
            with _ONE_AT_A_TIME:
                call("run", byref(self._options))
        except Exception as failure:
            self._failure = failure
        finally:
            self._plugin = None  # a shared object may be built again before this is collected
            self._ended.set()

    def _note(self, progress: _library.Progress) -> None:
        self._state = state_of(progress)
        if progress.last:
            self.written = Path(os.fsdecode(progress.output))

    def _decode(self, _: object, llrs: Any, count: int, n: int, bits: Any, k: int) -> bool:
        try:
            assert self._decoder is not None
            result = self._decoder(np.ctypeslib.as_array(llrs, (count, n)).copy())
            name = f"the result of {name_of(self._decoder)}"
            decided = _arrays.bits(name, result)
            if decided.shape != (count, k):
                raise InputError(
                    f"{name}: expected the shape (frames, k) = {count, k}, not {decided.shape}"
                )
            np.ctypeslib.as_array(bits, (count, k))[:] = decided
        except BaseException as failure:
            self.decoder_failure = self.decoder_failure or failure
            return False
        return True
