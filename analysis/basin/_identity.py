"""A text that changes when a Python decoder does, so that an archive is not resumed with another.

It covers the function's bytecode, its defaults, and the numbers, strings, arrays, systems and
functions of its own module that it refers to. It leaves out what may be mere bookkeeping: lists,
dicts, other objects, and any variable that the function assigns.
"""

from __future__ import annotations

import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from basin.system import System

# They do not change what System.decode gives.
IRRELEVANT_KEYS = ("name", "frames.", "channel.")


def name_of(decoder: Any) -> str:
    if isinstance(decoder, partial):
        return name_of(decoder.func)
    return str(getattr(decoder, "__name__", type(decoder).__name__))[:50] or "decoder"


def identity_of(decoder: Any) -> str:
    return "\n".join(_Describer().callable(decoder))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for instruction in dis.get_instructions(code):
        yield instruction
        if isinstance(instruction.argval, CodeType):
            yield from _instructions(instruction.argval)


def _names(code: CodeType, *operations: str) -> set[str]:
    return {step.argval for step in _instructions(code) if step.opname in operations}


class _Describer:
    def __init__(self) -> None:
        self.seen: set[int] = set()

    def callable(self, decoder: Any) -> Iterator[str]:
        if isinstance(decoder, (FunctionType, MethodType, partial)):
            yield from self.value(decoder)
        elif isinstance(getattr(decoder, "__wrapped__", None), FunctionType):
            yield from self.function(decoder.__wrapped__)  # as compiled by Numba or JAX
        else:
            yield from self.instance(decoder)

    def value(self, value: Any) -> Iterator[str]:
        if value is None or isinstance(value, (int, float, complex, str, bytes, np.generic)):
            yield repr(value)
        elif isinstance(value, tuple):
            for item in value:
                yield from self.value(item)
        elif isinstance(value, frozenset):
            yield from sorted(map(repr, value))
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif hasattr(type(value), "tocoo"):
            entries = value.tocoo()
            order = np.lexsort((entries.col, entries.row))
            yield from self.value((entries.row[order], entries.col[order], entries.data[order]))
        elif isinstance(value, System):
            settings = value.settings.items()
            yield repr(sorted(item for item in settings if not item[0].startswith(IRRELEVANT_KEYS)))
        elif isinstance(value, partial):
            yield from self.callable(value.func)
            yield from self.value((value.args, *sorted(value.keywords.items())))
        elif isinstance(value, MethodType):
            yield from self.value(value.__func__)
            yield from self.instance(value.__self__)
        elif isinstance(value, FunctionType):
            yield from self.function(value)

    def function(self, function: FunctionType) -> Iterator[str]:
        if id(function) in self.seen:
            return
        self.seen.add(id(function))
        code = function.__code__
        for step in _instructions(code):
            if isinstance(step.argval, (CodeType, frozenset)):
                yield from self.value(step.argval)
            else:
                yield f"{step.opname} {step.argval!r}"
        # Python 3.11 does not show the names of keyword arguments among the instructions.
        yield from self.value(tuple(item for item in code.co_consts if isinstance(item, tuple)))
        yield from self.value(function.__defaults__)
        yield from self.value(tuple((function.__kwdefaults__ or {}).values()))
        variables = {name: function.__globals__.get(name) for name in _names(code, "LOAD_GLOBAL")}
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            with suppress(ValueError):  # not yet assigned
                variables[name] = cell.cell_contents
        for name in sorted(variables.keys() - _names(code, "STORE_GLOBAL", "STORE_DEREF")):
            value = variables[name]
            is_imported = isinstance(value, FunctionType) and name not in code.co_freevars
            if not (is_imported and value.__module__ != function.__module__):
                yield from self.value(value)

    def instance(self, instance: Any) -> Iterator[str]:
        """Its own class's methods, and the attributes that only `__init__` assigns."""
        yield name_of(instance)
        if isinstance(instance, System):
            yield from self.value(instance)
            return
        assigned: set[str] = set()
        for name, method in sorted(vars(type(instance)).items()):
            if isinstance(method, FunctionType):
                yield from self.function(method)
                assigned |= set() if name == "__init__" else _names(method.__code__, "STORE_ATTR")
        attributes = getattr(instance, "__dict__", {})
        for name in sorted(attributes.keys() - assigned):
            if not isinstance(attributes[name], MethodType):
                yield from self.value(attributes[name])
