"""The catalogue in Python and in the index page answers as `basin list` does."""

import html
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from basin import InputError, catalogue, report
from support.paths import PROGRAM, ROOT

SWEPT = """
code: {type: turbo, feedback: 7, forward: 5}
channel: {ebn0_db: [-1, 1]}
frames.count: 16
sweep: {code.k: [40, 64], modulation: [bpsk, qam16], channel.type: [awgn, rayleigh]}
"""
QUESTIONS = [
    {},
    {"rate": "1/2"},
    {"k": "50:70", "channel": "rayleigh"},
    {"k": "40", "modulation": "qam*"},
    {"n": ":100", "decoder": "sum_product"},
    {"snr": "5:", "code": "turbo"},
    {"fer": "0.3"},
    {"fer": "0.3", "snr": ":-0.5"},
    {"study": "floor"},
]


@pytest.fixture(scope="module")
def group(archives, tmp_path_factory):
    folder = tmp_path_factory.mktemp("group")
    shutil.copytree(ROOT / "tests" / "archives", folder / "released")
    for path in archives.values():
        shutil.copy(path, folder)
    shutil.copy(archives["hostile"], folder / "\"><img src=x onerror=alert(1)>'.h5")
    (folder / "swept.yaml").write_text(SWEPT)
    command = [PROGRAM, "run", "swept.yaml", "-o", "swept.h5", "--quiet", "--threads", "1"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder


def listed(basin, folder, question):
    options = [f"--{name}={value}" for name, value in question.items()]
    return json.loads(basin("list", folder, "-r", *options, "--format", "json").stdout)


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_python_gives_the_table_of_the_program(basin, group, monkeypatch, question):
    rows = listed(basin, group, question)
    monkeypatch.setenv("BASIN_PROGRAM", "no-such-program")
    table = catalogue(group, **question)
    assert table.row_count == len(rows)
    for name, column in table.items() if rows else ():
        expected = [np.nan if row[name] is None else row[name] for row in rows]
        assert column.tolist() == pytest.approx(expected, nan_ok=True), name
    assert not rows or list(table) == list(rows[0])


def test_ranges_may_be_numbers_and_pairs(group):
    table = catalogue(group, k=(50, None), channel="rayleigh", rate=0.32)
    assert (table["file"].tolist(), table["k"].tolist()) == (["swept.h5"], [64])
    for bad in {"k": (3, 1)}, {"k": "many"}, {"k": (1, 2, 3)}, {"size": 3}, {"since": "May"}:
        with pytest.raises(InputError):
            catalogue(group, **bad)


def test_a_floor_counts_its_decodes_and_only_converged_rates(basin, group):
    rates = basin.table(group / "floor.h5", "floor")
    (row,) = listed(basin, group, {"study": "floor"})
    assert row["frames"] == sum(int(point["decodes"]) for point in rates)
    assert row["lowest_fer"] == float(rates[0]["fer"]) > float(rates[1]["fer"])


def test_a_bad_file_gives_a_warning_and_hides_nothing(archives, tmp_path):
    shutil.copy(archives["frames"], tmp_path)
    (tmp_path / "a.h5").write_bytes(b"\x89HDF")
    with pytest.warns(UserWarning, match="a.h5: not a Basin archive"):
        assert catalogue(tmp_path)["file"].tolist() == ["frames.h5"]


# Types each question, then clicks twice on a heading, and leaves what it saw in the page.
USER = """
const shown = (pick) => [...document.querySelectorAll("tbody tr:not([hidden])")].map(pick);
const answers = [...QUESTIONS, {}].map((question) => {
  for (const input of document.querySelectorAll("input")) {
    input.value = question[input.name] ?? "";
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return shown((row) => row.querySelector("a").textContent);
});
const orders = [0, 1].map(() => {
  document.querySelectorAll("th button")[10].click();
  return shown((row) => row.cells[10].textContent);
});
const names = shown((row) => row.cells[0].firstChild.textContent);
const images = document.images.length;
document.body.textContent = JSON.stringify({ answers, orders, names, images });
"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_the_index_filters_and_sorts_in_a_browser(basin, group, hostile_name):
    script = f"const QUESTIONS = {json.dumps(QUESTIONS)};{USER}"
    page = report.index([group], basin.folder).replace("script-src ", "script-src 'nonce-user' ")
    path = basin.folder / "index.html"
    path.write_text(page.replace("</body>", f'<script nonce="user">{script}</script>'), "utf-8")
    command = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
    command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command += [f"--user-data-dir={basin.folder / 'profile'}", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
    seen = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.S)[1]))

    for question, files in zip(QUESTIONS, seen["answers"]):
        assert files == [row["file"] for row in listed(basin, group, question)], question
    up, down = ([float(cell) for cell in order if cell] for order in seen["orders"])
    assert up == sorted(up) == down[::-1] != down
    assert seen["orders"][0][-1] == seen["orders"][1][-1] == ""
    assert seen["names"].count(hostile_name) == 2
    assert seen["images"] == 0
