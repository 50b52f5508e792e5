"""The manual and the installed extras stay true to the program."""

import os
import re
import subprocess

import pytest
from support.paths import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def bash(script, folder):
    path = os.path.dirname(PROGRAM) + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_tutorial_runs(tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    output = bash("\n".join(blocks), tmp_path)
    assert "chaos" in output
    assert {"first.png", "compare.pdf", "report.html", "whole.h5"} <= set(os.listdir(tmp_path))


@pytest.mark.parametrize(
    ("page", "command"),
    [("keys.md", "basin keys"), ("commands.md", "sh mk/manual.sh markdown basin")],
)
def test_generated_pages_are_current(page, command):
    assert (ROOT / "docs" / page).read_text() == bash(command, ROOT), "run make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_job_paths_lead_somewhere(page):
    text = page.read_text()
    links = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", text)]
    jobs = [ROOT / path for path in re.findall(r"\b(?:jobs|slurm)/[\w/.-]+\.(?:yaml|sbatch)", text)]
    assert [path for path in links + jobs if not path.exists()] == []


def test_the_c_reference_names_every_function():
    headers = "".join(path.read_text() for path in (ROOT / "include/basin").glob("*.h"))
    declared = set(re.findall(r"^BASIN_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    listed = set(re.findall(r"`(basin_\w+)`", (ROOT / "docs/api.md").read_text()))
    types = set(re.findall(r"^typedef (?:struct|enum) (\w+)", headers, re.MULTILINE))
    assert declared == listed - types


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("basin ve", "verify"),
        ("basin run --time", "--time-limit"),
        ("basin run --set frames.cou", "frames.count="),
    ],
)
def test_bash_completes(words, expected):
    script = f"""set +e; . share/completion.bash; COMP_WORDS=({words})
        COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _basin basin "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[0]}}" """
    assert bash(script, ROOT).strip() == expected
