"""The wrong bits and the channel values of a replayed frame."""

import pytest

TURBO = "{type: turbo, k: 64, feedback: 13, forward: 15}"


def replay(basin, archive, frame, table):
    return basin.rows("replay", archive, "--point", 0, "--frame", frame, "--table", table)


def of_kind(rows, kind):
    return [row for row in rows if row["kind"] == kind]


@pytest.mark.parametrize(
    "job",
    [
        f"code: {TURBO}\nchannel: {{ebn0_db: 0}}",
        f"code: {TURBO}\nchannel: {{type: bsc, p: 0.2}}\nsource: zeros",
        "code: {type: ldpc, n: 96, dv: 3, dc: 6, crc: crc6}\nchannel: {sigma: 1}\nmodulation: pam4",
        "code: {type: ira, k: 40, q: 3, systematic: false}\nchannel: {ebn0_db: 0}\nsource: zeros",
        "code: {type: product, rows: [16, 11]}\nchannel: {sigma: 1}\ndecoder: {precision: double}",
        "code: {type: ttcm, k: 64}\nchannel: {type: rayleigh, ebn0_db: 0}",
    ],
)
def test_the_bits_are_those_that_the_run_counted(basin, job):
    archive = basin.run(job + "\nframes: {count: 16}", "--threads", 1)
    pattern = basin.table(archive, "patterns")[0]
    bits = replay(basin, archive, pattern["frame"], "bits")
    received = {row["index"]: row for row in replay(basin, archive, pattern["frame"], "received")}
    wrong = of_kind(bits, "information")
    assert len(wrong) == float(pattern["input_weight"])
    assert all(float(row["posterior"]) * (1 - 2 * int(row["sent"])) <= 0 for row in wrong)
    code_bits = of_kind(bits, "code")
    if pattern.get("a"):
        assert len(code_bits) == float(pattern["a"])
        assert len(of_kind(bits, "check")) == float(pattern["b"])
    else:
        symbols = {received[row["index"]]["symbol"] for row in code_bits}
        assert len(symbols) == float(pattern["codeword_weight"])
    for row in code_bits:
        arrived = received.get(row["index"], {"sent": row["sent"], "llr": "0"})
        assert (row["sent"], row["llr"]) == (arrived["sent"], arrived["llr"])
    if "zeros" in job:
        assert {row["sent"] for row in [*bits, *received.values()]} == {"0"}


def test_the_failed_checks_are_those_of_the_exported_matrix(basin):
    job = "code: {type: ldpc, n: 96, dv: 3, dc: 6}\nchannel: {ebn0_db: 0}\nframes: {count: 16}"
    archive = basin.run(job, "--threads", 1)
    bits = replay(basin, archive, basin.table(archive, "patterns")[0]["frame"], "bits")
    columns = basin("export", archive).stdout.splitlines()[4:100]
    failed = set()
    for row in of_kind(bits, "code"):
        failed ^= {int(check) - 1 for check in columns[int(row["index"])].split()}
    assert failed
    assert failed == {int(row["index"]) for row in of_kind(bits, "check")}


def test_uncoded_errors_are_the_outputs_of_the_wrong_sign(basin):
    job = "code: {type: uncoded, k: 200}\nchannel: {sigma: 0.8}\nframes: {count: 1}"
    archive = basin.run(job, "--threads", 1)
    received = replay(basin, archive, 0, "received")
    for row in received:
        assert float(row["llr"]) == pytest.approx(2 * float(row["in_phase"]) / 0.64)
    flipped = [row for row in received if (float(row["in_phase"]) < 0) != int(row["sent"])]
    wrong = of_kind(replay(basin, archive, 0, "bits"), "information")
    assert len(wrong) == int(basin.table(archive, "rates")[0]["bit_errors"]) > 0
    assert [(r["index"], r["posterior"]) for r in wrong] == [
        (r["index"], r["llr"]) for r in flipped
    ]
