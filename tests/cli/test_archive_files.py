"""The archive as a file: other readers, damage, claims, permissions and verification."""

import fcntl
import json
import os
import shutil
import subprocess
import threading
import time
import zlib

import h5py
import numpy as np
import pytest

JOB = """
name: small
code: {type: turbo, k: 40, feedback: 13, forward: 15, interleaver: random}
channel: {ebn0_db: [0, 2]}
decoder: {max_iterations: 6}
frames: {count: 50, capture: all}
"""
ENDLESS = "{code: {type: uncoded, k: 64}, channel: {ebn0_db: 7}, frames: {count: 1e14}}"


def refusal(basin, *arguments, status=2):
    message = basin(*arguments, status=status).stderr
    assert message.count("\n") == 1, message
    return message


def test_h5py_reads_it_unaided(basin):
    path = basin.run(JOB)
    shown = basin.rows("replay", path, "--point", 1, "--frame", 7)
    with h5py.File(path) as archive:
        assert archive.attrs["format_version"] == 1
        assert json.loads(archive["job"][0])["code"]["k"] == 40
        (permutation,) = archive["codes/0"].values()
        assert sorted(permutation[:]) == list(range(40))
        assert archive["points/value"][:].tolist() == [0, 2]
        assert archive["runs/version"][0].decode() in basin("--version").stdout
        table = archive["tables/trajectories"]
        assert table["entropy"].attrs["unit"] == b"bit"
        first = archive["index/trajectories/first_row"][1]
        start, stop = first + table["frame"][first:].searchsorted([7, 8])
        assert table["entropy"][start:stop].tolist() == [float(row["entropy"]) for row in shown]

        def check(_, item):
            if isinstance(item, h5py.Dataset):
                assert item.fletcher32 and item.compression == "gzip"
                assert item.attrs["crc32"] == zlib.crc32(item[:].tobytes())

        archive.visititems(check)


def test_h5dump_reads_it_unaided(basin):
    dump = subprocess.run(["h5dump", basin.run(JOB)], capture_output=True, text=True, check=True)
    assert "format_version" in dump.stdout and "wandering" in dump.stdout and not dump.stderr


def make_foreign(path):
    with h5py.File(path, "w") as other:
        other["numbers"] = [1, 2, 3]


def make_newer(path):
    with h5py.File(path, "r+") as archive:
        archive.attrs["format_version"] = 3


def flip_bit_in_chunk(path, dataset="points/value"):
    with h5py.File(path) as archive:
        offset = archive[dataset].id.get_chunk_info(0).byte_offset
    data = bytearray(path.read_bytes())
    data[offset + 3] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: os.truncate(path, 0), "is empty"),
        (lambda path: os.truncate(path, path.stat().st_size // 2), "truncated"),
        (lambda path: path.write_text("a thesis\n"), "not an HDF5 file"),
        (make_foreign, "not a Basin archive"),
        (make_newer, "newer Basin"),
        (flip_bit_in_chunk, "damaged"),
    ],
)
def test_a_bad_file_gets_one_line_and_is_left_alone(basin, spoil, words):
    path = basin.run(JOB)
    spoil(path)
    content, files = path.read_bytes(), set(basin.folder.iterdir())
    for command in (
        ["run", path.with_suffix(".yaml"), "-o", path],
        ["show", path],
        ["verify", path],
        ["replay", path, "--point", 0, "--frame", 0],
        ["merge", "-o", "merged.h5", path],
    ):
        assert words in refusal(basin, *command)
    assert path.read_bytes() == content and set(basin.folder.iterdir()) == files


