"""Polar codes as a user meets them: known answers, constructions, and the studies."""

import math

import pytest
from support import floors
from support.paths import ROOT

VECTORS = [
    line.split()
    for line in (ROOT / "tests/vectors/nr_polar.txt").read_text().splitlines()
    if not line.startswith("#")
]
ORDER = [0, 1, 2, 4, 3, 5, 6, 7]
BP = "code: {type: polar, k: 32, n: 64}\ndecoder: {algorithm: bp}\n"


def bits_of(digits, count):
    return f"{int(digits, 16):0{4 * len(digits)}b}"[: int(count)]


def used_positions(basin, k, keys):
    """The ones of u for a message of ones, found by encoding the word again."""
    job = basin.job(f"code: {{type: polar, k: {k}, {keys}}}")
    u = [int(bit) for bit in basin("encode", job, input="1" * k).stdout.strip()]
    for half in (2**level for level in range(len(u).bit_length() - 1)):
        u = [bit if j & half else bit ^ u[j + half] for j, bit in enumerate(u)]
    return [i for i, bit in enumerate(u) if bit]


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: "-".join(vector[:2]))
def test_the_uplink_chain_gives_the_known_answer(basin, vector):
    k, n, length, message, sent = vector
    job = basin.job(f"code: {{type: polar, standard: nr, k: {k}, n: {n}}}\nchannel: {{sigma: 1}}")
    assert basin("encode", job, input=bits_of(message, k)).stdout.strip() == bits_of(sent, n)
    assert f"length {length}," in basin("check", job).stdout


def phi(mean):
    if mean < 0.867861:
        return math.exp(0.0564 * mean**2 - 0.4856 * mean)
    return math.exp(0.0218 - 0.4527 * mean**0.86)


def mean_after_check(mean):
    """By bisection, so without the inverse of phi."""
    wanted, low, high = phi(mean) * (2 - phi(mean)), 0, mean
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if phi(middle) > wanted else (low, middle)
    return low


@pytest.mark.parametrize(("k", "n", "ebn0_db"), [(1056, 2048, 1.5), (40, 256, 0), (400, 512, 4)])
def test_the_gaussian_approximation_picks_the_largest_means(basin, k, n, ebn0_db):
    means = [4 * k / n * 10 ** (ebn0_db / 10)]
    while len(means) < n:
        means = [half for mean in means for half in (mean_after_check(mean), 2 * mean)]
    best = sorted(sorted(range(n), key=means.__getitem__)[-k:])
    assert used_positions(basin, k, f"n: {n}, construction: {{design_ebn0_db: {ebn0_db}}}") == best


@pytest.mark.parametrize(
    "order",
    [ORDER, ORDER[::-1], [i + 1 for i in ORDER], [0, 1, 8, 2, 4, 9, 3, 5, 6, 7, 10]],
    ids=["ascending", "descending", "from-1", "longer"],
)
def test_a_file_ranks_the_positions(basin, order):
    (basin.folder / "order.txt").write_text("# by reliability\n" + ", ".join(map(str, order)))
    assert used_positions(basin, 4, "n: 8, construction: order.txt") == [3, 5, 6, 7]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1 2 4", "lacks position 3"),
        ("", "lacks position 1"),
        ("0 1 2 4\n3 5 5 7", "order.txt:2: position 5 is listed twice"),
        ("0 1 2 x", "order.txt:1"),
    ],
)
def test_a_bad_file_is_named(basin, text, words):
    (basin.folder / "order.txt").write_text(text)
    job = basin.job("code: {type: polar, k: 4, n: 8, construction: order.txt}\nchannel: {sigma: 1}")
    assert words in basin("check", job, status=2).stderr


def test_an_archive_holds_the_file(basin):
    path = basin.folder / "order.txt"
    path.write_text(" ".join(map(str, ORDER)))
    archive = basin.run(
        "code: {type: polar, k: 4, n: 8, construction: order.txt}\nchannel: {sigma: 1}\n"
        "frames: {count: 100}"
    )
    path.unlink()
    basin("verify", archive)


@pytest.mark.parametrize("channel", ["ebn0_db: 1", "type: bsc, p: 0.08", "type: bec, p: 0.45"])
@pytest.mark.parametrize("code", ["n: 32", "n: 32, systematic: true", "n: 44, standard: nr"])
def test_zeros_agree_with_random_messages(basin, code, channel):
    archive = basin.run(
        f"code: {{type: polar, k: 16, {code}}}\nchannel: {{{channel}}}\n"
        "frames: {count: 3000, capture: none}\n"
        "sweep: {decoder: [{algorithm: sc}, {list: 4}, {algorithm: bp, max_iterations: 5}, "
        "{algorithm: bp, check_rule: min-sum, max_iterations: 5}], source: [zeros, random]}",
        "--threads=1",
    )
    rows = basin.table(archive, "rates")
    assert len(rows) == 8
    for pair in zip(rows[::2], rows[1::2]):
        for rate in ("ber", "fer"):
            widths = [float(row[rate + "_high"]) - float(row[rate + "_low"]) for row in pair]
            zeros, random = (float(row[rate]) for row in pair)
            assert zeros == pytest.approx(random, abs=math.hypot(*widths))  # four standard errors


def test_orbits_and_lifetimes_of_belief_propagation(basin):
    archive = basin.run(BP + "study: orbits\nchannel: {ebn0_db: 6}", "--threads=1")
    [orbit] = basin.table(archive, "orbits")
    assert "fixed" in orbit["attractor"] and float(orbit["lyapunov"]) < 0
    archive = basin.run(BP + "study: lifetime\nchannel: {ebn0_db: 6}", "--threads=1")
    [lifetime] = basin.table(archive, "lifetime")
    assert lifetime["censored"] == "0"


def test_a_study_of_dynamics_refuses_the_list_decoder(basin):
    job = basin.job("study: orbits\ncode: {type: polar, k: 4, n: 8}\nchannel: {sigma: 1}")
    assert "needs an iterative decoder" in basin("check", job, status=2).stderr


@pytest.mark.parametrize(
    ("code", "decoder", "words", "distance"),
    [("k: 4, n: 8", "list: 16", 14, 4), ("k: 1, n: 8", "algorithm: bp, check_rule: min-sum", 1, 8)],
)
def test_the_floor_is_that_of_the_lightest_words(basin, code, decoder, words, distance):
    archive = basin.run(
        f"study: floor\ncode: {{type: polar, {code}}}\ndecoder: {{{decoder}}}\n"
        "channel: {sigma: 0.3}",
        "--threads=1",
    )
    [row] = basin.table(archive, "floor")
    assert floors.agrees(row, words * floors.tail(math.sqrt(distance) / 0.3))
