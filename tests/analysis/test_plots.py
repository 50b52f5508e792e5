"""Figures show the archive's numbers, under labels that say what they are."""

import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from basin import Archive, InputError, plots

SOURCE_OF_KIND = {
    "frames": ["rates", "ber", "fer", "iterations", "convergence", "survival", "lifetime"],
    "stopping": ["stopping", "trajectory"],
    "orbits": ["route", "bifurcation", "lyapunov", "return-map"],
    "exit": ["exit", "histogram"],
    "density": ["density", "map"],
    "threshold": ["degrees"],
    "floor": ["rates", "events", "subgraphs"],
    "trapping": ["subgraphs"],
}
CASES = [(name, kind) for name, kinds in SOURCE_OF_KIND.items() for kind in kinds]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_every_kind_is_tested_and_documented(basin):
    assert {kind for _, kind in CASES} == set(plots.KINDS)
    manual = (basin.root / "docs" / "analysis.md").read_text()
    assert set(plots.KINDS) <= set(re.findall(r"`([\w-]+)`", manual))
    assert set(plots.KINDS) <= set(basin("plot", "--help").stdout.split())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "kind"), CASES)
def test_panels_are_labelled_filled_and_clear_of_each_other(archives, name, kind):
    figure = plots.plot(archives[name], kind=kind)
    assert any(panel.get_xlabel() or not panel.axison for panel in figure.axes)
    assert any(panel.get_ylabel() or not panel.axison for panel in figure.axes)
    assert all(panel.has_data() for panel in figure.axes)
    renderer = figure.canvas.get_renderer()
    parts = [*figure.axes, *figure.legends, *figure.texts]
    boxes = [part.get_tightbbox(renderer) for part in parts]
    for index, box in enumerate(boxes):
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners())
        assert not any(box.padded(-1).overlaps(other) for other in boxes[:index])


def test_many_convergence_ranges_keep_their_labels_apart(basin):
    job = "{code: {type: uncoded, k: 1}, channel: {sigma: 1}, frames: {count: 1, capture: none}}"
    figure = plots.plot(basin.run(job, "--set", "decoder.max_iterations=20000"), kind="convergence")
    boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert len(boxes) == 13
    assert not any(left.overlaps(right) for left, right in zip(boxes, boxes[1:]))


def test_each_study_has_its_default_kind(archives):
    for name, kinds in SOURCE_OF_KIND.items():
        with Archive(archives[name]) as archive:
            assert plots.kinds_for(archive)[0] == kinds[0]


def test_rates_are_the_archives_and_zero_is_a_limit(archives):
    with Archive(archives["frames"]) as archive:
        panel = plots.plot(archive, kind="fer").axes[0]
        rates = archive.table("rates").where("decoder.llr_scale", 3).take(np.array([1, 0, 2]))
        assert rates["frame_errors"][2] == 0
        np.testing.assert_array_equal(panel.lines[0].get_xdata(), [0, 1, 7])
        np.testing.assert_array_equal(panel.lines[0].get_ydata(), [*rates["fer"][:2], np.nan])
        limits = next(line for line in panel.lines if line.get_gid() == "upper-limits")
        assert limits.get_xydata().tolist() == [[7, rates["fer_high"][2]]]
        interval = panel.collections[0].get_segments()[0]
        assert interval.tolist() == [[0, rates["fer_low"][0]], [0, rates["fer_high"][0]]]


def test_legends_name_what_differs(basin, archives):
    assert legend(plots.plot(archives["frames"]))[:2] == ["llr_scale = 3", "llr_scale = 1"]
    job = "name: same\ncode: {type: uncoded, k: 8}\nchannel.ebn0_db: [0, 1]\nframes.count: 50"
    pair = [basin.run(job), basin.run(job, "--set=channel=rayleigh", "--set=frames.count=60")]
    assert legend(plots.plot(*pair)) == ["awgn", "rayleigh"]