def test_damage_anywhere_is_found_or_harmless(basin):
    path = basin.run(JOB)
    whole, shown = path.read_bytes(), basin("show", path, "--format", "json").stdout
    found = 0
    for offset in np.random.default_rng(1).integers(len(whole), size=12):
        path.write_bytes(whole[:offset] + bytes([whole[offset] ^ 16]) + whole[offset + 1 :])
        done = subprocess.run(basin.command("verify", path), capture_output=True, text=True)
        found += done.returncode == 2
        if done.returncode:
            assert done.returncode == 2 and done.stderr.count("\n") == 1
        else:
            assert basin("show", path, "--format", "json").stdout == shown
    assert found > 6


def test_damaged_records_stop_a_resume_before_it_works(basin):
    path = basin.run(JOB)
    flip_bit_in_chunk(path, "tables/trajectories/entropy")
    assert "damaged" in refusal(basin, "run", path, "--set", "frames.count=1e12")


def edit(path, dataset, mend_checksum):
    with h5py.File(path, "r+") as archive:
        archive[dataset][1] += 1
        if mend_checksum:
            archive[dataset].attrs["crc32"] = zlib.crc32(archive[dataset][:].tobytes())


def test_verify_recomputes_and_notices_edits(basin):
    path = basin.run(JOB)
    assert "recomputed  ok: 100 items" in basin("verify", path).stdout
    for seconds in (0, 1e-6):
        assert " in 1 of " in basin("verify", path, "--seconds", seconds).stdout
    with h5py.File(path) as archive:
        (permutation,) = (array.name for array in archive["codes/0"].values())
    for dataset, mend_checksum, status, words in [
        ("tables/rates/fer", False, 2, "checksum"),
        ("tables/trajectories/entropy", True, 1, "stored trajectories"),
        ("index/frames/first_row", True, 2, "/index"),
        (permutation, True, 2, "not what its job builds"),
    ]:
        copy = shutil.copy(path, basin.folder / "copy.h5")
        edit(copy, dataset, mend_checksum)
        assert words in refusal(basin, "verify", copy, status=status)


def test_verify_has_something_to_check_when_nothing_was_captured(basin):
    path = basin.run(JOB, "--set", "frames.capture=none", "--set", "frames.count=5000")
    edit(path, "totals/value", mend_checksum=True)
    assert "stored totals" in refusal(basin, "verify", path, status=1)


def test_files_respect_the_umask_and_keep_their_mode(basin):
    basin("run", basin.job(JOB), "-o", "a.h5", umask=0o027)
    basin("merge", "-o", "b.h5", "a.h5", umask=0o002)
    basin("run", "a.h5", "--set", "frames.count=60", umask=0o077)
    assert (basin.folder / "a.h5").stat().st_mode & 0o777 == 0o640
    assert (basin.folder / "b.h5").stat().st_mode & 0o777 == 0o664


def test_a_read_only_archive_that_another_program_has_locked_is_read(basin):
    path = basin.run(JOB)
    path.chmod(0o444)
    before = path.stat().st_mtime_ns
    with path.open() as locked:
        fcntl.flock(locked, fcntl.LOCK_EX)
        assert len(basin.table(path, "rates")) == 2
        basin("verify", path)
        basin("run", path, "--quiet")
    assert path.stat().st_mtime_ns == before


def test_an_archive_that_h5py_has_open_for_writing_is_not_called_damaged(basin):
    path = basin.run(JOB)
    with h5py.File(path, "r+"):
        for command in ("show", "verify", "run"):
            message = refusal(basin, command, path)
            assert "open for writing" in message and "damaged" not in message
    basin("verify", path)


def test_an_output_behind_a_link_stays_there(basin):
    path, link = basin.run(JOB), basin.folder / "link.h5"
    link.symlink_to(path)
    basin("run", link, "--set", "frames.count=60")
    assert link.is_symlink() and basin.table(path, "rates")[0]["frames"] == "60"


@pytest.mark.parametrize("output", [".", "missing/out.h5", "x" * 230])
def test_an_impossible_output_is_refused(basin, output):
    refusal(basin, "run", basin.job(JOB), "-o", output)


