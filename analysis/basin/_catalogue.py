"""What the archives in a folder are about, as `basin list` tells it."""

from __future__ import annotations

import fnmatch
import math
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Callable

import numpy as np

from basin._settings import modulation_of, settings_of, unit_of
from basin.archive import Archive, is_hdf5
from basin.errors import IncompleteWarning, InputError
from basin.table import Array, Column, Table

RATE_SLACK = 0.02  # tails and check bits leave a code a little below its nominal rate
NUMBERS = ("k", "k_max", "n", "n_max", "rate", "rate_max", "snr_min", "snr_max")
COLUMNS: dict[str, type] = {
    **dict.fromkeys(("file", "name", "code", "study"), str),
    **dict.fromkeys(("points", "frames"), int),
    **dict.fromkeys(("shard", "state", "owner", "date"), str),
    **dict.fromkeys(NUMBERS, float),
    **dict.fromkeys(("unit", "decoder", "modulation", "channel"), str),
    "lowest_fer": float,
}

# Basin 0.1 stored no default in which an archive's systems differed. Its other codes had `map`.
FIRST_DECODERS = {"ldpc": "sum-product", "ira": "sum-product", "product": "chase", "uncoded": ""}


@dataclass(frozen=True)
class SystemFacts:
    """Numbers that are unknown are NaN, and such words are empty."""

    code: str
    k: float
    n: float
    rate: float
    decoder: str
    modulation: str
    channel: str
    unit: str
    points: list[tuple[float, float]]  # the channel value if it has results, and the FER reached


@dataclass(frozen=True)
class Entry:
    """An archive: the columns that are its own, and its systems."""

    path: Path
    own: dict[str, Any]
    systems: list[SystemFacts]

    def row(self, systems: Sequence[SystemFacts]) -> dict[str, Any]:
        """With the columns that describe these of its systems."""
        values = [value for system in systems for value, _ in system.points]
        spans = [[getattr(system, name) for system in systems] for name in ("k", "n", "rate")]
        ends = [_extreme(pick, span) for span in (*spans, values) for pick in (min, max)]
        measured = [s for s in systems if any(not math.isnan(value) for value, _ in s.points)]
        words = {
            name: ", ".join(dict.fromkeys(filter(None, (getattr(s, name) for s in among))))
            for name in ("unit", "decoder", "modulation", "channel")
            for among in [measured if name == "unit" else systems]
        }
        lowest = _extreme(min, [fer for system in systems for _, fer in system.points])
        return {**self.own, **dict(zip(NUMBERS, ends)), **words, "lowest_fer": lowest}


def _extreme(pick: Callable[..., float], values: Iterable[float]) -> float:
    return pick((value for value in values if not math.isnan(value)), default=math.nan)


def _systems(archive: Archive) -> Iterator[SystemFacts]:
    values = np.where(archive.item_counts > 0, archive.points["value"], np.nan)
    fers = np.full(len(values), np.nan)
    for table in (
        archive.table(name) for name in ("rates", "floor") if name in archive.table_names
    ):
        is_reached = (table["fer"] > 0) & (table.get("converged", 1) != 0)
        fers[table["point"][is_reached]] = table["fer"][is_reached]
    families = archive.code.split(", ")
    for index, (_, given) in enumerate(settings_of(archive)):
        defaults = archive.defaults(index)
        settings = {**defaults, **given}
        code = settings.get("code.type", archive.code)
        lacks_defaults = len(families) > 1 and not defaults and archive.study != "bound"
        decoder = settings.get(
            "decoder.algorithm", FIRST_DECODERS.get(code, "map") * lacks_defaults
        )
        k, n = archive.code_size(index)
        mine = archive.points["system"] == index
        yield SystemFacts(
            code,
            k,
            n,
            k / n if n else math.nan,
            decoder,
            modulation_of(settings),
            settings.get("channel.type", "awgn"),
            unit_of(archive, settings),
            list(zip(values[mine].tolist(), fers[mine].tolist())),
        )


def entry_of(archive: Archive, file: str) -> Entry:
    is_point = archive.points["is_search"] == 0
    frames = 0 if archive.study == "trapping" else archive.item_counts[is_point].sum()
    if archive.study == "floor":
        frames = archive.table("floor")["decodes"].sum()
    runs = zip(archive.runs["ended"].tolist(), archive.runs["owner"].tolist())
    date, owner = sorted([("", ""), *runs], key=lambda run: run[0])[-1]
    own = {
        "file": file,
        "name": archive.name,
        "code": archive.code,
        "study": archive.study,
        "points": int(is_point.sum()),
        "frames": int(frames),
        "shard": "{}/{}".format(*archive.shard) if archive.shard[1] > 1 else "",
        "state": "complete" if archive.complete else "incomplete",
        "owner": owner,
        "date": date,
        "omits_sealed_work": archive.omits_sealed_work,
    }
    return Entry(archive.path, own, list(_systems(archive)))


