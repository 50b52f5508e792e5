"""mk/check-includes.py catches each kind of violation, and nothing else."""

import subprocess
import sys

import pytest
from support.paths import ROOT

SOUND = {
    "base/a.h": "#include <stdio.h>\n/*\n#include <mpi.h>\n*/",
    "base/a.c": '#include "base/a.h"',
    "base/b.h": '#include "base/a.h"',
    "archive/h5.h": "#include <hdf5.h>",
    "archive/store.h": '#include "base/b.h"',
    "archive/store.c": '#include "archive/store.h"\n#include "archive/h5.h"',
    "cli/main.c": '#include "archive/store.h"',
}


def check(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    command = [sys.executable, ROOT / "mk/check-includes.py", folder]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stderr.splitlines()


def test_a_sound_tree_passes_and_an_empty_one_does_not(tmp_path):
    assert check(tmp_path, {})[0] == 1
    assert check(tmp_path, SOUND) == (0, [])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("job/j.c", '#include "archive/store.h"', "job/j.c: includes archive/store.h"),
        ("job/j.c", '#  include "../archive/store.h"', "job/j.c: includes archive/store.h"),
        ("extra/e.c", "", "extra/e.c: its folder has no place"),
        ("cli/main.c", "#include <mpi.h>", "brings in MPI"),
        ("base/y.c", "#include <yaml.h>", "brings in libyaml"),
        ("archive/store.h", '#include "h5.h"', "cli/main.c: archive/store.h brings in HDF5"),
        ("base/a.c", '#include "base/b.h"', "circle of modules: base/a -> base/b -> base/a"),
    ],
)
def test_a_violation_is_named(tmp_path, name, text, words):
    status, faults = check(tmp_path, {**SOUND, name: text})
    assert (status, len(faults)) == (1, 1)
    assert words in faults[0]
