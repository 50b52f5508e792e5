"""All-zero words give the error rates of random messages, or are refused."""

import math

import pytest

NONSYSTEMATIC = "{type: turbo, k: 64, encoders: [{feedback: 7, forward: 5, systematic: false}]}"
TURBO = "{type: turbo, k: 64, feedback: 13, forward: 15}"
LDPC = "{type: ldpc, n: 48, dv: 3, dc: 6}"
PRODUCT = "{type: product, rows: [8, 4]}"


def rates(basin, job):
    return basin.table(basin.run(job, "--threads", 1), "rates")


def standard_error(row, rate):
    return (float(row[rate + "_high"]) - float(row[rate + "_low"])) / 3.92


@pytest.mark.parametrize(
    ("code", "channel", "decoder"),
    [
        (NONSYSTEMATIC, "ebn0_db: -30", ""),
        (NONSYSTEMATIC, "type: bec, p: 1", ""),
        (NONSYSTEMATIC, "type: bec, p: 0.5", "algorithm: max-log"),
        ("{type: serial, k: 32}", "ebn0_db: -30", ""),
        ("{type: wimax, k: 48}", "type: bsc, p: 0.15", "algorithm: max-log"),
        ("{type: ira, k: 32, q: 3, systematic: false}", "type: bec, p: 0.5", ""),
        (TURBO, "type: bsc, p: 0.15", "algorithm: max-log"),
        (TURBO, "ebn0_db: 0", "algorithm: max-log, llr_scale: 1e6"),
        (TURBO, "ebn0_db: -150", ""),
        (LDPC, "type: bsc, p: 0.06", "algorithm: min-sum"),
        (LDPC, "type: bec, p: 0.35", "algorithm: min-sum"),
        (PRODUCT, "type: bsc, p: 0.15", ""),
        (PRODUCT, "type: bec, p: 0.65", ""),
        ("{type: uncoded, k: 4}", "type: bec, p: 0.3", ""),
    ],
)
def test_zeros_agree_with_random_messages(basin, code, channel, decoder):
    zeros, random = rates(
        basin,
        f"code: {code}\nchannel: {{{channel}}}\ndecoder: {{max_iterations: 4, {decoder}}}\n"
        "frames: {count: 3000, capture: none}\nsweep: {source: [zeros, random]}",
    )
    for rate in ("ber", "fer"):
        spread = math.hypot(standard_error(zeros, rate), standard_error(random, rate))
        assert float(zeros[rate]) == pytest.approx(float(random[rate]), abs=4 * spread)


def test_recorded_ties_are_right_half_of_the_time(basin):
    (basin.folder / "llrs.txt").write_text("0 1.5 -0.0 -2\n" * 1000)
    job = "code: {type: uncoded, k: 4}\nchannel: {type: file, path: llrs.txt, content: llrs}"
    (row,) = rates(basin, job)
    assert int(row["bit_errors"]) == pytest.approx(1000 + 2000 / 2, abs=4 * math.sqrt(2000 / 4))


@pytest.mark.parametrize("code", ["{type: ccm, k: 64, maps: bsm}", "{type: ttcm, k: 64}"])
@pytest.mark.parametrize("command", ["check", "run"])
def test_nonlinear_codes_refuse_zeros(basin, code, command):
    job = f"source: zeros\ncode: {code}\nchannel: {{ebn0_db: 1}}"
    assert "not linear" in basin(command, basin.job(job), status=2).stderr
