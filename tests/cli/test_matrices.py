"""Matrix files as users bring them, and `basin export`."""

import json
import math

import pytest

HAMMING = (
    "7 3/3 4/2 2 2 3 1 1 1/4 4 4/1 2 0/1 3 0/2 3 0/1 2 3/1 0 0/2 0 0/3 0 0/1 2 4 5/1 3 4 6/2 3 4 7/"
).replace("/", "\n")
HAMMING_ROWS = ["1101100", "1011010", "0111001"]
QC = "4 2 3\n\n0 1 -1 0\n2 -1 0 1\n"
QC_ROWS = [
    *["100010000100", "010001000010", "001100000001"],
    *["001000100010", "100000010001", "010000001100"],
]


def alist(rows):
    """The padded alist of a matrix given as strings of 0 and 1."""
    by_row = [[j + 1 for j, one in enumerate(row) if one == "1"] for row in rows]
    by_column = [
        [i + 1 for i, row in enumerate(rows) if row[j] == "1"] for j in range(len(rows[0]))
    ]
    sides = (by_column, by_row)
    widths = [max(map(len, side)) for side in sides]
    lines = [[len(side) for side in sides], widths, *([len(x) for x in side] for side in sides)]
    for side, width in zip(sides, widths):
        lines += [x + [0] * (width - len(x)) for x in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


def job_text(basin, matrix, name="h.alist", code="", rest="channel: {ebn0_db: 3}"):
    (basin.folder / name).write_bytes(matrix if isinstance(matrix, bytes) else matrix.encode())
    return f"code: {{type: ldpc, matrix: {name}{code}}}\n{rest}\n"


def job(basin, *arguments, **options):
    return basin.job(job_text(basin, *arguments, **options))


def system(basin, path):
    return json.loads(basin("check", path, "--format", "json").stdout)["systems"][0]


@pytest.mark.parametrize(
    "text",
    [
        HAMMING,
        HAMMING.replace(" 0", ""),
        "# Hamming\n" + HAMMING.replace("\n", " # a remark\n# 1 2 3\n\n"),
        HAMMING.replace(" ", "\t"),
        HAMMING.replace("\n", "\r\n"),
        HAMMING.rstrip(),
        HAMMING.replace("\n", " "),
        HAMMING.replace(" ", ","),
        HAMMING.replace("1 2 4 5", "5 4 1.0 2e0"),
        HAMMING.encode("utf-8-sig"),
        HAMMING.encode("utf-16"),
    ],
    ids=range(11),
)
def test_spellings_give_the_same_code(basin, text):
    assert basin("export", job(basin, text)).stdout == HAMMING


def test_a_dependent_row_changes_neither_k_nor_the_noise(basin):
    text = alist([*HAMMING_ROWS, "0110110"])
    found = system(basin, job(basin, text))
    assert (found["n"], found["k"]) == (7, 4)

    def bit_errors(channel):
        archive = basin.run(job_text(basin, text, rest=f"{channel}\nframes: {{count: 4000}}"))
        return int(basin.table(archive, "rates")[0]["bit_errors"])

    sigma = math.sqrt(1 / (2 * 4 / 7))
    assert bit_errors("channel: {ebn0_db: 0}") == bit_errors(f"channel: {{sigma: {sigma}}}") > 0


def gf64_product(a, b):
    product = 0
    for bit in reversed(range(6)):
        product = product << 1 ^ (0b1000011 if product & 32 else 0) ^ (a if b >> bit & 1 else 0)
    return product


def test_a_reed_solomon_array_of_384_rows_has_its_rank(basin):
    """The construction of the 10GBASE-T matrix: 6 by 32 permutations of size 64."""
    rows = [
        sum(1 << 64 * j + (x ^ gf64_product(slope, j)) for j in range(32))
        for slope in (0, 1, 2, 4, 8, 16)
        for x in range(64)
    ]
    basis = []
    for row in rows:
        for known in basis:
            row = min(row, row ^ known)
        basis += [row] if row else []
    assert len(basis) < 384
    found = system(basin, job(basin, alist([f"{row:02048b}" for row in rows])))
    assert found["k"] == 2048 - len(basis)


def test_singular_last_columns_still_encode_and_decode(basin):
    text = alist(["1001101", "0101011", "0010110"])
    rest = "channel: {ebn0_db: 14}\nframes: {count: 500}\ndecoder: {max_iterations: 9}"
    assert "found by elimination" in basin("check", job(basin, text)).stdout
    rates = basin.table(basin.run(job_text(basin, text, rest=rest)), "rates")[0]
    assert (int(rates["bit_errors"]), float(rates["mean_iterations"])) == (0, 1)


def test_a_transposed_file_asks_for_the_key_that_reads_it(basin):
    text = alist(["".join(column) for column in zip(*HAMMING_ROWS)])
    assert "code.transpose" in basin("check", job(basin, text), status=2).stderr
    assert basin("export", job(basin, text, code=", transpose: true")).stdout == HAMMING
    assert "rank 3" in basin("check", job(basin, text, code=", transpose: false"), status=2).stderr
    assert (
        "leave out" in basin("check", job(basin, HAMMING, code=", transpose: on"), status=2).stderr
    )


def test_more_checks_than_bits_are_taken_when_confirmed(basin):
    text = alist(HAMMING_ROWS * 3)
    assert system(basin, job(basin, text, code=", transpose: false"))["k"] == 4


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (HAMMING[: HAMMING.index("1 3 4 6")], 12, "ends too early"),
        (with_line(HAMMING, 13, "1 3 4 8"), 13, "column index from 1 to 7, not '8'"),
        (with_line(HAMMING, 6, "1 4 0"), 6, "row index from 1 to 3, not '4'"),
        (with_line(HAMMING, 12, "1 2 2 5"), 12, "row 1 lists column 2 twice"),
        (with_line(HAMMING, 14, "1 3 4 7"), 6, "on line 14, lacks the column"),
        (with_line(HAMMING, 5, "1 2 3"), 5, "column 1 should list 2 rows"),
        (with_line(HAMMING, 4, "4 4 3"), 4, "weights disagree"),
        (with_line(HAMMING, 3, "2 2 2 3 1 1 1 1"), 3, "exactly 7 column weights"),
        (with_line(HAMMING, 7, "2 x 0"), 7, "not 'x'"),
        (HAMMING + "1 2\n", 15, "end of the file"),
        ("2 1\n1 1\n0 0\n0\n", 4, "no ones"),
        ("99999999 3\n", 1, "to 16777216"),
        (with_line(QC, 3, "0 3 -1 0"), 3, "shift from -1 to 2"),
        (with_line(QC, 4, "2 -1 0"), 4, "expected 4 shifts"),
        (QC[: QC.index("2 -1")], 3, "ends too early"),
        (QC + "1 1 2 1\n", 5, "puncturing flag"),
        (QC + "0 0 0 0\n", 5, "every column is punctured"),
        ("4 2 9999999\n", 1, "lifting size from 1 to 4194304"),
    ],
    ids=range(18),
)
def test_faults_name_file_and_line(basin, text, line, cause):
    message = basin("check", job(basin, text, name="h.txt"), status=2).stderr
    assert f"h.txt:{line}: " in message
    assert cause in message


