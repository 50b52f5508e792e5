"""The study floor, against closed forms and plain simulation. tests/long/floors.py goes further."""

from math import sqrt

import pytest
from support import floors
from support.runs import assert_same_results, is_complete

UNCODED = "study: floor\ncode: {type: uncoded, k: 20}\n"
SHORT = [2, 3, 3, 4]
# Few iterations and a short graph keep these runs to a second or two.
SMALL_LDPC = """
study: floor
code: {type: ldpc, n: 40, dv: 3, dc: 6, construction: peg}
decoder: {algorithm: min-sum, max_iterations: 5}
channel: {ebn0_db: 7.5}
"""


def trusted(row):
    return row["converged"] == "1" and row["warning"] == ""


def test_uncoded_rates_are_the_closed_form_down_to_1e_30(basin):
    sigmas = [0.5, 0.2, 0.085]
    archive = basin.run(UNCODED + f"channel: {{sigma: {sigmas}}}")
    rows = basin.table(archive, "floor")
    assert [row["method"] for row in rows] == ["plain", "importance", "importance"]
    assert float(rows[2]["fer"]) < 1e-30
    for sigma, row in zip(sigmas, rows):
        assert trusted(row)
        assert floors.agrees(row, floors.any_of([floors.tail(1 / sigma)] * 20))
        assert floors.agrees(row, floors.tail(1 / sigma), "ber")
    event = basin.table(archive, "events")[-1]
    assert (event["input_weight"], event["codeword_weight"], event["count"]) == ("1", "1", "20")
    assert float(event["distance"]) == pytest.approx(1 / 0.085, abs=0.4)  # the bisection's step


def test_repetition_codes_are_explained_by_their_shortest(basin):
    lengths = [3, 3, 4, 4, 4, 6]
    job = "study: floor\n" + floors.repetition_code(basin.folder, lengths)
    archive = basin.run(job + "channel: {sigma: 0.15}")
    [row] = basin.table(archive, "floor")
    assert trusted(row) and floors.agrees(row, floors.repetition_fer(0.15, lengths))
    event = basin.table(archive, "events")[0]
    assert (event["a"], event["b"], event["count"]) == ("3", "0", "2")
    bits = [int(bit["bit"]) for bit in basin.table(archive, "event_bits") if bit["event"] == "0"]
    assert bits in ([0, 1, 2], [3, 4, 5])


def rayleigh_fails(length, sigma):
    """Maximal-ratio combining of `length` branches (Proakis, Digital Communications)."""
    snr = 1 / (2 * sigma**2)
    mean = sqrt(snr / (1 + snr))
    terms = (floors.comb(length - 1 + i, i) * ((1 + mean) / 2) ** i for i in range(length))
    return ((1 - mean) / 2) ** length * sum(terms)


@pytest.mark.parametrize("source", ["random", "zeros"])
@pytest.mark.parametrize(
    "channel, fails",
    [
        ("{type: bsc, p: 1e-6}", lambda length: floors.majority_fails(length, 1e-6)),
        ("{type: bec, p: 1e-4}", lambda length: 1e-4**length / 2),
        ("{type: rayleigh, sigma: 0.01}", lambda length: rayleigh_fails(length, 0.01)),
    ],
    ids=["bsc", "bec", "rayleigh"],
)
def test_other_channels_match_their_closed_forms(basin, channel, fails, source):
    lengths = [3, 4, 4, 5]
    job = f"study: floor\nsource: {source}\nchannel: {channel}\n"
    [row] = basin.table(basin.run(job + floors.repetition_code(basin.folder, lengths)), "floor")
    assert trusted(row) and floors.agrees(row, floors.any_of(map(fails, lengths)))


def test_it_agrees_with_plain_simulation_of_the_same_job(basin):
    job = SMALL_LDPC + "frames: {count: 1e8, errors: 50}"
    [sampled] = basin.table(basin.run(job), "floor")
    [plain] = basin.table(basin.run(job.replace("study: floor", "study: frames")), "rates")
    assert sampled["method"] == "importance"
    assert floors.overlap(sampled, plain) and floors.overlap(sampled, plain, "ber")


