"""Error rates from elsewhere: CSV files, and the tables that other simulators print."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from basin.archive import CHANNEL_UNITS
from basin.errors import InputError
from basin.foreign import cells
from basin.foreign.blocks import NAME_THEM, Block, find_blocks
from basin.foreign.headings import Meaning, meaning
from basin.foreign.layout import Series, curves_in, series_of
from basin.table import Column, Table

__all__ = ["ForeignCurve", "SkippedWarning", "parse_curves", "read_curves"]

MAX_BYTES = 64 << 20
MOST_LINES_NAMED = 5

Point = dict[str, float]


class SkippedWarning(UserWarning):
    """A part of a text file was not used, or may not have been read as meant."""


@dataclass
class ForeignCurve:
    """One curve of a file. `facets` says what sets it apart from the file's other curves."""

    path: Path
    name: str
    facets: dict[str, str]
    rows: list[Point] = field(default_factory=list)

    def table(self) -> Table:
        def column(name: str) -> Column:
            return Column(lambda: np.array([row[name] for row in self.rows]))

        return Table({name: column(name) for name in self.rows[0]}, len(self.rows))


def _value(cell: str, column: Meaning, line: int) -> float:
    value = cells.number(cell, column.power)
    if value is not None and column.scale == "log10":
        value = None if value > 0 else 10**value
    if value is not None and column.scale == "linear" and column.name.endswith("_db"):
        value = None if value <= 0 else 10 * math.log10(value)
    if value is None or (not column.is_channel and (value < 0 or value > 1)):
        expected = "a number" if column.is_channel else "a rate from 0 to 1"
        raise InputError(f"{line}: {column.name}: expected {expected}, not {cell[:40]!r}")
    return value


def _points(block: Block, series: Series) -> Iterator[tuple[list[str], Point]]:
    """Where curves share the rows, a row without a rate is no gap in the curve."""
    for line, row in block.rows:
        point = {name: _value(row[at], found, line) for name, (at, found) in series.columns.items()}
        given = {name for name, value in point.items() if not math.isnan(value)}
        if given & set(CHANNEL_UNITS) and (given - set(CHANNEL_UNITS) or len(block.series) == 1):
            yield row, point


def _split_rows(block: Block, series: Series) -> Iterator[tuple[dict[str, str], list[Point]]]:
    """The curves in one series' columns, with what tells them apart."""
    found = list(_points(block, series))
    if not found:
        return
    channel = next(iter(series.columns))
    texts, values = [row for row, _ in found], [point[channel] for _, point in found]
    for facets, members in curves_in(block.headings, texts, values):
        points = [found[at][1] for at in members]
        if any(not math.isnan(p[name]) for p in points for name in p if name not in CHANNEL_UNITS):
            yield facets, points


def _curves(text: str, path: Path, columns: Sequence[str]) -> tuple[list[ForeignCurve], list[str]]:
    """With notes on what was not used."""
    blocks, skipped = find_blocks(text, columns)
    curves, notes = [], []
    for number, block in enumerate(blocks, start=1):
        for series in block.series:
            try:
                found = list(_split_rows(block, series))
            except InputError as refusal:  # beside BER, a column BER_gain need not be a rate
                if not series.is_qualified or all(each.is_qualified for each in block.series):
                    raise
                notes.append(f"left out the column for {series.name}: line {refusal}")
                continue
            own = {"series": series.name} if series.name else {}
            for facets, rows in found:
                facets = {**own, **facets, "table": str(number)}
                curves.append(ForeignCurve(path, block.title or path.stem, facets, rows))
    if skipped:
        lines = ", ".join(map(str, skipped[:MOST_LINES_NAMED]))
        more = f" and {len(skipped) - MOST_LINES_NAMED} more" * (len(skipped) > MOST_LINES_NAMED)
        notes.append(f"skipped line{'s' * (len(skipped) > 1)} {lines}{more}: no row of the table")
    return curves, notes


def _check_columns(columns: Sequence[str]) -> None:
    try:
        for name in columns:
            if name not in ("", "-", "_", "label") and not meaning(name):
                raise InputError(f"{name!r} is no channel value, error rate, 'label' or '-'")
        series_of(columns)
    except InputError as refusal:
        raise InputError(f"--columns: {refusal}") from None


def parse_curves(data: bytes, path: Path, columns: Sequence[str] = ()) -> list[ForeignCurve]:
    """As `read_curves`, from the file's bytes."""
    if columns:
        _check_columns(columns)
    text, is_assumed = cells.decode(data)
    try:
        try:
            curves, notes = _curves(text, path, ())
        except InputError:
            if not columns:
                raise
            curves = []
        if columns and curves:
            notes.append("read by its own headings, not by --columns")
        elif columns:
            curves, notes = _curves(text, path, columns)
    except InputError as refusal:
        raise InputError(f"{path}:{refusal}") from None
    if not curves:
        raise InputError(
            f"{path}: neither an archive nor a table of error rates; expected rows under headings "
            f"such as 'ebn0_db,ber,fer'. If it has no such headings, {NAME_THEM}"
        )
    names = "".join(text for curve in curves for text in (curve.name, *curve.facets.values()))
    if "\ufffd" in names or (is_assumed and not names.replace(path.stem, "").isascii()):
        notes.append("it is not in UTF-8; if its names look wrong, save it as that")
    for note in notes:
        warnings.warn(SkippedWarning(f"{path}: {note}"), stacklevel=3)
    return curves


def read_curves(path: Path, columns: Sequence[str] = ()) -> list[ForeignCurve]:
    """Every curve of a text file. `columns` stands in for headings that are missing or unclear."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: no archive, and as text over the limit of {MAX_BYTES >> 20} MiB")
    return parse_curves(data, path, columns)
