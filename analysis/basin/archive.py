"""An archive, as docs/archive.md lays it out."""

from __future__ import annotations

import bisect
import json
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from basin import sealed
from basin.errors import IncompleteWarning, InputError
from basin.table import Array, Column, Table

FORMAT_VERSION = 2
CHANNEL_UNITS = ("ebn0_db", "esn0_db", "snr_db", "sigma", "p")
BPSK = np.array([1, -1], complex)

# HDF5 has no error code for this, only its messages.
OPEN_FOR_WRITING = r"already open for write|unable to lock file, errno = (11|35)\b"


def _plain(value: Any) -> Any:
    """An attribute or dataset of one value as a Python object."""
    item = np.asarray(value).reshape(-1)[0].item()
    return item.decode(errors="replace") if isinstance(item, bytes) else item


def _strings(values: Any) -> Array:
    return np.array([text.decode(errors="replace") for text in np.ravel(values)], dtype=str)


def is_hdf5(path: Path) -> bool:
    """Whether a file is meant as an archive, damaged or not, rather than as text."""
    if path.suffix in (".h5", ".hdf5") or path.is_dir():
        return True
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x89HDF"


def _open(path: Path) -> h5py.File:
    if not path.is_file():
        raise InputError(f"{path}: {'a folder' if path.is_dir() else 'no such file'}")
    # Archives are replaced, never changed, and some cluster file systems refuse locks.
    unlocked = h5py.version.version_tuple >= (3, 5) and h5py.h5.get_libversion() >= (1, 10, 7)
    try:
        try:
            return h5py.File(path, "r", **({"locking": False} if unlocked else {}))
        except OSError as failure:
            if "locking" not in str(failure):
                raise
            return h5py.File(path, "r")  # this process has it open already, with a lock
    except PermissionError:
        raise InputError(f"{path}: permission denied") from None
    except OSError as failure:
        if isinstance(failure, BlockingIOError) or re.search(OPEN_FOR_WRITING, str(failure)):
            raise InputError(
                f"{path}: another program has it open for writing; close it there, or if that "
                "program has crashed, run 'h5clear -s' on the file"
            ) from None
        raise InputError(f"{path}: not a Basin archive, or a damaged one") from None


