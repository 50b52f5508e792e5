"""Finding archives by their codes, channels and results."""

import json
import shutil
import signal

import pytest
from support.runs import Run

JOBS = {
    "ldpc": """
code: {type: ldpc, n: 96, dv: 3, dc: 6}
channel: {type: rayleigh, ebn0_db: [2, 6, 40]}
decoder: {algorithm: min-sum}
frames: {count: 200}
""",
    "sweep": """
code: {type: uncoded}
channel: {k_factor: 3, esn0_db: [-1, 4]}
frames: {count: 200}
sweep: {code.k: [8, 64], channel.type: [awgn, rician]}
""",
    "ensemble": "{study: density, code: {type: ldpc, dv: 3, dc: 6}, channel: {type: bec, p: 0.4}}",
}


@pytest.fixture
def group(basin):
    for name, job in JOBS.items():
        basin("run", basin.job(job), "-o", f"{name}.h5", "--threads", 1, "--quiet")
    shutil.copy(basin.root / "tests" / "archives" / "format-1.h5", basin.folder / "released.h5")
    return basin


def listed(basin, *filters):
    rows = json.loads(basin("list", ".", *filters, "--format", "json").stdout)
    return {row["file"].removesuffix(".h5"): row for row in rows}


def lowest_fer(basin, archive, **conditions):
    rows = [row for row in basin.table(archive, "rates") if conditions.items() <= row.items()]
    return min(float(row["fer"]) for row in rows if float(row["fer"]) > 0)


def test_rows_describe_the_systems(group):
    rows = listed(group)
    for name in ("ldpc", "released"):
        job = f"{name}.h5"
        assert rows[name]["lowest_fer"] == lowest_fer(group, job)
        assert rows[name]["rate"] == rows[name]["k"] / rows[name]["n"]
    expected = {
        "ldpc": {"n": 96, "decoder": "min-sum", "channel": "rayleigh", "snr_max": 40},
        "released": {"k": 16, "n": 60, "modulation": "bpsk", "snr_min": 0, "unit": "ebn0_db"},
        "sweep": {"k": 8, "k_max": 64, "rate": 1, "channel": "awgn, rician", "unit": "esn0_db"},
        "ensemble": {"k": None, "channel": "bec", "unit": "p", "lowest_fer": None},
    }
    for name, facts in expected.items():
        assert {key: rows[name][key] for key in facts} == facts
    assert "8 to 64" in group("list", ".").stdout

    part = listed(group, "--k", 64, "--channel", "rician")["sweep"]
    assert (part["k"], part["channel"]) == (64, "rician")
    system = {"code.k": "64", "channel.type": "rician"}
    assert part["lowest_fer"] == lowest_fer(group, "sweep.h5", **system)


def test_one_point_must_meet_all_filters(group):
    reached = lowest_fer(group, "sweep.h5")  # at k = 8
    for filters, names in {
        "--rate 1/2 --k 40:60 --channel rayleigh": ["ldpc"],
        "--rate 0.505": ["ldpc"],
        "--rate :0.4": ["released"],
        "--n 64:": ["ldpc", "sweep"],
        "--decoder MIN_SUM": ["ldpc"],
        "--modulation qam*": [],
        "--snr -2:0": ["released", "sweep"],
        "--snr 0.3:0.5": [],  # p is no SNR
        "--snr 40 --fer 1": [],  # no error was seen there
        f"--code uncoded --fer {reached}": ["sweep"],
        f"--code uncoded --fer {reached} --k 64": [],
    }.items():
        assert sorted(listed(group, *filters.split())) == names, filters


@pytest.mark.parametrize("bad", ["--k=9:1", "--k=900-1100", "--rate=half", "--snr=1:2:3", "--fer="])
def test_a_bad_range_is_refused(basin, bad):
    assert bad.split("=")[0] in basin("list", ".", bad, status=2).stderr


def test_the_sealed_work_of_a_killed_run_counts(basin):
    job = basin.job("{code: {type: uncoded, k: 64}, channel: {ebn0_db: 4}, frames: {count: 1e14}}")
    with Run(basin, job, "out.h5", "--checkpoint", 0.05) as run:
        run.await_sealed_work()
        run.signal(0, signal.SIGKILL)
        run.wait()
    assert listed(basin)["out"]["lowest_fer"] == lowest_fer(basin, "out.h5")
