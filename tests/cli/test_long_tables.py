"""Tables long enough for the workers to compress: `capture: all` with many frames."""

import signal
import zlib

import h5py
import numpy as np
from support.runs import Run, assert_same_results, frames_in, wait_until

JOB = """
code: {type: lte, k: 40}
channel: {ebn0_db: [0, 1.5]}
decoder: {max_iterations: 12, stop: genie}
frames: {max_captured: 50}
sweep: {frames.capture: [all, failures]}
"""


def test_the_archive_is_plain_hdf5_with_every_iteration_of_every_frame_in_order(basin):
    archive = basin.run(JOB, "--set", "frames.count=20000", "--threads", 1, ranks=3)
    with h5py.File(archive) as file:
        for column in file["tables/trajectories"].values():
            assert (column.shuffle, column.compression, column.fletcher32) == (True, "gzip", True)
            assert column.attrs["crc32"] == zlib.crc32(column[:].tobytes())
        frames, rows = (
            {name: column[:] for name, column in file["tables"][table].items()}
            for table in ["frames", "trajectories"]
        )
        assert file.attrs["format_version"] == 1
    assert len(rows["frame"]) > 16 * 8192  # from there on, all ranks encode chunks
    assert np.bincount(frames["point"]).tolist() == [20000, 20000, 50, 50]
    assert (frames["frame"][:40000] == np.tile(np.arange(20000), 2)).all()
    for name in ["point", "frame"]:
        assert (rows[name] == np.repeat(frames[name], frames["iterations"])).all()
    last_rows = np.cumsum(frames["iterations"]) - 1
    assert (rows["iteration"][last_rows] == frames["iterations"]).all()
    assert (rows["entropy"][last_rows] == frames["entropy"]).all()
    replayed = basin.rows("replay", archive, "--point", 1, "--frame", 19999)
    assert float(replayed[-1]["mean_llr"]) == rows["mean_llr"][last_rows[39999]]

    assert_same_results(basin.run(JOB, "--set", "frames.count=20000", "--threads", 1), archive)


def kill_with_packed_parts(basin, job):
    def packed_parts():
        found = []
        for part in run.parts():
            with h5py.File(part, locking=False) as file:
                found += [part] if "packed/trajectories" in file else []
        return found

    with Run(basin, job, "out.h5", "--set", "frames.count=1e9") as run:
        run.await_sealed_work()
        wait_until(packed_parts, pause=0.1)
        run.signal(0, signal.SIGKILL)
        run.wait()
    return packed_parts()


def test_a_killed_run_can_be_read_verified_and_resumed(basin):
    job = basin.job(JOB)
    kill_with_packed_parts(basin, job)
    basin("verify", "out.h5", "--seconds", 0.1)
    basin("merge", "-o", "copy.h5", "out.h5")
    assert frames_in(basin, "copy.h5") == frames_in(basin, "out.h5")
    most = max(int(row["frames"] or 0) for row in basin.table("out.h5", "rates"))
    budget = ["--set", f"frames.count={most + 1000}", "--threads", 1]
    basin("run", job, "-o", "out.h5", *budget)
    assert_same_results(basin.folder / "out.h5", basin.run(JOB, *budget))


def test_damage_to_packed_rows_is_refused(basin):
    job = basin.job(JOB)
    part = kill_with_packed_parts(basin, job)[0]
    with h5py.File(part, "r+") as file:
        file["packed/trajectories/bytes"][1000] ^= 1
    assert "damaged" in basin("show", "out.h5", "trajectories", status=2).stderr
    assert part.name in basin("run", "out.h5", status=2).stderr
