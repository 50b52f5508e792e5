"""Programs and scripts written against a release keep working.

Each RELEASE.json here is what interface.py found in that release's program.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import interface
import pytest
from support.paths import PROGRAM, ROOT

HERE = Path(__file__).resolve().parent
RELEASES = [json.loads(path.read_text()) for path in sorted(HERE.glob("*.json"))]
LIBRARY = Path(PROGRAM).with_name("libbasin.so.0")
CURRENT_HEADERS = ["-DCURRENT_HEADERS", f"-I{ROOT / 'include'}"]
BIT_ERRORS = "bit errors 530 149\n"  # of job.yaml, from the released program


def released(part):
    return [item for release in RELEASES for item in release[part].items()]


def run(command, folder, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def compiled(source, flags, folder):
    compiler = os.environ.get("CC", "cc").split()
    linking = [LIBRARY, f"-Wl,-rpath,{LIBRARY.parent}", "-lm"]
    strict = ["-std=c11", "-Wall", "-Werror"]
    run([*compiler, *strict, *flags, HERE / source, "-o", "program", *linking], folder)
    return folder / "program"


def test_constants_and_struct_layouts_are_unchanged(tmp_path):
    then = run([compiled("layouts.c", [], tmp_path)], tmp_path)
    assert "basin_run_options.context" in then
    assert run([compiled("layouts.c", CURRENT_HEADERS, tmp_path)], tmp_path) == then


@pytest.mark.parametrize("flags", [[], CURRENT_HEADERS], ids=["as-compiled", "recompiled"])
def test_a_c_program_runs(flags, tmp_path):
    assert run([compiled("program.c", flags, tmp_path), HERE / "job.yaml"], tmp_path) == BIT_ERRORS


def test_a_python_program_runs(tmp_path):
    run([PROGRAM, "run", HERE / "job.yaml", "--threads", "1"], tmp_path)
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "analysis")}
    command = [sys.executable, HERE / "program.py", "job.h5"]
    assert run(command, tmp_path, env=environment) == BIT_ERRORS


def test_a_shell_script_runs(tmp_path):
    shutil.copy(HERE / "job.yaml", tmp_path)
    run(["sh", HERE / "commands.sh", PROGRAM], tmp_path)
    assert (tmp_path / "matrix.alist").read_text().split()[:2] == ["24", "12"]


def test_every_flag_is_still_in_the_help():
    for command, flags in released("flags"):
        assert set(flags.split()) - set(interface.flags(PROGRAM, command)) == set(), command


def test_every_key_and_choice_is_still_listed():
    for topic, keys in released("keys"):
        assert set(keys.split()) - set(interface.keys(PROGRAM, topic)) == set(), topic


def test_defaults_are_unchanged_and_can_be_written_out(tmp_path):
    for job, settings in released("defaults"):
        for text in (job, json.dumps(settings)[1:-1]):
            found = interface.checked(PROGRAM, text, tmp_path)
            now = interface.flattened(found["job"])
            assert {key: now.get(key) for key in settings} == settings, job
    assert {field for release in RELEASES for field in release["check"]} <= set(found)


def test_columns_keep_their_names_and_places(tmp_path):
    """Scripts count the columns of CSV, so new ones go at the end."""
    for job, headers in released("columns"):
        archive = interface.run(PROGRAM, job, tmp_path)
        for command, header in headers.items():
            columns = header.split(",")
            found = interface.header(PROGRAM, command, archive).split(",")
            assert found[: len(columns)] == columns, f"{command} of {job}"
