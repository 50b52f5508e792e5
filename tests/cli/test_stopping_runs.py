"""Signals, time limits, Slurm's environment, kills and full disks."""

import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support.runs import (
    ENDLESS,
    JOB,
    Run,
    assert_same_results,
    frames_in,
    on_small_disk,
    survive_kills,
    wait_until,
)

OFTEN = ["--checkpoint", 0.02]

# One frame takes many minutes.
LONG_UNIT = """
code: {type: turbo, k: 65536, feedback: 37, forward: 21, interleaver: random}
channel: {ebn0_db: 0}
decoder: {max_iterations: 100000}
frames: {count: 100, capture: none}
"""


def resident_mebibytes(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize() >> 20


def assert_stopped_cleanly(basin, run):
    assert run.wait() == 75, run.said()
    assert run.said().count("the same command resumes") == 1
    assert list(basin.folder.glob("out.h5.*")) == []


@pytest.mark.parametrize(
    "number, ranks, rank",
    [
        (signal.SIGTERM, None, 0),
        (signal.SIGINT, None, 0),
        (signal.SIGUSR1, None, 0),
        (signal.SIGHUP, None, 0),
        (signal.SIGXCPU, None, 0),
        (signal.SIGINT, 2, 0),
        (signal.SIGTERM, 3, 2),
    ],
)
def test_a_signal_to_any_one_rank_stops_the_run_and_keeps_its_work(basin, number, ranks, rank):
    with Run(basin, basin.job(JOB), "out.h5", *ENDLESS, *OFTEN, ranks=ranks) as run:
        run.await_sealed_work()
        run.signal(rank, number)
        assert_stopped_cleanly(basin, run)
    assert frames_in(basin, "out.h5") > 0


def test_a_signal_does_not_wait_for_codes_to_be_built(basin):
    job = basin.job(LONG_UNIT + f"sweep: {{code.k: {list(range(1000000, 1000100))}}}")
    with Run(basin, job, "out.h5") as run:
        wait_until(lambda: resident_mebibytes(run.process.pid) > 60)
        run.process.terminate()
        assert run.wait() == 75 and "before work began" in run.said()
    assert not any(basin.folder.glob("out.h5.*")) and not run.output.exists()


def test_a_hangup_does_not_stop_a_run_under_nohup(basin):
    nohup = {"preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)}
    with Run(basin, basin.job(LONG_UNIT), "out.h5", "--time-limit", "0:0:1", **nohup) as run:
        assert run.await_start()
        run.signal(0, signal.SIGHUP)
        assert run.wait() == 75 and "at the time limit" in run.said()


def test_a_run_outlives_the_reader_of_its_progress(basin):
    reader, writer = os.pipe()
    os.close(reader)
    command = basin.command("run", basin.job(JOB), "-o", "out.h5", "--set", "frames.count=100")
    done = subprocess.run(command, cwd=basin.folder, stdout=subprocess.DEVNULL, stderr=writer)
    os.close(writer)
    assert done.returncode == 0 and frames_in(basin, "out.h5") == 600


def test_a_fresh_run_is_sealed_long_before_its_first_checkpoint(basin):
    arguments = ["--checkpoint", 100000, *ENDLESS]
    with Run(basin, basin.job(JOB), "out.h5", *arguments, ranks=2) as run:
        run.await_sealed_work()
        wait_until(lambda: len(run.parts()) >= 3)
        run.signal(0, signal.SIGKILL)
        run.wait()
    assert frames_in(basin, "out.h5") > 0


def test_a_silent_rank_is_given_up_and_the_work_is_kept(basin, monkeypatch):
    monkeypatch.setenv("BASIN_SILENCE_SECONDS", "3")
    with Run(basin, basin.job(JOB), "out.h5", *ENDLESS, ranks=2) as run:
        run.await_sealed_work()
        run.signal(1, signal.SIGSTOP)
        assert run.wait() == 1
    assert "rank 0 has heard nothing from rank 1 for 3 s" in run.said()
    assert frames_in(basin, "out.h5") > 0 and list(basin.folder.glob("out.h5.*")) == []


def test_mpirun_passes_a_warning_on_even_in_the_middle_of_a_long_unit(basin):
    with Run(basin, basin.job(LONG_UNIT), "out.h5", ranks=2) as run:
        assert run.await_start()
        time.sleep(0.2)
        run.process.send_signal(signal.SIGUSR1)
        assert_stopped_cleanly(basin, run)


def test_terminating_mpirun_loses_no_finished_work(basin):
    with Run(basin, basin.job(JOB), "out.h5", *ENDLESS, *OFTEN, ranks=2, grace=1) as run:
        run.await_sealed_work()
        sealed = frames_in(basin, "out.h5")
        run.process.terminate()
        assert run.wait() != 0
    assert frames_in(basin, "out.h5") >= sealed > 0


def test_the_time_limit_stops_a_long_unit(basin):
    arguments = ["--threads", 1, "--time-limit", "0-00:00:01"]
    assert "at the time limit" in basin("run", basin.job(LONG_UNIT), *arguments, status=75).stderr


def test_a_run_stops_before_the_slurm_job_ends_though_no_signal_comes(basin):
    job, said = basin.job(LONG_UNIT), ""
    for seconds in [2, 10, 50]:  # a slow start misses the end, and a missed end is ignored
        environment = {**os.environ, "SLURM_JOB_END_TIME": str(int(time.time()) + seconds)}
        arguments = ["--threads", 1, "--time-limit", f"0:0:{seconds}"]
        said = basin("run", job, *arguments, env=environment, status=75).stderr
        if "Slurm" in said:
            break
    assert "stopped before the end of the Slurm job" in said


def test_a_stopped_run_resumes_to_the_unbroken_result(basin):
    job = basin.job(JOB.replace("count: 2000, capture: all", "count: 1e12, errors: 20"))
    with Run(basin, job, "out.h5", "--set", "channel.ebn0_db=[2, 9]", *OFTEN) as run:
        run.await_sealed_work()
        run.signal(0, signal.SIGTERM)
        assert_stopped_cleanly(basin, run)
    most = max(int(row["frames"] or 0) for row in basin.table("out.h5", "rates"))
    budget = ["--set", "channel.ebn0_db=[2, 9]", "--set", f"frames.count={most + 5000}"]
    basin("run", job, "-o", "out.h5", *budget, ranks=2)
    basin("run", job, "-o", "unbroken.h5", *budget)
    assert_same_results(basin.folder / "out.h5", basin.folder / "unbroken.h5")


def test_a_second_run_on_one_output_is_refused_until_the_first_is_dead(basin):
    job = basin.job(JOB)
    with Run(basin, job, "out.h5", *ENDLESS, *OFTEN) as first:
        first.await_sealed_work()
        said = basin("run", job, "-o", "out.h5", *ENDLESS, ranks=2, status=2).stderr
        assert said.count("basin: ") == 1 and "out.h5" in said
        assert frames_in(basin, "out.h5") > 0 and not first.ended()
        first.signal(0, signal.SIGKILL)
        first.wait()
    with Run(basin, job, "out.h5", *ENDLESS) as second:
        assert second.await_start() and "resuming" in second.said()


def test_kills_at_random_moments_lose_no_sealed_work(basin):
    survive_kills(basin, basin.job(JOB), ["master", "worker", "join", "master"], seed=1)


def test_a_write_error_under_mpi_ends_all_ranks_and_keeps_sealed_work(basin):
    job = basin.job(JOB.replace("count: 2000, capture: all", "count: 1e12, capture: none"))
    with Run(basin, job, "out.h5", *OFTEN, ranks=2) as run:
        run.await_sealed_work()
        resource.prlimit(run.pids[0], resource.RLIMIT_FSIZE, (1024, 1024))
        assert run.wait() == 1
    assert (
        re.search(r"^basin: .*out\.h5", run.said(), re.MULTILINE) and "HDF5-DIAG" not in run.said()
    )
    assert frames_in(basin, "out.h5") > 0


def test_a_failure_on_another_rank_ends_the_run_and_keeps_its_work(basin):
    job = basin.job("code: {type: uncoded}\nchannel: {ebn0_db: 30}\nsweep: {code.k: [16]}")
    budget = ["--set", "frames.count=100"]
    basin("run", job, "-o", "out.h5", *budget)
    # A thread takes memory anew for each system.
    job.write_text(job.read_text().replace("[16]", str([16, *range(2000000, 2000020)])))
    with Run(basin, job, "out.h5", *budget, ranks=2) as run:
        assert run.await_start()
        resource.prlimit(run.pids[1], resource.RLIMIT_DATA, (10**8, 10**8))
        assert run.wait() == 1
    assert re.search(r"out of memory.*\(rank 1\)", run.said()), run.said()
    assert frames_in(basin, "out.h5") >= 100 and list(basin.folder.glob("out.h5.*")) == []


def test_after_a_file_size_limit_the_result_equals_an_unbroken_run(basin):
    reference, job = basin.run(JOB), basin.job(JOB)
    limit = (reference.stat().st_size * 3 // 4,) * 2
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)}
    said = basin("run", job, "-o", "out.h5", "--quiet", *OFTEN, status=1, **limited).stderr
    assert said.count("\n") == 1
    basin("run", job, "-o", "out.h5")
    assert_same_results(basin.folder / "out.h5", reference)


def test_after_a_full_disk_the_result_equals_an_unbroken_run(basin):
    reference, job = basin.run(JOB), basin.job(JOB)
    prefix = on_small_disk(basin.folder, reference.stat().st_size * 3 // 2 // 1024)
    if not prefix:
        pytest.skip("this system does not let users mount a private tmpfs")
    basin("run", job, "-o", "left/out.h5", "--set", "frames.count=100")
    command = [*prefix, *basin.command("run", job, "-o", "disk/out.h5", "--quiet", *OFTEN)]
    done = subprocess.run(command, cwd=basin.folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "space" in done.stderr
    assert frames_in(basin, "left/out.h5") >= 600
    basin("run", job, "-o", "left/out.h5")
    assert_same_results(basin.folder / "left/out.h5", reference)
