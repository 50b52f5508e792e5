"""The package of the checkout with the library under test, and plug-ins compiled once."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from support.paths import PROGRAM, ROOT

sys.path.insert(0, str(ROOT / "analysis"))
os.environ["BASIN_LIBRARY"] = str(Path(PROGRAM).with_name("libbasin.so.0"))
os.environ["BASIN_PROGRAM"] = PROGRAM


@pytest.fixture
def program(basin):
    """Under a name that does not hide the package."""
    return basin


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "analysis"))


@pytest.fixture(scope="session")
def compile_c():
    def run(source, output, *flags):
        compiler = os.environ.get("CC", "cc").split()
        strict = ["-std=c11", "-O2", "-Wall", "-Werror", f"-I{ROOT / 'include'}"]
        subprocess.run([*compiler, *strict, ROOT / source, *flags, "-o", output], check=True)
        return output

    return run


@pytest.fixture(scope="session")
def plugin(tmp_path_factory, compile_c):
    """An example by its name; or with macros, repetition.c."""
    folder = tmp_path_factory.mktemp("plugins")

    @cache
    def build(name, *macros):
        source = f"{'tests/library' if name == 'repetition' else 'examples'}/{name}.c"
        output = folder / "-".join([name, *macros, "plugin.so"])
        return compile_c(source, output, "-shared", "-fPIC", *(f"-D{macro}" for macro in macros))

    return build
