"""A job as Python gives it (a dict, YAML text or a path) in the form that the C library reads."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from ctypes import c_char_p
from fractions import Fraction
from pathlib import Path
from typing import Any, Union

import numpy as np

from basin import _arrays
from basin._library import JobFile, c_text
from basin.errors import InputError
from basin.table import Array

Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]

ORIGIN = "job"  # what messages call a job that has no file
SEQUENCES = (list, tuple, range, np.ndarray)


def _is_sparse(value: object) -> bool:
    return hasattr(value, "tocsr")


def _lines(rows: Array) -> str:
    return "".join(" ".join(map(repr, row)) + "\n" for row in rows.tolist())


def _index_lists(nodes: Array, others: Array, count: int) -> tuple[Array, Array]:
    """The weight of each node, and its neighbours from 1, padded with zeros."""
    order = np.lexsort((others, nodes))
    weights = np.bincount(nodes, minlength=count)
    places = np.arange(len(nodes)) - np.repeat(np.cumsum(weights) - weights, weights)
    lists = np.zeros((count, weights.max()), dtype=np.int64)
    lists[nodes[order], places] = others[order] + 1
    return weights, lists


def _alist(key: str, matrix: Any) -> str:
    matrix = matrix if _is_sparse(matrix) else _arrays.bits(key, matrix)
    if len(matrix.shape) != 2:
        raise InputError(f"{key}: expected the shape (checks, bits), not {matrix.shape}")
    if _is_sparse(matrix):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        _arrays.bits(key, matrix.data)
    rows, columns = matrix.nonzero()
    if not len(rows):
        raise InputError(f"{key}: the matrix holds no ones")
    column_weights, column_lists = _index_lists(columns, rows, matrix.shape[1])
    row_weights, row_lists = _index_lists(rows, columns, matrix.shape[0])
    sizes = np.array([matrix.shape[::-1], (column_weights.max(), row_weights.max())])
    parts = sizes, column_weights[None], row_weights[None], column_lists, row_lists
    return "".join(map(_lines, parts))


def _permutation(key: str, values: Any) -> str:
    permutation = _arrays.numbers(key, values, "iu", "integers")
    if permutation.ndim != 1:
        raise InputError(f"{key}: expected one row of indices, not the shape {permutation.shape}")
    return _lines(permutation[:, None])


def _recording(key: str, values: Any) -> str:
    if key == "channel.messages":
        frames = _arrays.bits(key, values)
    else:
        frames = _arrays.numbers(key, values, "iufc", "real or complex numbers")
    if frames.ndim not in (1, 2):
        raise InputError(f"{key}: expected a row for each frame, not the shape {frames.shape}")
    return _lines(np.atleast_2d(frames))


def _points(key: str, values: Any) -> str:
    points = _arrays.numbers(key, values, "iufc", "real or complex numbers")
    if points.ndim != 1:
        raise InputError(f"{key}: expected a number for each label, not the shape {points.shape}")
    axes = (points.real, points.imag) if points.dtype.kind == "c" else (points,)
    return _lines(np.column_stack(axes))


# The keys at which an array stands for a file: the file's extension, and how to write it.
AS_FILES = {
    "code.matrix": ("alist", _alist),
    "code.interleaver": ("txt", _permutation),
    "code.construction": ("txt", _permutation),
    "modulation.points": ("txt", _points),
    "channel.path": ("txt", _recording),
    "channel.messages": ("txt", _recording),
}


class Request:
    """`fields` are those that the C options of a run and of a codec have in common."""

    def __init__(self, job: Job, overrides: Mapping[str, Any] | None, name: str = "") -> None:
        self._files: dict[str, str] = {}
        self._is_dict = isinstance(job, Mapping)
        text: str | None
        if isinstance(job, Mapping):
            text = self._json("", {"name": name, **job} if name else job)
        elif isinstance(job, (str, os.PathLike)):
            text = job if isinstance(job, str) and _is_yaml(job) else None
        else:
            raise TypeError(f"job: expected a dict, YAML text or a path, not {type(job).__name__}")
        if not isinstance(overrides, (Mapping, type(None))):
            raise TypeError("overrides: expected a dict, such as {'frames.count': 1000}")
        changes = [f"{key}={self._json(key, value)}" for key, value in (overrides or {}).items()]
        files = [JobFile(c_text(name), c_text(text)) for name, text in self._files.items()]
        self.path = Path(ORIGIN if isinstance(job, Mapping) or text is not None else job)
        self.fields: dict[str, object] = {
            "job": c_text(self.path),
            "job_text": None if text is None else c_text(text),
            "files": (JobFile * len(files))(*files),
            "file_count": len(files),
            "overrides": (c_char_p * len(changes))(*map(c_text, changes)),
            "override_count": len(changes),
        }

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A dict has no lines for a message to name."""
        try:
            yield
        except InputError as failure:
            if not self._is_dict:
                raise
            raise InputError(str(failure).replace(f"{ORIGIN}:1: ", f"{ORIGIN}: ")) from None

    def _json(self, key: str, value: object) -> str:
        return json.dumps(self._plain(str(key), value), ensure_ascii=False)

    def _plain(self, key: str, value: Any) -> Any:
        """`key` is dotted, from the top of the job. Under `sweep`, a key has a list of values."""
        if hasattr(value, "__array__") and not _is_sparse(value):  # also pandas and tensors
            value = np.asarray(value)
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, Mapping):
            prefix = f"{key}." if key else ""
            return {str(name): self._plain(f"{prefix}{name}", item) for name, item in value.items()}
        if key in AS_FILES and (isinstance(value, SEQUENCES) or _is_sparse(value)):
            return self._as_file(key, value)
        if isinstance(value, SEQUENCES):
            is_mask = isinstance(value, np.ndarray) and value.dtype == bool
            items = np.asarray(value, int) if is_mask and not key.startswith("sweep.") else value
            return [self._plain(key.removeprefix("sweep."), item) for item in items]
        if isinstance(value, (os.PathLike, Fraction)):
            return str(value) if isinstance(value, Fraction) else os.fspath(value)
        if value is None or isinstance(value, (bool, int, float, str)):
            return value
        raise TypeError(f"{key}: a job cannot hold a {type(value).__name__}")

    def _as_file(self, key: str, value: Any) -> object:
        """Named by its contents, so that a sweep's tables tell the files apart."""
        extension, write = AS_FILES[key]
        text = write(key, value)
        digest = hashlib.sha256(text.encode()).hexdigest()[:12]
        name = f"{key.rpartition('.')[2]}-{digest}.{extension}"
        self._files[name] = text
        return {"type": "file", "path": name} if key == "code.interleaver" else name


def _is_yaml(text: str) -> bool:
    return ("\n" in text or ": " in text or text.startswith("{")) and not os.path.exists(text)
