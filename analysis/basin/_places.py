"""Where the C library, the program and the headers lie that belong with this package."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
LIBRARY_NAME = "libbasin.so.0"

# What pip built, or in `missing.txt` why it built nothing. setup.py fills it.
BUNDLE = PACKAGE / "_native"


@dataclass(frozen=True)
class Places:
    library: Path
    program: Path
    include: Path


def own_places() -> Places:
    """In a checkout, under the prefix of `make install`, or else as pip installs them."""
    folder = PACKAGE.parent
    if folder.name == "analysis":
        build = folder.parent / "build"
        return Places(build / LIBRARY_NAME, build / "basin", folder.parent / "include")
    if folder.parts[-3:] == ("share", "basin", "python"):
        prefix = folder.parents[2]
        return Places(BUNDLE / LIBRARY_NAME, prefix / "bin" / "basin", prefix / "include")
    return Places(BUNDLE / LIBRARY_NAME, BUNDLE / "basin", BUNDLE / "include")
