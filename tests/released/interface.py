"""What a program offers to scripts: flags, job keys with their defaults, and table columns.

usage: interface.py PROGRAM >RELEASE.json    once for each release
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py

TURBO = "code: {type: turbo, k: 16, feedback: 7, forward: 5}"
LDPC = "code: {type: ldpc, n: 24, dv: 3, dc: 6}"
PRODUCT = "code: {type: product, rows: [8, 4]}"
ENSEMBLE = "code: {type: ira, q: 4, a: 4}"
AWGN = "channel.ebn0_db: 1"

# With few keys, so that each default shows, also those that depend on another key.
PLAIN_JOBS = [
    *(
        f"code: {{type: {code}}}, {AWGN}"
        for code in (
            "serial, k: 16",
            "ira, k: 16, q: 3",
            "ccm, k: 16, maps: mtm",
            "ttcm, k: 16",
            "lte, k: 40",
            "umts, k: 40",
            "cdma2000, k: 130",
            "wimax, k: 48",
            "ccsds, k: 1784",
            "uncoded",
        )
    ),
    *(f"{code}, {AWGN}" for code in (TURBO, LDPC, PRODUCT)),
    f"{TURBO}, {AWGN}, decoder.precision: double",
    f"{TURBO}, {AWGN}, decoder.algorithm: max-log",
    f"{LDPC}, {AWGN}, decoder.algorithm: min-sum",
    f"{PRODUCT}, {AWGN}, decoder.fallback: soft",
    *(f"study: {study}, {TURBO}, {AWGN}" for study in ("orbits", "lifetime", "exit", "bound")),
    f"study: density, {ENSEMBLE}",
    f"study: density, {ENSEMBLE}, channel: bec",
    "study: design, code: {type: ira, a: 4}, channel.sigma: 1",
]

# Between them they fill every table.
RUN_JOBS = [
    f"{TURBO}, {AWGN}, frames: {{count: 64, compare_rules: [sum]}}, sweep.seed: [1, 2]",
    f"{LDPC}, {AWGN}, frames.count: 64",
    f"study: orbits, {TURBO}, channel.sigma: [1, 3], orbits: {{transient: 20, iterations: 20}}",
    f"study: lifetime, {TURBO}, {AWGN}, lifetime.samples: 16, decoder.max_iterations: 10",
    f"study: exit, {TURBO}, {AWGN}, exit: {{bits: 100, ia: [0, 0.95], histograms: 1}}",
    f"study: bound, {TURBO}, {AWGN}, bound.max_input_weight: 2",
    f"study: density, {ENSEMBLE}, channel: {{type: bec, p: 0.4}}, density.method: [exact, 1]",
    f"study: density, {ENSEMBLE}, density.bins: 32",
    "study: design, code: {type: ira, a: 4}, channel.sigma: 1, density.bins: 32, "
    "design: {method: 3, max_degree: 8, samples: 10}",
]


def output(program: str, *arguments: object) -> str:
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"basin {arguments}: {done.stderr}")
    return done.stdout


def write_job(text: str, folder: Path) -> Path:
    path = folder / "job.yaml"
    path.write_text("{" + text + "}", encoding="utf-8")
    return path


def flags(program: str, command: str) -> list[str]:
    text = re.sub("'srun .*?'", "", output(program, command, "--help"))
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text)))


def keys(program: str, topic: str) -> list[str]:
    """The keys of a family or study, or all keys. Each choice of a key is given as key=choice."""
    found = set()
    for line in output(program, "keys", *topic.split()).splitlines():
        if row := re.match(r"\| `([\w.]+)`[^|]*\|([^|]*)", line):
            found |= {row[1], *(f"{row[1]}={word}" for word in re.findall("`(.*?)`", row[2]))}
        elif line.startswith("Also "):
            found |= set(re.findall(r"`(\w+\.[\w.]+)`", line))
    return sorted(found)


def checked(program: str, job: str, folder: Path) -> dict[str, Any]:
    return dict(json.loads(output(program, "check", write_job(job, folder), "--format", "json")))


def flattened(value: Any, path: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        return {path: value}
    parts = [flattened(item, f"{path}.{key}".lstrip(".")) for key, item in value.items()]
    return {key: item for part in parts for key, item in part.items()}


def run(program: str, job: str, folder: Path) -> Path:
    archive = folder / "out.h5"
    archive.unlink(missing_ok=True)
    output(program, "run", write_job(job, folder), "-o", archive, "--threads", 1, "--quiet")
    return archive


def header(program: str, command: str, archive: Path) -> str:
    """The first line of what a command prints as CSV. ARCHIVE and FOLDER stand for the paths."""
    paths = {"ARCHIVE": archive, "FOLDER": archive.parent}
    words = [paths.get(word, word) for word in command.split()]
    return output(program, *words, "--format", "csv").partition("\n")[0]


def headers(program: str, job: str, folder: Path) -> dict[str, str]:
    archive = run(program, job, folder)
    with h5py.File(archive, "r") as file:
        tables = [name for name, table in file["tables"].items() if len(table["point"])]
    commands = ["show ARCHIVE", *(f"show ARCHIVE {name}" for name in tables)]
    if job == RUN_JOBS[0]:
        commands += [f"show ARCHIVE {name}" for name in ("points", "systems", "runs")]
        commands += ["list FOLDER", "replay ARCHIVE --point 0 --frame 0"]
    return {command: header(program, command, archive) for command in commands}


def describe(program: str, folder: Path) -> dict[str, Any]:
    commands = re.findall(r"(?m)^  (\w+)  ", output(program, "--help"))
    topics = re.findall(r"(?m)^## `[\w.]+: (\w+)`", output(program, "keys"))
    return {
        "flags": {command: " ".join(flags(program, command)) for command in commands},
        "keys": {topic: " ".join(keys(program, topic)) for topic in ["", *topics]},
        "defaults": {job: flattened(checked(program, job, folder)["job"]) for job in PLAIN_JOBS},
        "check": list(checked(program, PLAIN_JOBS[0], folder)),
        "columns": {job: headers(program, job, folder) for job in RUN_JOBS},
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(describe(sys.argv[1], Path(scratch)), indent=1))
