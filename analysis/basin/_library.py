"""The functions of include/basin through ctypes, which releases the GIL during each call."""

from __future__ import annotations

import ctypes
import os
from ctypes import CFUNCTYPE, POINTER, Structure, byref, c_bool, c_char_p, c_double, c_int, c_uint
from ctypes import c_size_t as c_size
from ctypes import c_uint64 as c_count
from ctypes import c_void_p as c_pointer
from functools import cache
from pathlib import Path
from typing import NoReturn

from basin._places import BUNDLE, own_places
from basin.errors import InputError, MissingLibraryError, RunError

OK, FAILED, BAD_INPUT, STOPPED = 0, 1, 2, 75


class Error(Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 1024)]


class JobFile(Structure):
    _fields_ = [("name", c_char_p), ("text", c_char_p)]


class Progress(Structure):
    _fields_ = [
        *[(name, c_char_p) for name in ("output", "study", "isa")],
        *[(name, c_uint) for name in ("ranks", "threads")],
        ("last", c_bool),
        *[(name, c_size) for name in ("points", "points_done")],
        *[(name, c_double) for name in ("fraction_done", "seconds_left")],
        ("items_resumed", c_count),
        ("seconds", c_double),
        ("items", c_count),
        ("information_bits", c_double),
    ]


ShouldStop = CFUNCTYPE(c_bool, c_pointer)
Report = CFUNCTYPE(None, POINTER(Progress), c_pointer)
BatchDecoder = CFUNCTYPE(
    c_bool, c_pointer, POINTER(c_double), c_size, c_size, POINTER(ctypes.c_uint8), c_size
)


class RunOptions(Structure):
    _fields_ = [
        ("size", c_size),
        *[(name, c_char_p) for name in ("job", "output")],
        ("overrides", POINTER(c_char_p)),
        ("override_count", c_size),
        *[(name, c_uint) for name in ("shard", "shard_count", "threads")],
        ("isa", c_char_p),
        *[(name, c_double) for name in ("checkpoint_seconds", "time_limit_seconds")],
        ("command", c_char_p),
        ("should_stop", ShouldStop),
        ("report", Report),
        ("context", c_pointer),
        ("job_text", c_char_p),
        ("files", POINTER(JobFile)),
        ("file_count", c_size),
        ("plugin", c_pointer),
        ("accept_plugin", c_bool),
    ]


class CodecOptions(Structure):
    _fields_ = [
        ("size", c_size),
        *[(name, c_char_p) for name in ("job", "job_text")],
        ("files", POINTER(JobFile)),
        ("file_count", c_size),
        ("overrides", POINTER(c_char_p)),
        ("override_count", c_size),
        ("plugin", c_pointer),
        ("system", POINTER(c_size)),
    ]


class CodecFacts(Structure):
    _fields_ = [
        *[(name, c_size) for name in ("k", "n", "llr_count", "state_size")],
        ("settings", c_char_p),
    ]


class ChannelPoint(Structure):
    _fields_ = [("unit", c_char_p), ("value", c_double)]


# Without the prefix basin_. These return a status, and take a basin_error after the arguments here.
FALLIBLE: dict[str, list[type]] = {
    "run": [c_pointer],
    "plugin_load": [c_char_p, c_pointer],
    "plugin_wrap": [c_char_p, c_char_p, BatchDecoder, c_pointer, c_pointer],
    "codec_open": [c_pointer] * 2,
    "codec_encode": [c_pointer, c_pointer, c_size, c_pointer],
    "codec_frames": [*[c_pointer] * 3, c_size, *[c_pointer] * 3],
    "codec_decode": [*[c_pointer] * 4, c_size, *[c_pointer] * 3],
    "decoding_start": [c_pointer] * 4,
    "decoding_step": [c_pointer, c_pointer, c_size],
    "decoding_read": [c_pointer] * 3,
    "decoding_get_state": [c_pointer] * 2,
    "decoding_set_state": [c_pointer] * 2,
}
INFALLIBLE: dict[str, tuple[type | None, list[type]]] = {
    "plugin_free": (None, [c_pointer]),
    "codec_close": (None, [c_pointer]),
    "codec_describe": (POINTER(CodecFacts), [c_pointer]),
    "codec_array": (c_char_p, [c_pointer, c_size, c_pointer, c_pointer]),
    "decoding_free": (None, [c_pointer]),
}


def include_folder() -> Path:
    """The folder to give a compiler with -I, so that a plug-in finds <basin/plugin.h>."""
    return own_places().include


def _explain_absence(path: Path) -> str:
    if not path.is_relative_to(BUNDLE):
        return f"{path} is not there; run 'make' in the checkout"
    note = BUNDLE / "missing.txt"
    cause = note.read_text(errors="replace").strip() if note.is_file() else "the cause is unknown"
    return (
        f"pip could not build it:\n{cause}\nInstall what is missing, then Basin again with "
        "'pip install --force-reinstall --no-deps --no-cache-dir'; or name a built libbasin.so.0 "
        "in BASIN_LIBRARY"
    )


@cache
def library() -> ctypes.CDLL:
    """Loaded on first use, with its symbols kept apart from those of h5py's HDF5."""
    chosen = os.environ.get("BASIN_LIBRARY")
    path = Path(chosen) if chosen else own_places().library
    need = "running and decoding need Basin's C library, but"
    if not chosen and not path.is_file():
        raise MissingLibraryError(f"{need} {_explain_absence(path)}")
    signatures = {name: (c_int, [*types, c_pointer]) for name, types in FALLIBLE.items()}
    try:
        loaded = ctypes.CDLL(str(path.absolute()), mode=ctypes.RTLD_LOCAL)
        for name, (result, arguments) in {**signatures, **INFALLIBLE}.items():
            function = getattr(loaded, f"basin_{name}")
            function.restype, function.argtypes = result, arguments
    except OSError as failure:
        raise MissingLibraryError(f"{need} it cannot be loaded: {failure}") from None
    except AttributeError:
        raise MissingLibraryError(f"{need} {path} is older than this package") from None
    return loaded


def call(name: str, *arguments: object) -> None:
    """Calls basin_NAME, and raises its failure. A run that was stopped has not failed."""
    error = Error()
    status = getattr(library(), f"basin_{name}")(*arguments, byref(error))
    if status not in (OK, STOPPED):
        message = error.message.decode(errors="replace")
        raise InputError(message) if status == BAD_INPUT else RunError(message)


def c_text(text: str | os.PathLike[str]) -> bytes:
    """C would end a text at its first NUL, and so read something else."""
    encoded = (
        os.fsencode(text) if isinstance(text, os.PathLike) else text.encode("utf-8", "replace")
    )
    if b"\0" in encoded:
        raise InputError("a path or text holds a NUL character")
    return encoded


class Handle:
    """Makes a C object with basin_MAKE, and frees it when dropped, before what it `depends` on."""

    def __init__(self, make: str, free: str, *arguments: object, depends: object = None) -> None:
        self._as_parameter_ = self.pointer = c_pointer()
        self._depends = depends
        self._free = getattr(library(), f"basin_{free}")
        call(make, *arguments, byref(self.pointer))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a System cannot be pickled or deeply copied; make another from its job")

    def __del__(self) -> None:
        if self.pointer:
            self._free(self.pointer)


def load_plugin(path: str | os.PathLike[str]) -> Handle:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"plugin: expected the path of a shared object, not {type(path).__name__}")
    return Handle("plugin_load", "plugin_free", c_text(Path(path)))