def read_folder(folder: Path, recursive: bool = True) -> tuple[list[Entry], list[str]]:
    """Its archives, and what is wrong with the files that could not be read."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    entries, refusals = [], []
    for path in sorted(folder.rglob("*") if recursive else folder.iterdir()):
        try:
            if path.suffix in (".part", ".tmp") or path.is_dir() or not is_hdf5(path):
                continue
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", IncompleteWarning)  # the column state says so
                with Archive(path) as archive:
                    entries.append(entry_of(archive, str(path.relative_to(folder))))
        except InputError as refusal:
            refusals.append(str(refusal))
        except OSError as failure:
            refusals.append(f"{path}: {failure.strerror}")
        except (KeyError, IndexError, TypeError, ValueError):  # one file must not hide the others
            refusals.append(f"{path}: damaged; 'basin verify' says more")
    return entries, refusals


def _bounds(name: str, wanted: Any) -> tuple[float, float]:
    def read(end: Any, otherwise: float = math.nan) -> float:
        if end is None or end == "":
            return otherwise
        return float(Fraction(end)) if isinstance(end, str) and "/" in end else float(end)

    try:
        ends = wanted.split(":") if isinstance(wanted, str) else np.atleast_1d(wanted).tolist()
        if len(ends) == 1:
            value = read(ends[0])
            slack = RATE_SLACK * abs(value) * (name == "rate")
            ends = [0 if name == "fer" else value - slack, value + slack]
        low, high = (read(end, limit) for end, limit in zip(ends, (-math.inf, math.inf)))
    except (TypeError, ValueError, ZeroDivisionError):
        low = high = math.nan
    if not low <= high or len(ends) != 2:
        raise InputError(f"{name}: expected a number, or a range as (low, high), not {wanted!r}")
    return low, high


def _matches(pattern: str, text: str) -> bool:
    """As in a job, max_log is max-log."""
    return fnmatch.fnmatchcase(*(word.lower().replace("_", "-") for word in (text, pattern)))


def _has_point(system: SystemFacts, ranges: Mapping[str, tuple[float, float]]) -> bool:
    for value, fer in system.points:
        facts = {**vars(system), "snr": value if "_db" in system.unit else math.nan, "fer": fer}
        if all(low <= facts[name] <= high for name, (low, high) in ranges.items()):
            return True
    return False


def catalogue(folder: str | os.PathLike[str], recursive: bool = True, **filters: Any) -> Table:
    """A row for each archive in the folder, with the columns of `basin list --format csv`.

    The filters are that command's. `name`, `study`, `owner`, `state`, `code`, `decoder`,
    `modulation` and `channel` take patterns, and `since` a date. `k`, `n`, `rate`, `snr` and `fer`
    take a number or (low, high), with None for an open end. Unreadable files give a warning.
    """
    given = {name: value for name, value in filters.items() if value is not None}
    ranges = {n: _bounds(n, given.pop(n)) for n in ("k", "n", "rate", "snr", "fer") if n in given}
    words = {
        n: str(given.pop(n)) for n in ("code", "decoder", "modulation", "channel") if n in given
    }
    own = {n: str(given.pop(n)) for n in ("study", "owner", "state") if n in given}
    name, since = str(given.pop("name", "")), str(given.pop("since", ""))
    if given:
        raise InputError(f"there is no filter {next(iter(given))}; see help(basin.catalogue)")
    if since and not re.fullmatch(r"\d{4}-\d\d-\d\d", since):
        raise InputError(f"since: expected YYYY-MM-DD, not {since!r}")
    entries, refusals = read_folder(Path(folder), recursive)
    for refusal in refusals:
        warnings.warn(f"skipped: {refusal}", stacklevel=2)
    rows = []
    for entry in entries:
        systems = [
            system
            for system in entry.systems
            if all(_matches(pattern, getattr(system, key)) for key, pattern in words.items())
            and _has_point(system, ranges)
        ]
        is_named = name.lower() in entry.own["name"].lower() or _matches(name, entry.own["name"])
        is_wanted = all(_matches(pattern, entry.own[key]) for key, pattern in own.items())
        if systems and is_named and is_wanted and entry.own["date"] >= since:
            rows.append(entry.row(systems))
    arrays: dict[str, Array] = {
        key: np.array([row[key] for row in rows], kind) for key, kind in COLUMNS.items()
    }
    columns = {key: Column(array.copy) for key, array in arrays.items()}
    return Table(columns, len(rows), f"The archives in {folder}.")
