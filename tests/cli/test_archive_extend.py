"""Extended, sharded and pooled runs against unbroken ones."""

import pytest

# Blocks of 32 frames, which cost next to nothing.
JOB = """
code: {type: uncoded, k: 2048}
channel: {ebn0_db: [8, 9]}
frames: {count: 300, max_captured: 25}
"""
TURBO = """
code: {type: turbo, k: 40, feedback: 13, forward: 15, interleaver: random}
channel: {ebn0_db: 1}
decoder: {max_iterations: 4}
frames: {count: 60}
"""
ORBITS = """
study: orbits
code: {type: turbo, k: 16, feedback: 7, forward: 5, interleaver: random}
channel: {ebn0_db: [-9, -6]}
decoder: {llr_scale: 3}
orbits: {frames: [0, 1, 2], transient: 20, iterations: 30}
"""


def sets(settings):
    return [word for setting in settings.split() for word in ("--set", setting)]


def results(basin, archive, tables=("rates", "frames", "trajectories", "failures")):
    return {table: basin.table(archive, table) for table in tables}


def state(basin, archive):
    return next(row["state"] for row in basin.rows("list", ".") if row["file"] == str(archive))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("frames.count=50", ""),
        ("channel.ebn0_db=9", "channel.ebn0_db=[7,9,8]"),
        ("frames.errors=3", "frames.errors=30"),
        ("frames.errors=3", ""),
        ("frames.count=40 frames.errors=1000", "frames.errors=50"),
        ("frames.count=20 frames.errors=2", "frames.errors=2"),  # met within a block cut short
        ("sweep={decoder.llr_scale:[2]}", "sweep={decoder.llr_scale:[1,2]} name=renamed"),
    ],
)
def test_an_extended_run_equals_an_unbroken_one(basin, before, after):
    def arguments(settings):
        return [word.replace(":", ": ") for word in sets(settings)]

    archive = basin.run(JOB, *arguments(before))
    basin("run", archive.with_suffix(".yaml"), "-o", archive, *arguments(after))
    assert results(basin, archive) == results(basin, basin.run(JOB, *arguments(after)))
    assert len(basin.table(archive, "runs")) == 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("seed=2", "seed"),
        ("code.k=1024", "code.k"),
        ("frames.capture=all", "frames.capture"),
        ("frames.count=299", "frames.count"),
        ("frames.errors=5", "frames.errors"),
        ("channel.ebn0_db=8", "ebn0_db = 9"),
        ("channel.ebn0_db=null channel.snr_db=[8,9]", "snr_db"),
    ],
)
def test_other_changes_are_refused_by_name(basin, change, words):
    archive = basin.run(JOB)
    content = archive.read_bytes()
    assert words in basin("run", archive, *sets(change), status=2).stderr
    assert archive.read_bytes() == content


def test_an_archive_carries_the_files_of_its_job(basin):
    permutation = basin.folder / "permutation.txt"
    permutation.write_text(" ".join(str(7 * i % 40) for i in range(40)))
    job = TURBO.replace("random", "{type: file, path: permutation.txt}")
    archive, unbroken = basin.run(job), basin.run(job, *sets("frames.count=90"))
    permutation.write_text(" ".join(str(9 * i % 40) for i in range(40)))
    refused = basin("run", archive.with_suffix(".yaml"), "-o", archive, status=2)
    assert "code.interleaver.path" in refused.stderr
    permutation.unlink()
    basin("run", archive, *sets("frames.count=90"))
    assert results(basin, archive) == results(basin, unbroken)


def test_a_search_is_redone_over_new_channel_values(basin):
    archive, wider = basin.run(ORBITS), sets("channel.ebn0_db=[-9,-6,0]")
    basin("run", archive, *wider)
    tables = ("orbits", "bifurcations")
    assert results(basin, archive, tables) == results(basin, basin.run(ORBITS, *wider), tables)


def test_orbits_extend_to_frames_listed_after_the_stored_ones(basin):
    archive, more = basin.run(ORBITS), sets("orbits.frames=[0,1,2,9,5]")
    refused = basin("run", archive, *sets("orbits.frames=[9,0,1,2]"), status=2)
    assert "orbits.frames must begin with the stored values" in refused.stderr
    basin("run", archive, *more)
    tables = ("orbits", "samples", "bifurcations")
    assert results(basin, archive, tables) == results(basin, basin.run(ORBITS, *more), tables)


def test_a_pinch_off_threshold_does_not_depend_on_the_points_before_it(basin):
    job = TURBO.replace("frames: {count: 60}", "study: exit\nexit: {bits: 100}")
    archive, wider = basin.run(job), sets("channel.ebn0_db=[-3,1]")
    basin("run", archive, *wider)
    tables = ("exit", "threshold")
    assert results(basin, archive, tables) == results(basin, basin.run(job, *wider), tables)


def shards(basin, job, count, *arguments):
    return [basin.run(job, "--shard", f"{i}/{count}", *arguments) for i in range(count)]


@pytest.mark.parametrize(("count", "frames"), [(3, "300"), (5, "40")])
def test_shards_merge_into_the_unsharded_result(basin, count, frames):
    job = JOB.replace("300", frames)
    parts = shards(basin, job, count)
    basin("merge", "-o", "even.h5", *parts[::2])
    basin("merge", "-o", "all.h5", *reversed(parts[1::2]), "even.h5")
    assert results(basin, "all.h5") == results(basin, basin.run(job))
    assert state(basin, "all.h5") == "complete"
    basin("verify", "all.h5")


