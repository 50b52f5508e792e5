"""Figures and reports claim no more than the results show."""

import shutil

import h5py
import numpy as np
import pytest
from basin import Archive, plots, report

NOTE = "uses the sent message"
SHORT = "code: {type: lte, k: 40}\nchannel.ebn0_db: [0, 1]\nframes.count: 16\n"
WRONG_WORD = """
study: orbits
code: {type: turbo, k: 32, feedback: 7, forward: 5}
channel: {ebn0_db: {from: -3, to: 3, step: 0.5}}
orbits: {frames: [7], transient: 60, iterations: 60, samples: 10}
"""
RIGHT_FROM = "no wrong bit from this point on"


def legend(figure):
    return [text.get_text() for box in figure.legends for text in box.get_texts()]


def notes(figure):
    return " ".join(" ".join(text.get_text() for text in figure.texts).split())


def vertical_lines(figure):
    """The position of each, by its label."""
    handles = getattr(figure.legends[0], "legend_handles", None) or figure.legends[0].legendHandles
    return {
        label: line.get_xdata()[0]
        for label, handle in zip(legend(figure), handles)
        for line in figure.axes[0].lines
        if list(line.get_ydata()) == [0, 1]
        and hasattr(handle, "get_color")
        and (line.get_color(), line.get_linestyle()) == (handle.get_color(), handle.get_linestyle())
    }


def test_settling_on_a_wrong_word_is_no_success(basin):
    archive = basin.run(WRONG_WORD, "--threads", 1)
    lines = vertical_lines(plots.plot(archive))
    assert lines.pop("decoder settles on a wrong word") == pytest.approx(-1.59, abs=0.01)
    assert lines.pop(RIGHT_FROM) == 0
    assert list(lines) == ["tangent bifurcation"]
    assert "decoder settles on a wrong word" in legend(plots.plot(archive, points=[0, 12]))


def test_a_later_failure_is_named(basin):
    archive = basin.run(WRONG_WORD, "--threads", 1)
    with h5py.File(archive, "r+") as file:
        file["tables/orbits/bit_errors"][3:] = [0, 0, 0, 0, 2, 0, 0, 0, 0, 0]
    lines = vertical_lines(plots.plot(archive))
    assert "decoder settles, but fails again later" in lines
    assert lines[RIGHT_FROM] == 1


def test_success_is_claimed_only_at_points_that_were_decoded(basin):
    """Between the event, at sigma = 1.53, and the next point the word is wrong."""
    archive = basin.run(WRONG_WORD, "--threads", 1, "--set", "channel.sigma=[0.9, 1.1, 1.8]")
    lines = vertical_lines(plots.plot(archive, kind="bifurcation"))
    assert lines["decoder settles"] > 1.5
    assert lines[RIGHT_FROM] == 1.1


def test_exponents_are_drawn_with_the_functions_of_numpy_1_21(archives, monkeypatch):
    """There, nanmin and nanmax take no `initial`."""
    for name, function in {"nanmin": np.nanmin, "nanmax": np.nanmax}.items():
        monkeypatch.setattr(np, name, lambda a, axis=None, f=function: f(a, axis))
    for kind in ("route", "lyapunov"):
        assert plots.plot(archives["orbits"], kind=kind).axes[-1].get_ylim()[0] > -14


@pytest.mark.parametrize(
    ("settings", "is_marked"),
    [
        ("decoder.stop: genie", True),
        ("decoder.stop: oracle", True),
        ("decoder.stop: {genie: true, sedd: 2}", True),
        ("decoder.stop: {genie: false, min: 10}", False),
        ("sweep: {decoder: [{stop: genie}, {stop: none}]}", True),
        ("sweep: {decoder.stop.genie: [true, false]}", True),
        ("name: genie", False),
    ],
)
def test_rules_that_use_the_sent_message_are_noted(basin, settings, is_marked):
    figure = plots.plot(basin.run(SHORT + settings, "--threads", 1), kind="fer")
    assert (NOTE in notes(figure)) == is_marked


def test_the_legend_says_which_curves_used_it(basin, archives):
    aided = basin.run(SHORT + "name: a\ndecoder.stop: genie", "--threads", 1)
    assert legend(plots.plot(aided, archives["bound"]))[:2] == [
        "a (genie)",
        "bound: error floor bound",
    ]
    compared = plots.plot(archives["stopping"], kind="stopping")
    assert legend(compared)[0] == "genie"
    assert f"genie {NOTE}" in notes(compared)
    assert NOTE not in notes(plots.plot(archives["stopping"], kind="fer"))


def test_a_report_warns_of_the_sent_message_and_of_mixed_arithmetic(
    archives, tmp_path, monkeypatch
):
    monkeypatch.setattr(report, "_kinds", lambda archive: [])

    def page(path):
        with Archive(path) as archive:
            return report.report([archive])

    assert NOTE in page(archives["frames"])
    assert NOTE in page(archives["stopping"])
    assert NOTE not in page(archives["hostile"])
    assert "mix revisions" not in page(archives["hostile"])

    with h5py.File(shutil.copy(archives["hostile"], tmp_path / "mixed.h5"), "r+") as file:
        ranges = file["ranges"]
        ranges.pop("revision", None)
        ranges["revision"] = [1, 2]
        ranges["revision"].attrs.update(ranges["seed"].attrs)
        ranges.attrs["columns"] = np.array(list(ranges), dtype="S")
    assert "mix revisions" in page(tmp_path / "mixed.h5")
