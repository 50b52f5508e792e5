"""Figures and reports of error floors and trapping sets."""

import re

import numpy as np
import pytest
from basin import Archive, plots, report
from basin.plots.subgraph import incidence

PLAIN = """
code: {type: ldpc, n: 48, dv: 3, dc: 6, construction: peg}
decoder: {max_iterations: 10}
channel: {ebn0_db: [0, 1, 11]}
frames.count: 64
"""


def drawn(panel, kind):
    return [line.get_xydata().tolist() for line in panel.lines if line.get_gid() == kind]


def points(table):
    return np.column_stack([table["ebn0_db"], table["fer"]]).tolist()


def test_plain_and_floor_runs_of_a_system_make_one_curve(basin, archives):
    with Archive(basin.run(PLAIN)) as plain, Archive(archives["floor"]) as floor:
        waterfall, deep = points(plain.table("rates")), points(floor.table("floor"))
        assert floor.table("floor")["method"].tolist() == ["plain", "importance"]
        assert floor.table("floor")["converged"].tolist() == [1, 0]
        assert waterfall[2] == [11, 0]
        for inputs in (plain, floor), (floor, plain):
            (panel,) = plots.plot(*inputs, kind="fer").axes
            assert drawn(panel, "curve") == [waterfall[:2] + deep]
            assert drawn(panel, "plain") == [waterfall[:2] + deep[:1]]
            assert drawn(panel, "importance") == drawn(panel, "unconverged") == [deep[1:]]
            assert len(drawn(panel, "upper-limits")) == 1
        bars = [bar[:, 1].tolist() for bar in panel.collections[0].get_segments()]
        assert bars[2] == [floor.table("floor")[end][0] for end in ("fer_low", "fer_high")]


@pytest.mark.parametrize("change", ["decoder.max_iterations=5", "seed=2", "channel.type=rayleigh"])
def test_another_decoder_graph_or_channel_is_another_curve(basin, archives, change):
    figure = plots.plot(basin.run(PLAIN, "--set", change), archives["floor"], kind="fer")
    (curve,) = drawn(figure.axes[0], "curve")
    assert [x for x, _ in curve] == [2, 11]
    assert figure.axes[0].lines[0].get_xdata().tolist() == [0, 1, 11]


def test_other_noise_on_the_same_graph_is_the_same_curve(basin, archives):
    plain = basin.run(PLAIN, "--set", "seed=2", "--set", "code.seed=1")
    (curve,) = drawn(plots.plot(plain, archives["floor"], kind="fer").axes[0], "curve")
    assert [x for x, _ in curve][:3] == [0, 1, 2]


def test_the_bars_add_up_to_the_shares(archives):
    with Archive(archives["floor"]) as archive:
        bars = plots.plot(archive, kind="events", points=[1]).axes[0].patches
        shares = archive.table("events", 1)["share"]
        assert bars[0].get_height() == shares[0]
        assert sum(bar.get_height() for bar in bars) == pytest.approx(shares.sum())


@pytest.mark.parametrize("study", ["floor", "trapping"])
def test_a_drawn_set_has_the_bits_and_unsatisfied_checks_of_its_class(archives, study):
    panels = plots.plot(archives[study], kind="subgraphs").axes
    assert panels
    for panel in panels:
        a, b = map(int, re.match(r"\((\d+), (\d+)\)", panel.get_title()).groups())
        assert len(drawn(panel, "wrong bit")[0]) == a
        assert len(drawn(panel, "unsatisfied check")[0]) == b
        assert len(panel.collections[0].get_segments()) == 3 * a


def test_the_incidence_of_a_set_is_its_part_of_the_matrix():
    matrix = np.random.default_rng(3).random((20, 30)) < 0.1
    starts = np.concatenate([[0], np.cumsum(matrix.sum(1))])
    code = {"matrix_row_start": starts, "matrix_columns": np.nonzero(matrix)[1]}
    bits = np.array([17, 2, 29, 0])
    part = matrix[:, bits]
    np.testing.assert_array_equal(incidence(code, bits), part[part.any(1)])


def test_reports_draw_the_sets_and_name_doubtful_points(archives):
    with Archive(archives["floor"]) as floor, Archive(archives["trapping"]) as trapping:
        page, sets = report.report([floor]), report.report([trapping])
    assert re.findall(r"--kind (\w+)", page) == ["rates", "events", "subgraphs"]
    assert "not converged or carry a warning: 1." in page
    assert re.findall(r"--kind (\w+)", sets) == ["subgraphs"]
    assert "girth" in sets
