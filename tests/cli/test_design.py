"""Density evolution, designs and EXIT charts through the program: archives, ranks, the loop."""

import pytest

DESIGN = """
study: design
code: {type: ira, k: 4000}
channel: {type: bec}
design: {rate: 1/2, a: [3, 5, 40], method: [2, 4], max_degree: 20, samples: 50}
density: {max_iterations: 2000}
"""

LDPC_DESIGN = """
study: design
code: {type: ldpc, n: 8000}
channel: {type: bec}
design: {rate: 1/2, method: 2, max_degree: 12, samples: 50, max_lambda2: 0.25}
density: {max_iterations: 2000}
"""

DENSITY = """
study: density
code: {type: ldpc, dv: 3, dc: 6}
channel: {sigma: [0.85, 0.9]}
density: {method: [exact, 1, 3], bins: 64}
"""

EXIT = """
study: exit
code: {type: turbo, k: 128, encoders: [{feedback: 7, forward: 5}]}
channel: {ebn0_db: [0, 1]}
decoder: {max_iterations: 3}
exit: {ia: [0, 0.5], bits: 8192, histograms: 2}
"""


@pytest.mark.parametrize("text", [DESIGN, LDPC_DESIGN], ids=["ira", "ldpc"])
def test_a_design_appended_to_a_job_decodes_below_its_threshold_and_not_above(basin, text):
    design = basin.run(text)
    designed = [row for row in basin.table(design, "threshold") if row["status"] == "designed"]
    threshold = max(float(row["p"]) for row in designed)
    job = f"channel: {{type: bec, p: [{threshold - 0.06}, {threshold + 0.04}]}}\n"
    job += "decoder: {max_iterations: 100}\nframes: {count: 16}\n"
    below, above = basin.table(basin.run(job + basin("show", design, "code").stdout), "rates")
    assert float(below["ber"]) < 0.002
    assert float(above["ber"]) > 0.1


@pytest.mark.parametrize(
    ("job", "tables"),
    [
        (DESIGN, ["threshold", "distributions", "design"]),
        (DENSITY, ["outcome", "evolution", "map", "fixed_points"]),
        (EXIT, ["exit", "threshold", "trajectory", "histogram"]),
    ],
    ids=["design", "density", "exit"],
)
def test_ranks_and_threads_change_nothing(basin, job, tables):
    alone = basin.run(job, "--threads", 1)
    spread = basin.run(job, "--threads", 2, ranks=2)
    for table in tables:
        rows = basin.table(alone, table)
        assert rows
        assert basin.table(spread, table) == rows


def test_more_bits_extend_a_chart_and_its_threshold(basin):
    whole = basin.run(EXIT, "--threads", 1)
    job = basin.job(EXIT)
    for bits in (2048, 8192):
        basin("run", job, "-o", "grown.h5", "--threads", 1, "--set", f"exit.bits={bits}")
    for table in ("exit", "threshold"):
        assert basin.table("grown.h5", table) == basin.table(whole, table)


def test_a_long_search_stops_at_the_time_limit(basin):
    job = basin.job(
        "{study: density, code: {type: ira, a: 4}, density: {bins: 2048},"
        " sweep: {code.q: {from: 3, to: 30, step: 1}}}"
    )
    basin("run", job, "--threads", 1, "--time-limit", "00:00:01", status=75)


def test_an_infeasible_design_is_refused_before_anything_is_written(basin):
    job = basin.job("{study: design, code: {type: ira, a: 40}, channel: {sigma: 1}}")
    assert "the design is infeasible" in basin("run", job, "-o", "d.h5", status=2).stderr
    assert [path.name for path in basin.folder.iterdir()] == [job.name]


def test_a_qc_file_stands_for_its_degrees_unless_the_job_or_its_puncturing_says_otherwise(basin):
    def threshold(matrix, more=""):
        (basin.folder / "code.qc").write_text(matrix)
        job = "study: density\ncode: {type: ldpc, matrix: code.qc}\nchannel: {type: bec}\n" + more
        return float(basin.table(basin.run(job, "--threads", 1), "threshold")[0]["p"])

    # Repeat-accumulate with q = 3 and a = 3.
    matrix = "6 3 7\n0 1 2 0 -1 1\n0 2 4 0 0 -1\n0 3 6 -1 0 0\n"
    assert threshold(matrix, "density: {ensemble: protograph}") == pytest.approx(0.4448, abs=1e-4)
    assert threshold(matrix) != pytest.approx(0.4448, abs=1e-3)
    # The same with a = 1, and the information bits punctured.
    matrix = "4 3 7\n0 0 -1 1\n0 0 0 -1\n0 -1 0 0\n0 1 1 1\n"
    assert threshold(matrix) == pytest.approx(0.6174, abs=1e-4)
