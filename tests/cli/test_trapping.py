"""The trapping study, on Tanner's (155,64) code and on graphs without symmetry."""

from collections import Counter, defaultdict

from support.paths import ROOT
from support.runs import assert_same_results

SHIFTS = [[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]]
TANNER = f"study: trapping\ncode: {{type: ldpc, matrix: {ROOT / 'jobs/tanner-155.qc'}}}\n"
RANDOM = "study: trapping\ncode: {type: ira, k: 100, a: 3, lambda: {3: 1}}\n"


def counts(basin, archive, column="count"):
    rows = basin.table(archive, "trapping")
    return {(int(row["a"]), int(row["b"])): int(row[column]) for row in rows}


def listed_sets(basin, archive):
    sets = defaultdict(list)
    for row in basin.table(archive, "trapping_bits"):
        sets[row["set"], int(row["a"]), int(row["b"]), int(row["count"])].append(int(row["bit"]))
    return sets


def test_the_tanner_code_has_its_known_sets_and_cycles(basin):
    basin("run", ROOT / "jobs/trapping-sets.yaml", "-o", "out.h5", "--threads", 1)
    found = counts(basin, "out.h5")
    known = {(4, 4): 465, (5, 3): 155, (6, 4): 2790, (7, 3): 930, (8, 2): 465, (8, 4): 14415}
    known |= {(9, 3): 5580, (10, 2): 1395, (1, 3): 155, (2, 4): 930}
    assert {key: found[key] for key in known} == known
    assert set(found) - set(known) == {(10, 4)}
    assert counts(basin, "out.h5", "leafless")[6, 4] == 930
    cycles = [int(row["count"]) for row in basin.table("out.h5", "cycles")]
    assert cycles == [0, 0, 465, 3720, 22630]
    [graph] = basin.table("out.h5", "graph")
    assert (float(graph["girth"]), graph["circulant"], graph["complete"]) == (8, "31", "yes")

    listed = Counter()
    for (_, a, b, copies), bits in listed_sets(basin, "out.h5").items():
        met = Counter((r, (bit - SHIFTS[r][bit // 31]) % 31) for bit in bits for r in range(3))
        assert len(bits) == a and max(met.values()) <= 2 and [*met.values()].count(1) == b
        listed[a, b] += copies
    assert listed == found


def test_without_symmetry_every_shift_is_listed(basin):
    job = TANNER + "trapping: {max_a: 5, max_b: 3, list: absorbing, symmetry: false}"
    archive = basin.run(job, "--threads", 1)
    assert counts(basin, archive, "absorbing") == {(1, 3): 0, (5, 3): 155}
    assert len({tuple(bits) for bits in listed_sets(basin, archive).values()}) == 155


def test_ranks_and_shards_list_the_same_sets_up_to_the_limit(basin):
    text = RANDOM + "trapping: {max_a: 5, max_b: 2, max_listed: 300, max_cycle: 8}"
    alone = basin.run(text, "--threads", 1)
    [graph] = basin.table(alone, "graph")
    assert len(listed_sets(basin, alone)) == int(graph["listed"]) == 300
    assert int(graph["left_out"]) == sum(counts(basin, alone).values()) - 300 > 0
    assert_same_results(basin.run(text, "--threads", 1, ranks=3), alone)
    basin("verify", alone)

    job = basin.job(text)
    for shard in "01":
        basin("run", job, "-o", f"{shard}.h5", "--threads", 1, "--shard", f"{shard}/2")
    assert basin.table("0.h5", "graph")[0]["complete"] == "no"
    basin("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_same_results(basin.folder / "merged.h5", alone)


def test_a_simulation_job_needs_only_the_name_of_the_study(basin):
    rest = "channel: {ebn0_db: [1, 2]}\ndecoder: {max_iterations: 5}\ntrapping: {max_a: 5}"
    archive = basin.run(TANNER + rest, "--threads", 1)
    assert len(basin.table(archive, "trapping")) == 2 and counts(basin, archive)[5, 3] == 155


def test_a_code_without_a_matrix_is_refused(basin):
    job = basin.job("study: trapping\ncode: {type: lte, k: 40}")
    assert "needs a parity-check matrix" in basin("check", job, status=2).stderr
