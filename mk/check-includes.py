"""Checks the includes of src/ against the rules of docs/architecture.md.

usage: check-includes.py [SOURCE_FOLDER]

A folder includes only those before it in LAYERS. MPI, HDF5 and libyaml are seen only in their own
folders, even through other headers. Modules form no circle; x.c and x.h are one module.
"""

from __future__ import annotations

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = "base dynamics channel codes studies job archive cluster api cli".split()

LIBRARIES = {
    "MPI": (r"(.*/)?mpi(-ext)?\.h", "cluster"),
    "HDF5": (r"(.*/)?(hdf5\w*|H5\w+)\.h", "archive"),
    "libyaml": (r"yaml\.h", "job"),
}

Includes = dict[str, list[str]]  # by file; names of files in the source folder, or as written


def read_includes(root: Path) -> Includes:
    paths = {path.relative_to(root).as_posix(): path for path in sorted(root.rglob("*.[ch]"))}
    includes: Includes = {}
    for name, path in paths.items():
        text = re.sub(r"(?ms)^\s*/\*.*?\*/", "", path.read_text(encoding="utf-8"))
        includes[name] = []
        for bracket, written in re.findall(r'(?m)^\s*#\s*include\s*(["<])(.+?)[">]', text):
            beside = os.path.normpath(os.path.join(os.path.dirname(name), written))
            includes[name].append(beside if bracket == '"' and beside in paths else written)
    return includes


def folder_of(name: str) -> str:
    return name.partition("/")[0]


def wrong_directions(includes: Includes) -> Iterator[str]:
    for name, targets in includes.items():
        if folder_of(name) not in LAYERS:
            yield f"{name}: its folder has no place among {', '.join(LAYERS)}"
            continue
        later = LAYERS[LAYERS.index(folder_of(name)) + 1 :]
        for target in targets:
            if target in includes and folder_of(target) in later:
                yield f"{name}: includes {target}, but {folder_of(target)} comes after it"


def reachable(includes: Includes, start: str) -> set[str]:
    found, waiting = {start}, [start]
    while waiting:
        fresh = set(includes.get(waiting.pop(), [])) - found
        found |= fresh
        waiting += fresh
    return found


def escaped_libraries(includes: Includes) -> Iterator[str]:
    """Names the include at which a library crosses out of its folder."""
    for name, targets in includes.items():
        for library, (pattern, home) in LIBRARIES.items():
            for target in targets if folder_of(name) != home else []:
                if target in includes and folder_of(target) != home:
                    continue
                outside = reachable(includes, target) - includes.keys()
                if any(re.fullmatch(pattern, header) for header in outside):
                    yield f"{name}: {target} brings in {library}, which only {home} may see"


def circles(includes: Includes) -> Iterator[str]:
    uses: dict[str, list[str]] = {}
    for name, targets in includes.items():
        modules = [target[:-2] for target in targets if target in includes]
        known = uses.setdefault(name[:-2], [])
        known += sorted(set(modules) - {name[:-2], *known})
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return
        except graphlib.CycleError as error:
            ring = error.args[1][:0:-1]
            first = ring.index(min(ring))
            circle = ring[first:] + ring[: first + 1]
            yield "circle of modules: " + " -> ".join(circle)
            uses[circle[0]].remove(circle[1])


def main(arguments: list[str]) -> int:
    root = Path(arguments[0]) if arguments else Path(__file__).resolve().parents[1] / "src"
    includes = read_includes(root)
    faults = [*wrong_directions(includes), *escaped_libraries(includes), *circles(includes)]
    for fault in faults if includes else [f"{root}: no C files"]:
        print(fault, file=sys.stderr)
    return 1 if faults or not includes else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