def test_ranks_instruction_sets_and_extension_give_the_same_bits(basin):
    tight = ["--set", "floor.precision=0.12"]
    alone = basin.run(SMALL_LDPC, "--threads", 1, *tight)
    job = basin.job(SMALL_LDPC)
    basin("run", job, "-o", "shared.h5", "--isa", "portable", "--set", "floor.decodes=5e4")
    [early] = basin.table("shared.h5", "floor")
    assert early["converged"] == "0" and "the budget ended first" in early["warning"]
    basin("run", job, "-o", "shared.h5", "--threads", 1, *tight, ranks=2)
    assert_same_results(basin.folder / "shared.h5", alone)
    [row] = basin.table(alone, "floor")
    assert trusted(row) and float(row["fer_high"]) <= 1.12 * float(row["fer"])
    assert "recomputed" in basin("verify", alone).stdout


def test_plain_frames_go_on_to_the_end_of_the_budget(basin):
    job = UNCODED + "channel: {sigma: 0.4}\nfloor: {precision: 0.001, decodes: 4e5}"
    [row] = basin.table(basin.run(job), "floor")
    assert row["method"] == "plain" and int(row["decodes"]) >= 4e5
    assert "the budget ended first" in row["warning"]


def test_shards_and_pooled_seeds_share_the_work(basin):
    job = UNCODED + "channel: {sigma: [0.2, 0.15]}\n"
    whole = basin.run(job)
    basin("merge", "-o", "joined.h5", *(basin.run(job, "--shard", f"{i}/2") for i in range(2)))
    assert is_complete(basin.folder / "joined.h5")
    assert_same_results(basin.folder / "joined.h5", whole)

    other = basin.run(job + "seed: 2")
    basin("merge", "-o", "pooled.h5", whole, other)
    first, second, pooled = (basin.table(a, "floor")[1] for a in (whole, other, "pooled.h5"))
    assert int(pooled["decodes"]) == int(first["decodes"]) + int(second["decodes"])
    assert float(pooled["fer"]) == pytest.approx((float(first["fer"]) + float(second["fer"])) / 2)
    assert float(basin.table("pooled.h5", "events")[1]["share"]) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "channel, words",
    [
        ("{sigma: 0.2, normalize: true}", "independent draws"),
        ("{type: bsc, p: 0}", "needs p from"),
        ("{type: file, path: frames.txt, sigma: 1}", "cannot use a recording"),
    ],
)
def test_what_it_cannot_sample_is_refused_by_name(basin, channel, words):
    (basin.folder / "frames.txt").write_text("0.5 -1.5 " * 10)
    assert words in basin("check", basin.job(UNCODED + f"channel: {channel}"), status=2).stderr


def test_an_event_is_replayed_and_its_orbit_classified(basin):
    job = "study: floor\n" + floors.repetition_code(basin.folder, SHORT)
    archive = basin.run(job + "channel: {sigma: 0.2}")
    event = ["replay", archive, "--point", 0, "--event", 0]
    assert basin.rows(*event)[-1]["bit_errors"] == "1"
    wrong = basin.rows(*event, "--table", "bits")
    assert [row["index"] for row in wrong if row["kind"] == "code"] == ["0", "1"]
    [orbit] = basin.rows(*event, "--table", "orbit", "--set", "orbits.iterations=50")
    assert (orbit["attractor"], orbit["bit_errors"]) == ("unequivocal-fixed-point", "1")
    assert "no event 9" in basin(*event[:-1], 9, status=2).stderr


def test_uncoded_qam_matches_its_closed_form(basin):
    """A level on an axis of 16-QAM has 1.5 neighbours on average."""
    job = UNCODED + "modulation: qam16\nchannel: {sigma: 0.04}"
    [row] = basin.table(basin.run(job), "floor")
    axis_fails = 1.5 * floors.tail(1 / sqrt(10) / 0.04)
    assert trusted(row) and floors.agrees(row, floors.any_of([axis_fails] * 10))