@pytest.mark.parametrize("name", ["h.qc", "h.txt"])
def test_a_qc_file_is_lifted(basin, name):
    assert basin("export", job(basin, QC, name=name)).stdout == alist(QC_ROWS)


def test_punctured_block_columns_are_not_sent(basin):
    text = QC + "\n0 1 1 1\n"
    found = system(basin, job(basin, text, name="h.qc"))
    assert (found["n"], found["k"], found["rate"]) == (9, 6, 6 / 9)
    rest = "channel: {ebn0_db: 15}\nframes: {count: 500}"
    archive = basin.run(job_text(basin, text, name="h.qc", rest=rest))
    assert basin.table(archive, "rates")[0]["bit_errors"] == "0"
    assert "3 columns" in basin("export", archive).stderr


def test_keys_of_random_codes_are_refused_beside_a_matrix(basin):
    message = basin("check", job(basin, HAMMING, code=", dv: 3"), status=2).stderr
    assert "code.dv" in message


RUN = "channel: {ebn0_db: 1}\nframes: {count: 64, capture: all}\n"


@pytest.mark.parametrize(
    ("drawn", "read_back"),
    [
        ("type: ldpc, n: 96, dv: 3, dc: 6", "type: ldpc, matrix: out.txt"),
        ("type: ira, k: 50, a: 3, q: 3", "type: ldpc, matrix: out.txt"),
        (
            "type: turbo, k: 40, feedback: 7, forward: 5, interleaver: random",
            "type: turbo, k: 40, feedback: 7, forward: 5, interleaver: {type: file, path: out.txt}",
        ),
    ],
)
def test_an_exported_code_runs_as_the_original(basin, drawn, read_back):
    original = basin.run(f"code: {{{drawn}}}\n{RUN}")
    basin("export", original, "-o", "out.txt")
    copy = basin.run(f"code: {{{read_back}}}\n{RUN}")
    assert basin.table(copy, "frames") == basin.table(original, "frames")


def test_export_picks_among_swept_codes(basin):
    path = basin.job(f"code: {{type: ldpc, dv: 3, dc: 6}}\nsweep: {{code.n: [12, 24]}}\n{RUN}")
    assert "--point" in basin("export", path, status=2).stderr
    assert basin("export", path, "--point", 1).stdout.startswith("24 12\n")


def test_export_overwrites_neither_job_nor_archive(basin):
    text = job_text(basin, HAMMING, rest=RUN)
    path, archive = basin.job(text), basin.run(text)
    for precious in (path, archive):
        before = precious.read_bytes()
        assert "not overwritten" in basin("export", path, "-o", precious, status=2).stderr
        assert precious.read_bytes() == before


def test_export_refuses_a_code_without_matrix_or_permutation(basin):
    path = basin.job(f"code: {{type: uncoded, k: 8}}\n{RUN}")
    assert "uncoded" in basin("export", path, "-o", "out.txt", status=2).stderr
    assert not (basin.folder / "out.txt").exists()


def test_an_ira_job_may_name_its_random_interleaver(basin):
    job = basin.job("code: {type: ira, k: 12, a: 3, q: 3}\nchannel: {ebn0_db: 1}")
    named = basin("check", job, "--set", "code.interleaver=random")
    assert "type: random" in named.stdout
    refused = basin("check", job, "--set", "code.interleaver=qpp", status=2)
    assert "expected random, not 'qpp'" in refused.stderr