def test_a_run_in_progress_is_read_but_not_taken_over(basin):
    arguments = ["run", basin.job(ENDLESS), "-o", "out.h5", "--threads", 1, "--quiet"]
    run = subprocess.Popen(basin.command(*arguments, "--checkpoint", 0.01), cwd=basin.folder)
    try:
        while not list(basin.folder.glob("*.part")):
            assert run.poll() is None
            time.sleep(0.01)
        counts = [int(basin.table("out.h5", "rates")[0]["frames"]) for _ in range(3)]
        assert counts == sorted(counts) and counts[0] > 0
        assert basin.rows("list", ".")[0]["state"] == "running"
        assert f"process {run.pid}" in refusal(basin, *arguments)
    finally:
        run.kill()
    os.waitid(os.P_PID, run.pid, os.WEXITED | os.WNOWAIT)  # a zombie holds no claim either
    assert basin.rows("list", ".")[0]["state"] == "incomplete"
    basin("verify", "out.h5", "--seconds", 0.1)
    sealed = int(basin.table("out.h5", "rates")[0]["frames"])
    basin("merge", "-o", "copy.h5", "out.h5")
    assert int(basin.table("copy.h5", "rates")[0]["frames"]) == sealed
    basin(*arguments, "--set", f"frames.count={sealed}")
    assert int(basin.table("out.h5", "rates")[0]["frames"]) == sealed >= counts[-1]
    assert [path.name for path in basin.folder.glob("out.h5*")] == ["out.h5"]
    run.wait()


@pytest.fixture
def distant_claim(basin):
    claim = basin.folder / "out.h5.claim"
    claim.write_text("node17 4242 another-boot/1 1 1\n")
    return claim


def test_a_claim_that_another_host_keeps_fresh_is_respected(basin, distant_claim):
    done = threading.Event()

    def beat():
        while not done.wait(0.1):
            distant_claim.touch()

    heart = threading.Thread(target=beat)
    heart.start()
    try:
        assert "node17" in refusal(basin, "run", basin.job(JOB), "-o", "out.h5")
    finally:
        done.set()
        heart.join()
    assert distant_claim.exists() and not (basin.folder / "out.h5").exists()


@pytest.mark.parametrize("age", [0, 3600])
def test_a_silent_claim_from_another_host_gives_way(basin, distant_claim, age):
    os.utime(distant_claim, (time.time() - age,) * 2)
    basin("run", basin.job(JOB), "-o", "out.h5")
    assert not distant_claim.exists()


RECORDED = """
code: {type: uncoded, k: 3}
channel: {type: file, path: received.h5, content: llrs}
frames: {capture: all}
"""


def test_received_frames_come_from_hdf5_and_stay_in_the_archive(basin):
    with h5py.File(basin.folder / "received.h5", "w") as recording:
        recording["lab/y"] = np.array([[1, -2, 3], [-1, -1, 0.1]], dtype="f4")
    path = basin.run(RECORDED)
    assert [row["bit_errors"] for row in basin.table(path, "frames")] == ["1", "2"]
    with h5py.File(basin.folder / "received.h5", "a") as recording:
        recording["flat"] = [-1, -1, -1]
        recording["cube"] = np.zeros((3, 3, 3))
        recording["words"] = ["a", "b", "c"]
        recording["holes"] = [1, np.nan, 1]
    job = path.with_suffix(".yaml")
    assert "cube, flat, holes, lab/y" in refusal(basin, "check", job)
    for name, words in {"cube": "dimensions", "words": "numbers", "holes": "finite"}.items():
        assert words in refusal(basin, "check", job, "--set", f"channel.dataset={name}")
    flat = basin.run(RECORDED, "--set", "channel.dataset=flat")
    (basin.folder / "received.h5").unlink()
    assert basin.rows("replay", flat, "--point", 0, "--frame", 0)[-1]["bit_errors"] == "3"
    basin("verify", path)
