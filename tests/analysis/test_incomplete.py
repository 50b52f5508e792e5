"""Archives that are in use: a running or killed run, and a file that is open elsewhere."""

import os
import shutil
import signal
import subprocess
import sys

import h5py
import pytest
from basin import Archive, IncompleteWarning, InputError, plots, report
from support.paths import PROGRAM
from support.runs import Run
from test_reader import assert_same

JOB = """
code: {type: lte, k: 40}
channel: {ebn0_db: [1, 2]}
decoder: {max_iterations: 4}
frames: {count: 2048, max_captured: 3}
"""
ENDLESS = ["--set", "frames.count=1e12", "--checkpoint", "0.05"]


@pytest.fixture(autouse=True)
def program(monkeypatch):
    monkeypatch.setenv("BASIN_PROGRAM", PROGRAM)


def kill(basin, *arguments):
    with Run(basin, basin.job(JOB), "out.h5", *ENDLESS, *arguments) as run:
        run.await_sealed_work()
        run.signal(0, signal.SIGKILL)
        run.wait()
    return run.output


@pytest.mark.parametrize("start", ["fresh", "extended", "shard"])
def test_a_killed_run_has_the_rows_that_show_prints(basin, start, tmp_path_factory, monkeypatch):
    if start == "extended":
        basin("run", basin.job(JOB), "-o", "out.h5", "--threads", 1)
    path = kill(basin, *(["--shard", "1/3"] if start == "shard" else []))
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    before = sorted(os.listdir(basin.folder))
    with pytest.warns(IncompleteWarning, match="sealed so far"), Archive(path) as archive:
        assert (archive.complete, archive.omits_sealed_work) == (False, False)
        assert archive.shard == ((1, 3) if start == "shard" else (0, 1))
        assert archive.table("rates")["frames"].sum() > (4096 if start == "extended" else 0)
        for name in filter(archive.has, archive.table_names):
            assert_same(archive.table(name), basin.table(path, name))
        assert archive.runs["id"].tolist() == [row["id"] for row in basin.table(path, "runs")]
    assert sorted(os.listdir(basin.folder)) == before
    assert os.listdir(scratch) == []


def test_a_running_run_is_read_through_a_link_and_goes_on(basin):
    (basin.folder / "link.h5").symlink_to("out.h5")
    with Run(basin, basin.job(JOB), "out.h5", *ENDLESS) as run:
        run.await_sealed_work()
        with pytest.warns(IncompleteWarning), Archive(basin.folder / "link.h5") as archive:
            assert archive.table("rates")["frames"].sum() > 0
        run.signal(0, signal.SIGTERM)
        assert run.wait() == 75


def test_plots_and_reports_show_sealed_work_and_mark_it(basin, monkeypatch):
    path = kill(basin)
    rates = [row for row in basin.table(path, "rates") if row["fer"]]
    with pytest.warns(IncompleteWarning):
        figure = plots.plot(path, kind="fer")
    assert figure.axes[0].lines[0].get_ydata()[0] == float(rates[0]["fer"])
    assert "Incomplete: out.h5 shows the work sealed so far." in [
        t.get_text() for t in figure.texts
    ]
    assert ">incomplete<" in report.index([basin.folder], basin.folder)

    monkeypatch.delenv("BASIN_PROGRAM")
    said = basin("report", path).stderr
    assert said == f"basin: {path} is incomplete: the results are those sealed so far\n"
    page = (basin.folder / "out.html").read_text(encoding="utf-8")
    assert "Incomplete: out.h5" in page
    assert f">{rates[0]['bit_errors']}<" in page


def test_a_swept_curve_is_named_though_the_others_have_not_begun(basin):
    path = kill(basin, "--set", "sweep={decoder.llr_scale: [3, 1]}")
    with pytest.warns(IncompleteWarning):
        figure = plots.plot(path, kind="fer")
    assert figure.legends[0].get_texts()[0].get_text() == "llr_scale = 3"


def test_without_the_program_the_missing_work_is_named(basin, monkeypatch):
    basin("run", basin.job(JOB), "-o", "out.h5", "--threads", 1)
    path = kill(basin)
    monkeypatch.setenv("BASIN_PROGRAM", str(basin.folder / "absent"))
    with pytest.warns(IncompleteWarning, match="LACK the work sealed.*cannot start"):
        archive = Archive(path)
    with archive:
        assert archive.omits_sealed_work
        assert archive.table("rates")["frames"].tolist() == [2048, 2048]
        assert "lacks the work" in plots.plot(archive).texts[-1].get_text()


def test_an_archive_open_for_writing_is_not_called_damaged(archives, tmp_path):
    path = shutil.copy(archives["hostile"], tmp_path)
    script = "import h5py, sys; f = h5py.File(sys.argv[1], 'r+'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as writer:
        writer.stdout.readline()
        with pytest.raises(InputError, match="another program has it open for writing"):
            Archive(path)
        writer.communicate(b"\n")
    with h5py.File(path, "r"), Archive(path) as archive:
        assert archive.complete
