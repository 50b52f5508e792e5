"""Archives whose arithmetic, defaults or keys are not those of this program."""

import json
import zlib

import h5py
import numpy as np
import pytest

JOB = """
code: {type: turbo, k: 40, feedback: 13, forward: 15, interleaver: random}
channel: {ebn0_db: [0, 1]}
decoder: {max_iterations: 4}
frames: {count: 64, capture: all}
"""
SWEPT = JOB + "sweep: {decoder.precision: [single, double]}"
DENSITY = "{study: density, code: {type: ldpc, dv: 3, dc: 6}, channel: {type: bec, p: 0.4}}"
TABLES = ("rates", "frames", "trajectories")


def rewrite(path, name, change):
    """Replaces a dataset, with the checksum that Basin would have given it."""
    with h5py.File(path, "r+") as archive:
        attributes, values = dict(archive[name].attrs), np.asarray(change(archive[name][:]))
        del archive[name]
        archive[name] = values
        archive[name].attrs.update(attributes, crc32=zlib.crc32(values.tobytes()))


def rewrite_json(path, name, change):
    def change_text(text):
        content = json.loads(text[0])
        change(content)
        return [json.dumps(content).encode()]

    rewrite(path, name, change_text)


def revisions(path):
    with h5py.File(path) as archive:
        return archive["ranges/revision"][:].tolist()


def numbers(basin, path):
    return [[list(row.values()) for row in basin.table(path, table)] for table in TABLES]


def test_extending_and_merging_across_revisions_say_so(basin):
    old, other = basin.run(JOB), basin.run(JOB, "--set", "seed=2")
    (own,) = set(revisions(old))
    assert "revision" not in basin("show", old).stdout
    rewrite(old, "ranges/revision", lambda values: values + 7)
    said = f"mix revisions {own} and {own + 7}"
    assert said in basin("merge", "-o", "pool.h5", old, other).stderr
    assert said in basin("run", old, "--set", "frames.count=200").stdout
    with h5py.File(old) as archive:
        ranges = archive["ranges"]
        assert all(ranges["revision"][:] == np.where(ranges["first"][:] < 64, own + 7, own))
        assert archive.attrs["format_version"] == 2  # which programs without revisions refuse


def test_verify_and_replay_promise_nothing_about_another_revision(basin):
    path = basin.run(JOB)
    rewrite(path, "tables/trajectories/entropy", lambda values: values * 1.01)
    basin("verify", path, status=1)
    rewrite(path, "ranges/revision", lambda values: values + 7)
    said = basin("verify", path).stdout
    assert "cannot promise the same bits" in said and "recomputed  ok" not in said
    basin("run", path, "--set", "frames.count=200")
    assert "recomputed  ok" in basin("verify", path, "--seconds", 0).stdout
    assert "cannot promise" in basin("replay", path, "--point", 1, "--frame", 63).stderr
    assert not basin("replay", path, "--point", 1, "--frame", 64).stderr


@pytest.mark.parametrize(("error", "status"), [(1e-12, 0), (1e-3, 1)])
def test_results_of_libraries_are_verified_within_a_tolerance(basin, error, status):
    path = basin.run(DENSITY)
    with h5py.File(path) as archive:
        records = [table for table in archive["tables"].values() if not table.attrs["summary"]]
        reals = [item.name for table in records for item in table.values() if item.dtype == float]
    for name in reals:
        rewrite(path, name, lambda values: values * (1 + error))
    said = basin("verify", path, status=status).stdout
    assert ("relative tolerance of 1e-06" in said) == (status == 0)


def test_results_without_libraries_are_verified_bit_for_bit(basin):
    path = basin.run(JOB)
    rewrite(path, "tables/trajectories/entropy", lambda values: np.nextafter(values, 2))
    basin("verify", path, status=1)


def with_former_default(basin, *arguments):
    """An archive as a program would have made it whose default llr_limit was 3 for `double`."""
    axis = "sweep={decoder: [{precision: single}, {precision: double, llr_limit: 3}]}"
    path = basin.run(SWEPT, "--set", axis, *arguments)
    rewrite_json(path, "job", lambda job: job["sweep"]["decoder"][1].pop("llr_limit"))
    rewrite_json(path, "defaults", lambda own: own[1].update({"decoder.llr_limit": 3}))
    return path


def test_each_system_keeps_the_defaults_that_it_was_stored_with(basin):
    path = with_former_default(basin)
    assert "ok: 256 items" in basin("verify", path).stdout
    last = basin.table(path, "trajectories")[-1]
    replayed = basin.rows("replay", path, "--point", last["point"], "--frame", last["frame"])
    assert replayed[-1]["entropy"] == last["entropy"]

    basin("merge", "-o", "pool.h5", path, with_former_default(basin, "--set", "seed=2"))
    assert "ok: 512 items" in basin("verify", "pool.h5").stdout
    today = basin.run(SWEPT, "--set", "seed=3")
    assert "decoder.llr_limit" in basin("merge", "-o", "no.h5", path, today, status=2).stderr

    for count in (80, 100):
        basin("run", path, "--set", f"frames.count={count}")
    unbroken = with_former_default(basin, "--set", "frames.count=100")
    for found, expected in zip(numbers(basin, path), numbers(basin, unbroken), strict=True):
        assert [row[2:] for row in found] == [row[2:] for row in expected]


def test_an_archive_that_lacks_keys_with_defaults_resumes_merges_and_verifies(basin):
    old, other = basin.run(SWEPT), basin.run(SWEPT, "--set", "seed=2")

    def keep_only_what_the_user_wrote(job):
        written = {"type", "k", "feedback", "forward", "interleaver", "ebn0_db", "max_iterations"}
        for key in set(job) - {"name", "code", "channel", "decoder", "frames", "sweep"}:
            del job[key]
        for group in ("code", "channel", "decoder"):
            job[group] = {key: job[group][key] for key in written & set(job[group])}

    rewrite_json(old, "job", keep_only_what_the_user_wrote)
    with h5py.File(old, "r+") as archive:
        del archive["defaults"]
    assert "ok: 256 items" in basin("verify", old).stdout
    basin("merge", "-o", "pool.h5", old, other)
    basin("run", old.with_suffix(".yaml"), "-o", old, "--set", "frames.count=100")
    assert numbers(basin, old) == numbers(basin, basin.run(SWEPT, "--set", "frames.count=100"))