def test_bounds_thresholds_and_text_files_are_overlaid(archives, tmp_path):
    (tmp_path / "theirs.csv").write_text("Eb/N0,BER\n0,0.1\n1,0.01\n")
    inputs = [archives[name] for name in ("stopping", "bound", "threshold")]
    figure = plots.plot(*inputs, tmp_path / "theirs.csv")
    with Archive(archives["threshold"]) as archive:
        threshold = archive.table("threshold")["ebn0_db"][0]
    assert legend(figure)[:4] == [
        "stopping",
        "bound: error floor bound",
        "theirs",
        f"threshold: threshold {threshold:.4g} dB",
    ]
    assert [threshold] * 2 in [list(line.get_xdata()) for line in figure.axes[0].lines]


def test_a_hostile_name_stays_text(archives, hostile_name):
    alone = plots.plot(archives["hostile"])
    overlay = plots.plot(archives["hostile"], archives["bound"], archives["frames"])
    for figure in (alone, overlay):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            drawing = ElementTree.fromstring(plots.render(figure, "svg"))
        assert hostile_name in " ".join(" ".join(drawing.itertext()).split())
        assert not any(element.tag.endswith("script") for element in drawing.iter())


def test_requests_that_cannot_be_met_say_what_can(basin, archives):
    erasures = basin.run("code: uncoded\nchannel: {type: bec, p: 0.1}\nframes.count: 1")
    for inputs, options, words in [
        ([archives["frames"]], {"kind": "exit"}, "this input gives rates, ber"),
        ([archives["frames"]], {"kind": "pie"}, "no kind 'pie'"),
        ([archives["frames"]], {"points": [6]}, "no point 6"),
        ([archives["orbits"]], {"frames": [9]}, "orbits.frames"),
        ([archives["frames"], erasures], {}, "ebn0_db and p cannot share an axis"),
    ]:
        with pytest.raises(InputError, match=words):
            plots.plot(*inputs, **options)


def test_the_command_writes_a_figure_or_nothing(basin, archives):
    (basin.folder / "numpy.py").write_text("raise SystemExit(9)")
    assert basin("plot", archives["hostile"]).stdout == "hostile.png\n"
    assert (basin.folder / "hostile.png").read_bytes().startswith(b"\x89PNG")
    refused = basin("plot", archives["hostile"], "-o", "figure.h5", status=2)
    assert refused.stderr == "basin: the name of a figure must end in .png, .pdf or .svg\n"
    assert not (basin.folder / "figure.h5").exists()
    assert plots.render(plots.plot(archives["hostile"]), "pdf").startswith(b"%PDF")


def test_a_python_without_the_modules_is_told_how_to_get_them(basin):
    bare = basin.folder / "bare-python"
    bare.write_text('#!/bin/sh\nexec python3 -I -S "$@"\n')
    bare.chmod(0o755)
    for interpreter, words in [(bare, "pip install h5py"), ("absent", "cannot start absent")]:
        environment = {**os.environ, "BASIN_PYTHON": str(interpreter)}
        assert words in basin("plot", "a.h5", status=1, env=environment).stderr


def test_an_installed_program_finds_its_package(basin, archives):
    (basin.folder / "bin").mkdir()
    program = shutil.copy(basin.command()[0], basin.folder / "bin")
    shutil.copytree(basin.root / "analysis/basin", basin.folder / "share/basin/python/basin")
    subprocess.run([program, "report", archives["hostile"].parent], cwd=basin.folder, check=True)
    assert "orbits.h5" in (basin.folder / "index.html").read_text()


def test_a_pooled_route_shows_one_realization(basin, archives):
    alone = archives["orbits"]
    other = basin.run(alone.with_suffix(".yaml").read_text(), "--set", "seed=2")
    basin("merge", "-o", "pool.h5", alone, other)

    def curves(path):
        panels = plots.plot(path, kind="route").axes
        return [line.get_xydata().tolist() for panel in panels for line in panel.lines]

    assert curves(basin.folder / "pool.h5") == curves(alone)
