"""Adds the C library to the Python package, where this machine can build it.

Where it cannot, the package installs all the same, with the reader and the plots, and keeps make's
message for whoever calls `basin.run`. The library is loaded through ctypes, so one wheel serves
every Python 3. Variables such as CC and CFLAGS reach make through the environment.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
PRODUCTS = ["build/libbasin.so.0", "build/basin"]  # the program reads an unfinished run's parts
LINES_OF_MESSAGE = 12


def build_products() -> str:
    """Returns why they could not be built, or nothing."""
    if sys.platform != "linux":
        return "the simulator runs only on Linux"
    jobs = len(os.sched_getaffinity(0))
    command = ["make", f"-j{jobs}", "--no-print-directory", "BUILD=build", *PRODUCTS]
    environment = {"CFLAGS": "-O2", **os.environ}
    try:
        done = subprocess.run(command, cwd=ROOT, env=environment, stderr=subprocess.PIPE)
    except OSError as failure:
        return f"make cannot be started: {failure.strerror}"
    said = done.stderr.decode(errors="replace").splitlines()[-LINES_OF_MESSAGE:]
    return "\n".join(said or ["make failed"]) if done.returncode else ""


# Whether a wheel is tied to a platform must be known before any command runs.
IS_BUILDING = bool({"bdist_wheel", "editable_wheel", "build", "install"} & set(sys.argv))
OBSTACLE = build_products() if IS_BUILDING else "it was not asked to"


class Package(Distribution):
    def has_ext_modules(self) -> bool:
        return not OBSTACLE


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        bundle = Path(self.build_lib, "basin", "_native")
        shutil.rmtree(bundle, ignore_errors=True)
        shutil.copytree(ROOT / "include", bundle / "include")
        if OBSTACLE:
            print(f"Installing only the reader and the plots:\n{OBSTACLE}", file=sys.stderr)
            (bundle / "missing.txt").write_text(OBSTACLE + "\n")
            return
        for product in PRODUCTS:
            shutil.copy(ROOT / product, bundle)


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    distclass=Package,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