def test_shards_of_another_study_merge_too(basin):
    basin("merge", "-o", "all.h5", *shards(basin, ORBITS, 2))
    tables = ("orbits", "bifurcations")
    assert results(basin, "all.h5", tables) == results(basin, basin.run(ORBITS), tables)


def test_tasks_of_one_block_spread_over_the_shards(basin):
    parts = shards(basin, JOB, 2, *sets("frames.count=10"))
    assert [[row["point"] for row in basin.table(part, "rates")] for part in parts] == [
        ["0"],
        ["1"],
    ]


def test_a_partial_merge_is_marked_and_can_be_completed(basin):
    parts = [basin.run(JOB, "--shard", f"{i}/5") for i in (1, 3)]
    assert "incomplete" in basin("merge", "-o", "some.h5", *parts).stderr
    assert state(basin, "some.h5") == "incomplete"
    basin("run", "some.h5")
    assert results(basin, "some.h5") == results(basin, basin.run(JOB))
    assert state(basin, "some.h5") == "complete"


def test_each_shard_stops_at_its_part_of_the_errors(basin):
    parts = shards(basin, JOB, 3, *sets("frames.count=3000 frames.errors=60 channel.ebn0_db=8"))
    rows = [basin.table(part, "rates")[0] for part in parts]
    assert all(20 <= int(row["frame_errors"]) < 20 + 32 for row in rows)
    basin("merge", "-o", "all.h5", *parts)
    basin("run", "all.h5")
    assert int(basin.table("all.h5", "rates")[0]["frames"]) == sum(int(r["frames"]) for r in rows)
    assert state(basin, "all.h5") == "complete"


def test_a_shard_keeps_to_its_own_output_and_share(basin):
    archive = basin.run(JOB, "--shard", "1/2")
    again = ["run", archive.with_suffix(".yaml"), "-o", archive, "--shard"]
    assert "shard 1/2" in basin(*again, "0/2", status=2).stderr
    assert "merge" in basin(*again, "1/2", *sets("frames.count=900"), status=2).stderr


@pytest.mark.parametrize("fixed_code", ["", "code.seed=2"])
def test_seeds_pool_and_every_row_can_be_replayed(basin, fixed_code):
    runs = [
        basin.run(TURBO, *sets(f"seed=1 {fixed_code}")),
        basin.run(TURBO, *sets("seed=2 frames.count=80 channel.ebn0_db=[1,0]")),
    ]
    said = basin("merge", "-o", "pool.h5", *runs).stderr
    assert ("averages over the drawn codes" in said) == (not fixed_code)
    pooled = basin.table("pool.h5", "rates")[0]
    for column in ("frames", "frame_errors", "bit_errors"):
        assert int(pooled[column]) == sum(int(basin.table(run, "rates")[0][column]) for run in runs)
    stored = basin.table("pool.h5", "trajectories")
    for seed in ("1", "2"):
        failure = next(row for row in basin.table("pool.h5", "failures") if row["seed"] == seed)
        where = {key: failure[key] for key in ("point", "frame", "seed")}
        replayed = basin.rows("replay", "pool.h5", *(f"--{k}={v}" for k, v in where.items()))
        assert [row["entropy"] for row in replayed] == [
            row["entropy"] for row in stored if where.items() <= row.items()
        ]
    assert "1, 2" in basin("replay", "pool.h5", "--point=0", "--frame=0", status=2).stderr
    assert "3 of 3 samples" in basin("verify", "pool.h5").stdout
    assert "twice" in basin("merge", "-o", "again.h5", "pool.h5", runs[0], status=2).stderr


def test_a_merge_takes_the_channel_values_of_all_inputs(basin):
    runs = [basin.run(JOB, *sets(f"channel.ebn0_db={value}")) for value in (9, 8)]
    basin("merge", "-o", "both.h5", *runs)
    assert results(basin, "both.h5") == results(basin, basin.run(JOB))


def test_a_merge_refuses_what_would_be_wrong(basin):
    first = basin.run(TURBO)
    content = first.read_bytes()
    for change, words in [
        ("frames.count=90", "twice"),
        ("seed=2 decoder.max_iterations=5", "decoder.max_iterations"),
        ("code.seed=2", "code.seed"),
    ]:
        other = basin.run(TURBO, *sets(change))
        assert words in basin("merge", "-o", "new.h5", first, other, status=2).stderr
    assert "exists" in basin("merge", "-o", first, first, status=2).stderr
    assert first.read_bytes() == content and not list(basin.folder.glob("new.h5*"))


def test_a_study_without_noise_does_not_pool(basin):
    job = TURBO.replace("frames: {count: 60}", "study: bound").replace("decoder:", "#")
    runs = [basin.run(job, *sets(f"seed={seed} code.seed=1")) for seed in (1, 2)]
    assert "seed" in basin("merge", "-o", "pool.h5", *runs, status=2).stderr


def test_running_a_complete_pool_again_leaves_it_unchanged(basin):
    inputs = [basin.run(JOB), basin.run(JOB, *sets("seed=2 channel.ebn0_db=7 frames.count=100"))]
    basin("merge", "-o", "pool.h5", *inputs)
    before, tables = (basin.folder / "pool.h5").read_bytes(), results(basin, "pool.h5")
    basin("run", "pool.h5")
    assert (basin.folder / "pool.h5").read_bytes() == before
    basin("run", "pool.h5", "--set", "name=renamed")
    assert results(basin, "pool.h5") == tables and state(basin, "pool.h5") == "complete"
    basin("run", "pool.h5", "--set", "frames.count=400")
    assert [row["frames"] for row in basin.table("pool.h5", "rates")] == ["500", "400", "400"]
