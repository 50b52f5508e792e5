"""Columns of results, read only when they are asked for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from basin import markup

Array = NDArray[Any]

ROWS_AT_EACH_END = 15  # of a printed table
MOST_ROWS_TO_PRINT_FROM = 1_000_000  # since columns are read whole


@dataclass(frozen=True)
class Column:
    """How to get a column, and what it means."""

    read: Callable[[], Array]
    unit: str = ""
    help: str = ""


class Table(Mapping[str, Array]):
    """Maps column names to NumPy arrays of one length. Labels and text come as strings."""

    def __init__(self, columns: Mapping[str, Column], row_count: int, help: str = "") -> None:
        self.columns = dict(columns)
        self.row_count = row_count
        self.help = help
        self._arrays: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self.columns:
            raise KeyError(f"no column {name}; there are {', '.join(self.columns)}")
        if name not in self._arrays:
            self._arrays[name] = self.columns[name].read()
        return self._arrays[name]

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __repr__(self) -> str:
        return f"<Table of {self.row_count} rows: {', '.join(self.columns)}>"

    def __str__(self) -> str:
        lines = [list(self.columns), *self._cells()]
        widths = [max(map(len, column)) for column in zip(*lines)]
        aligned = ["  ".join(map(str.rjust, line, widths)) for line in lines]
        return "\n".join([*aligned, self._size()])

    def _repr_html_(self) -> str:
        tag = markup.tag
        header = [
            tag("th", f"{name} ({column.unit})" if column.unit else name, title=column.help)
            for name, column in self.columns.items()
        ]
        rows = [tag("tr", *(tag("td", cell) for cell in row)) for row in self._cells()]
        table = tag("table", tag("thead", tag("tr", *header)), tag("tbody", *rows))
        return str(tag("div", table, tag("p", f"{self._size()}. {self.help}")))

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a copy of every column. Needs pandas."""
        import pandas

        return pandas.DataFrame(dict(self), index=range(self.row_count), copy=True)

    def take(self, rows: Array) -> Table:
        """The rows that an array of indices or a Boolean mask picks."""
        indices = np.flatnonzero(rows) if rows.dtype == bool else rows
        columns = {
            name: replace(column, read=partial(self._pick, name, indices))
            for name, column in self.columns.items()
        }
        return Table(columns, len(indices), self.help)

    def where(self, column: str, value: object) -> Table:
        """The rows in which `column` has this value."""
        return self.take(np.asarray(self[column] == value))

    def groups(self, column: str) -> Iterator[tuple[Any, Table]]:
        """Each value of `column`, in order of first appearance, with its rows."""
        for value in dict.fromkeys(self[column].tolist()):
            yield value, self.where(column, value)

    def _size(self) -> str:
        return f"{self.row_count} row{'' if self.row_count == 1 else 's'}"

    def _cells(self) -> list[list[str]]:
        """As text: all rows of a short table, and the two ends of a long one."""
        count, end = self.row_count, ROWS_AT_EACH_END
        gap = [["..."] * len(self.columns)]
        if count > MOST_ROWS_TO_PRINT_FROM:
            return gap

        def cells(rows: range) -> list[list[str]]:
            return [[_cell(column[row]) for column in self.values()] for row in rows]

        if count <= 4 * end:
            return cells(range(count))
        return cells(range(end)) + gap + cells(range(count - end, count))

    def _pick(self, name: str, indices: Array) -> Array:
        picked: Array = self[name][indices]
        return picked


def _cell(value: Any) -> str:
    if isinstance(value, np.floating):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:.4g}"
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in str(value))
