"""The work that a running or killed run has sealed in parts beside its archive.

Only the program can turn parts into tables, so it is asked for a joined copy.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path

from basin._places import own_places


class JoinError(Exception):
    """Why there is no joined copy."""


def has_parts(archive: Path, archive_id: str) -> bool:
    """Whether any part belongs to the archive as it is. Raises OSError for a closed folder."""
    archive = archive.resolve()
    part = re.compile(re.escape(f"{archive.name}.{archive_id}.") + r"\d+-\d+\.part")
    return any(map(part.fullmatch, os.listdir(archive.parent)))


def find_program() -> str:
    """The one in BASIN_PROGRAM, or that built or installed with this package, or on the path."""
    if chosen := os.environ.get("BASIN_PROGRAM"):
        return chosen
    candidates = [str(own_places().program), "basin"]
    program = next(filter(None, map(shutil.which, candidates)), None)
    if program is None:
        raise JoinError("the program basin was not found; put it on PATH or in BASIN_PROGRAM")
    return program


def join(archive: Path, copy: Path) -> None:
    """Writes the archive with its parts to `copy`, and nothing beside the archive."""
    program = find_program()
    command = [program, "merge", "-o", str(copy.absolute()), str(archive.absolute())]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    except OSError as failure:
        raise JoinError(f"cannot start {program}: {failure.strerror}") from None
    if done.returncode != 0:
        said = " ".join(done.stderr.decode(errors="replace").split()).removeprefix("basin: ")
        raise JoinError(said or f"{program} ended with status {done.returncode}")
