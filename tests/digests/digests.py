"""Digests of small runs, which pin the bits of Basin's results. README.md explains them.

usage: digests.py [--basin PROGRAM] [NAME]...    record the cases that have no record yet
"""

from __future__ import annotations

import argparse
import hashlib
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

FOLDER = Path(__file__).resolve().parent
ISAS = ("portable", "avx2", "avx512")

# Results of GSL, GLPK and libm differ between machines, so they are kept as values.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
LIBRARY_COLUMNS = re.compile(
    r"(frames|lifetime):.*/(\w+_low|\w+_high|fit_p)"
    r"|floor:tables/floor/\w+_(low|high)"
    r"|orbits:tables/bifurcations/.*"
    r"|(density|design):.*"
)

Columns = dict[str, list[str]]  # the names of the datasets in each HDF5 group
Record = dict[str, Any]  # "columns", "digest" and "values"


@dataclass(frozen=True)
class Case:
    area: str
    name: str
    revision: int
    job: str

    def __str__(self) -> str:
        return f"{self.area}/{self.name}"


def read_cases(folder: Path = FOLDER) -> list[Case]:
    cases = []
    for path in sorted(folder.glob("*.cases")):
        text = re.sub(r"(?m)^#.*", "", path.read_text(encoding="utf-8"))
        for entry in re.split(r"\n(?=\S)", text):
            if entry.strip():
                name, revision, job = entry.split(maxsplit=2)
                cases.append(Case(path.stem, name, int(revision), " ".join(job.split())))
    names = [str(case) for case in cases]
    if len(set(names)) < len(names):
        raise ValueError(f"{max(names, key=names.count)} names two cases")
    return cases


def read_records(area: str, folder: Path = FOLDER) -> dict[tuple[str, int], Record]:
    """The records of an area, by the name of the case and its revision."""
    path = folder / f"{area}.jsonl"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    records = {(row["case"], row["revision"]): row for row in map(json.loads, lines)}
    if len(records) < len(lines):
        raise ValueError(f"{path} has two records for one revision of a case")
    return records


def run(program: str, case: Case, scratch: Path, isa: str | None = None) -> Path:
    job, archive = scratch / "job.yaml", scratch / "out.h5"
    job.write_text("{" + case.job + "}", encoding="utf-8")
    (scratch / "inputs").symlink_to(FOLDER / "inputs")
    command = [program, "run", str(job), "-o", str(archive), "--threads", "1", "--quiet"]
    done = subprocess.run(command + (["--isa", isa] if isa else []), capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{case}: status {done.returncode}: {done.stderr}")
    return archive


def available_isas(program: str) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        job = Path(scratch, "job.yaml")
        job.write_text("{code: uncoded, channel: {ebn0_db: 0}}", encoding="utf-8")
        found = []
        for isa in ISAS:
            done = subprocess.run([program, "check", job, "--isa", isa], capture_output=True)
            if done.returncode == 0:
                found.append(isa)
            elif b"this processor has no" not in done.stderr:
                raise RuntimeError(done.stderr.decode())
        return found


def all_columns(archive: h5py.File) -> Columns:
    groups = [f"{top}/{name}" for top in ("codes", "tables") for name in archive.get(top, [])]
    return {group: list(archive[group]) for group in groups}


def summarize(path: Path, columns: Columns | None = None) -> Record:
    """The revision, digest and library values of an archive, over these columns or all."""
    digest = hashlib.sha256()
    values = {}
    with h5py.File(path, "r") as archive:
        study = archive.attrs["study"].decode()
        columns = columns or all_columns(archive)
        for name in (f"{group}/{column}" for group in columns for column in columns[group]):
            dataset = archive[name]
            data = dataset[:]
            digest.update(f"{name} {len(data)}\n".encode())
            if LIBRARY_COLUMNS.fullmatch(f"{study}:{name}") and data.dtype.kind in "fS":
                # Text here only repeats such numbers, rounded.
                if data.dtype.kind == "f" and len(data):
                    values[name] = [float(f"{value:.9g}") for value in data]
            elif data.dtype.kind == "f":
                digest.update(np.where(np.isnan(data), np.nan, data).astype("<f8").tobytes())
            elif data.dtype.kind == "S":
                digest.update(b"\n".join(data))
            elif "labels" in dataset.attrs:
                digest.update(b"\n".join(dataset.attrs["labels"][data]))
            else:
                digest.update(data.astype("<i8").tobytes())
        ranges = archive["ranges"]
        revision = int(ranges["revision"][:].max()) if "revision" in ranges else 1
    short = digest.hexdigest()[:24]
    return {"revision": revision, "digest": short, "columns": columns, "values": values}


def differences(case: Case, archive: Path, record: Record) -> list[str]:
    found = summarize(archive, record["columns"])
    faults = []
    if found["revision"] != case.revision:
        faults.append(f"the program gives revision {found['revision']}, not {case.revision}")
    if found["digest"] != record["digest"]:
        faults.append(f"the digest is {found['digest']}, not {record['digest']}")
    for name, expected in record["values"].items():
        actual = found["values"].get(name, [])
        if len(actual) != len(expected) or not np.allclose(
            actual, expected, RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE, equal_nan=True
        ):
            faults.append(f"{name} is {actual}, not {expected}")
    return faults


def record_case(program: str, case: Case, folder: Path = FOLDER) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        found = summarize(run(program, case, Path(scratch)))
    if found["revision"] != case.revision:
        raise RuntimeError(
            f"{case} names revision {case.revision}, but the program gives {found['revision']}"
        )
    with (folder / f"{case.area}.jsonl").open("a", encoding="utf-8") as file:
        print(json.dumps({"case": case.name, **found}, separators=(",", ":")), file=file)


def main() -> int:
    parser = argparse.ArgumentParser(description="Record the cases that have no record yet.")
    parser.add_argument("--basin", default=str(FOLDER.parents[1] / "build" / "basin"))
    parser.add_argument("names", nargs="*", help="only cases whose AREA/NAME contains one of these")
    options = parser.parse_args()
    status = 0
    for case in read_cases():
        chosen = not options.names or any(name in str(case) for name in options.names)
        if chosen and (case.name, case.revision) not in read_records(case.area):
            try:
                record_case(options.basin, case)
                print(f"recorded {case}")
            except RuntimeError as error:
                print(error, file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