class Archive:
    """The results of one job. Nothing is read before it is needed, so keep it open meanwhile.

    Of a running or killed run it holds the work sealed so far, and gives an IncompleteWarning.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.omits_sealed_work = False
        self._own_copy = ""
        self._file = _open(self.path)
        try:
            self._check_format()
            with self._reading():
                self.complete = bool(self._attribute("complete"))
                self.shard: tuple[int, int] = (
                    self._attribute("shard"),
                    self._attribute("shard_count"),
                )
                archive_id = self._attribute("id")
            shortfall = self._include_parts(archive_id)
            with self._reading():
                self.name: str = self._attribute("name")
                self.study: str = self._attribute("study")
                self.code: str = self._attribute("code")
                self.channel_unit: str = self._attribute("channel_unit")
                self.table_names: list[str] = _strings(self._file["tables"].attrs["order"]).tolist()
            if not self.complete:
                state = shortfall or "the results are those sealed so far"
                warning = IncompleteWarning(f"{self.path} is incomplete: {state}")
                warnings.warn(warning, stacklevel=2)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Archive:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        state = "" if self.complete else ", incomplete,"
        return f"<Archive {self.name!r}{state} with tables {', '.join(self.table_names)}>"

    @cached_property
    def job(self) -> dict[str, Any]:
        """The resolved job, nested as in YAML."""
        with self._reading():
            return dict(json.loads(_plain(self._file["job"][()])))

    @cached_property
    def files(self) -> dict[str, str | bytes]:
        """The contents of each file that the job names, by its path in the job; bytes if binary."""
        with self._reading():
            stored = self._file.get("files", {}).values()
            return {
                _plain(file.attrs["name"]): file[()].tobytes()
                if file.dtype.kind == "u"
                else _plain(file[()])
                for file in stored
            }

    @cached_property
    def systems(self) -> Table:
        """A row for each combination of swept values: `code_index`, then the swept keys."""
        return self._stored("systems")

    @cached_property
    def points(self) -> Table:
        """A row for each point: `system`, `value`, `is_search` and its budget."""
        return self._stored("points")

    @cached_property
    def runs(self) -> Table:
        """A row for each run or merge that contributed: version, host, command, times."""
        runs = self._stored("runs")
        if not self._own_copy:
            return runs
        return runs.take(np.array([self._own_copy not in command for command in runs["command"]]))

    @property
    def seeds(self) -> list[int]:
        """The seeds whose work the archive holds."""
        return sorted(set(self._stored("ranges")["seed"].tolist()))

    @cached_property
    def item_counts(self) -> Array:
        """How many items of work, usually frames, each point has had."""
        ranges = self._stored("ranges")
        counts = np.zeros(self.points.row_count, dtype=np.int64)
        with self._reading():
            np.add.at(counts, ranges["point"], ranges["count"])
        return counts

    @property
    def swept_keys(self) -> list[str]:
        return [name for name in self.systems if name != "code_index"]

    @property
    def main_tables(self) -> list[str]:
        """The tables that `basin show` prints unasked."""
        with self._reading():
            tables = self._file["tables"]
            return [name for name in self.table_names if _plain(tables[name].attrs["main"])]

    def revisions(self, system: int = 0) -> list[int]:
        """The revisions of Basin's arithmetic that a system's work was computed with."""
        ranges = self._stored("ranges")
        mine = ranges.take(self.points["system"][ranges["point"]] == system)
        return sorted(
            set(mine["revision"].tolist() if "revision" in mine else [1] * mine.row_count)
        )

    def defaults(self, system: int = 0) -> dict[str, Any]:
        """By dotted key, the defaults that `job` lacks because they differ between systems."""
        with self._reading():
            return dict(self._defaults[system]) if self._defaults else {}

    @cached_property
    def _defaults(self) -> list[dict[str, Any]]:
        stored = self._file.get("defaults")
        return [] if stored is None else list(json.loads(_plain(stored[()])))

    def has(self, table: str) -> bool:
        """Whether the table exists and has rows."""
        return table in self.table_names and self._stored(f"tables/{table}").row_count > 0

    def row_counts(self, table: str) -> Array:
        """How many rows of the table each point has."""
        self._require(table)
        return self._stored(f"index/{table}")["row_count"]

    def table(self, name: str, point: int | None = None) -> Table:
        """A table, or one point's rows of it, with the columns that `basin show` prints."""
        self._require(name)
        return self._with_point_columns(
            name, slice(None) if point is None else self._rows(name, point)
        )

    def trajectory(self, point: int, frame: int, seed: int | None = None) -> Table:
        """One frame after each iteration. `seed` is needed only where seeds were pooled."""
        name = "samples" if "samples" in self.table_names else "trajectories"
        self._require(name)
        rows = self._rows(name, point)
        with self._reading():
            group = self._file["tables"][name]
            if "seed" in group:
                rows = _narrow(rows, group["seed"], self.job["seed"] if seed is None else seed)
            rows = _narrow(rows, group["frame"], frame)
        if rows.start == rows.stop:
            raise InputError(
                f"{self.path}: frame {frame} of point {point} was not captured; "
                "'basin replay' computes any frame"
            )
        return self._with_point_columns(name, rows)

    def code_arrays(self, system: int = 0) -> dict[str, Array]:
        """What defines a system's code, such as its permutation. Empty for an ensemble."""
        index = self.systems["code_index"][system]
        with self._reading():
            arrays = self._file["codes"][str(index)] if index >= 0 else {}
            return {name: dataset[()] for name, dataset in arrays.items()}

    def code_size(self, system: int = 0) -> tuple[float, float]:
        """k, and n: the bits sent, or a coded modulation's symbols. NaN for an ensemble."""
        index = self.systems["code_index"][system]
        if index < 0:
            return np.nan, np.nan
        with self._reading():
            sizes = self._file["codes"][str(index)].attrs
            return _plain(sizes["k"]), _plain(sizes["symbols"])

    def modulation(self, system: int = 0) -> tuple[Array, float] | None:
        """A system's complex points by label, and the information bits in a symbol.

        None for an ensemble, and for a coded modulation whose points the archive does not hold.
        """
        index = self.systems["code_index"][system]
        if index < 0:
            return None
        with self._reading():
            if "levels" in self._file:
                levels = self._stored("levels")
                rates = levels["information_per_symbol"][
                    self.points["system"][levels["point"]] == system
                ]
                own = self._stored("constellations").where("system", system)
                return own["x"] + 1j * own["y"] if own.row_count else BPSK.copy(), float(rates[0])
            code = {
                name: _plain(value) for name, value in self._file["codes"][str(index)].attrs.items()
            }
        if code["family"] in ("ccm", "ttcm"):
            return None
        return BPSK.copy(), code["k"] / code["symbols"]

    def _include_parts(self, archive_id: str) -> str:
        """Goes over to a copy that includes the parts, if there are any. Else says why not."""
        try:
            if sealed.has_parts(self.path, archive_id):
                self.complete = False
            elif self.complete or not self._is_replaced(archive_id):
                return ""
            self._open_joined_copy()
        except (sealed.JoinError, OSError) as failure:
            self.omits_sealed_work = not self.complete
            return f"the results LACK the work sealed beside it, which cannot be read: {failure}"
        return ""

    def _is_replaced(self, archive_id: str) -> bool:
        """Whether the run has joined its parts into a new file since this one was opened."""
        with _open(self.path) as file, self._reading():
            return bool(_plain(file.attrs["id"]) != archive_id)

    def _open_joined_copy(self) -> None:
        folder = Path(tempfile.mkdtemp(prefix="basin-"))
        try:
            sealed.join(self.path, folder / "joined.h5")
            joined = _open(folder / "joined.h5")
        finally:
            shutil.rmtree(folder, ignore_errors=True)  # an open file outlives its name
        self._file.close()
        self._file, self._own_copy = joined, folder.name

    def _attribute(self, name: str) -> Any:
        return _plain(self._file.attrs[name])

    def _check_format(self) -> None:
        with self._reading():
            is_ours = "format" in self._file.attrs and self._attribute("format") == "basin archive"
            version = self._attribute("format_version") if is_ours else 0
        if not is_ours:
            raise InputError(f"{self.path}: an HDF5 file, but not a Basin archive")
        if version > FORMAT_VERSION:
            raise InputError(f"{self.path}: format {version} needs a newer Basin")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        if not self._file:
            raise InputError(f"{self.path}: the archive has been closed")
        try:
            yield
        except (OSError, KeyError, IndexError, RuntimeError, ValueError, AttributeError) as cause:
            raise InputError(f"{self.path}: damaged; 'basin verify' says more") from cause

    def _require(self, table: str) -> None:
        if table not in self.table_names:
            names = ", ".join(self.table_names)
            raise InputError(f"{self.path}: no table {table}; it has {names}")

    def _rows(self, table: str, point: int) -> slice:
        index = self._stored(f"index/{table}")
        if not 0 <= point < index.row_count:
            raise InputError(f"{self.path}: no point {point}; they run to {index.row_count - 1}")
        first = int(index["first_row"][point])
        return slice(first, first + int(index["row_count"][point]))

    def _read(self, dataset: h5py.Dataset, rows: slice) -> Array:
        with self._reading():
            values: Array = dataset[rows]
            if "labels" in dataset.attrs:
                values = _strings(dataset.attrs["labels"])[values]
            return _strings(values) if values.dtype.kind == "S" else values

    def _stored(self, path: str, rows: slice | None = None) -> Table:
        rows = rows or slice(None)
        with self._reading():
            group = self._file[path]
            datasets = {name: group[name] for name in _strings(group.attrs["columns"]).tolist()}
            columns = {
                name: Column(
                    partial(self._read, dataset, rows),
                    _plain(dataset.attrs["unit"]),
                    _plain(dataset.attrs["help"]),
                )
                for name, dataset in datasets.items()
            }
            length = min(len(dataset) for dataset in datasets.values())
            return Table(columns, len(range(length)[rows]), _plain(group.attrs["help"]))

    def _with_point_columns(self, name: str, rows: slice) -> Table:
        stored = self._stored(f"tables/{name}", rows)

        def of_point(column: str) -> Array:
            values: Array = self.points[column][stored["point"]]
            return values

        def of_system(key: str) -> Array:
            values: Array = self.systems[key][of_point("system")]
            return values

        own = dict(stored.columns)
        columns = {"point": own.pop("point")}
        columns.update({key: Column(partial(of_system, key)) for key in self.swept_keys})
        unit = "dB" if self.channel_unit.endswith("_db") else ""
        columns[self.channel_unit] = own.pop("channel", Column(partial(of_point, "value"), unit))
        return Table({**columns, **own}, stored.row_count, stored.help)


def _narrow(rows: slice, column: h5py.Dataset, value: int) -> slice:
    """Bisects on disk, so that one trajectory costs a few chunks however large the table is."""
    return slice(
        bisect.bisect_left(column, value, rows.start, rows.stop),
        bisect.bisect_right(column, value, rows.start, rows.stop),
    )
