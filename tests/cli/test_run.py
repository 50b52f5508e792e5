"""basin run: its arguments, what it says, and the same bits however the work is spread."""

import os
import pty
import re
import resource
import subprocess

import h5py
import pytest
from support.runs import ENDLESS, JOB, assert_same_results, frames_in

TINY = "code: {type: uncoded, k: 16}\nchannel: {ebn0_db: [0, 2]}\nframes: {count: 3000}\n"


def instruction_sets(basin):
    names = ["portable", "avx2", "avx512"]
    widest = re.search(r"\((\w+)\) into", basin("run", basin.job(TINY)).stderr)[1]
    return names[: names.index(widest) + 1]


@pytest.mark.parametrize("budget", ["count: 2500", "count: 5000, errors: 12"])
def test_same_bits_on_any_ranks_threads_and_instruction_set(basin, budget, monkeypatch):
    job = JOB.replace("[0.5, 2, 3]", "[2, 4]").replace("count: 2000", budget)
    reference = basin.run(job, "--threads", 1)
    for isa in instruction_sets(basin):
        assert_same_results(basin.run(job, "--threads", 3, "--isa", isa), reference)
    assert_same_results(basin.run(job, ranks=2), reference)
    monkeypatch.setenv("BASIN_UNIT_SECONDS", "1e-4")
    assert_same_results(basin.run(job, "--threads", 2, ranks=5), reference)


def test_an_error_limit_keeps_the_shortest_prefix_of_blocks(basin):
    job = TINY.replace("[0, 2]", "[7, 8]").replace("3000", "30000")
    whole, limited = basin.run(job), basin.run(job, "--set", "frames.errors=50", "--threads", 3)
    with h5py.File(limited) as archive:
        block = int(archive["points/block"][0])
    failures = basin.table(whole, "frames")
    for row in basin.table(limited, "rates"):
        failed = [int(other["frame"]) for other in failures if other["point"] == row["point"]]
        end = (failed[49] // block + 1) * block
        assert int(row["frames"]) == end < 30000
        assert int(row["frame_errors"]) == sum(frame < end for frame in failed)


@pytest.mark.parametrize("limit", [[], ["--set", "frames.errors=5"]], ids=["count", "errors"])
def test_an_archive_extends_with_no_other_file(basin, limit):
    reference = basin.run(TINY, *limit)
    job = basin.job(TINY)
    basin("run", job, "-o", "grown.h5", "--set", "frames.count=37", *limit)
    job.unlink()
    assert "resuming" in basin("run", "grown.h5", "--set", "frames.count=3000").stderr
    assert_same_results(basin.folder / "grown.h5", reference)
    assert "nothing was left to do" in basin("run", "grown.h5").stderr


def test_replay_of_a_long_frame_equals_its_stored_trajectory(basin):
    settings = ["channel.ebn0_db=-1", "decoder.max_iterations=2000", "frames.count=6"]
    archive = basin.run(JOB, *(word for text in settings for word in ["--set", text]), ranks=2)
    frame = next(row for row in basin.table(archive, "frames") if row["iterations"] == "2000")
    stored = [
        row
        for row in basin.table(archive, "trajectories")
        if (row["point"], row["frame"]) == (frame["point"], frame["frame"])
    ]
    assert len(stored) == 2000
    replayed = basin.rows("replay", archive, "--point", frame["point"], "--frame", frame["frame"])
    assert {"iteration", "entropy", "bit_errors", "mean_llr"} <= replayed[0].keys()
    assert replayed == [{name: row[name] for name in replayed[0]} for row in stored]


def test_only_rank_0_needs_the_job_and_its_files(basin):
    (basin.folder / "order.txt").write_text(" ".join(str(i * 27 % 64) for i in range(64)))
    job = basin.job(JOB.replace("random", "{type: file, path: order.txt}").replace("2000", "300"))
    basin("run", job.name, "-o", "alone.h5")
    (basin.folder / "elsewhere").mkdir()
    command = basin.command("run", job.name, "-o", "spread.h5", ranks=1)
    command += [":", "-np", "1", "--wdir", "elsewhere", *basin.command("run", job.name)]
    subprocess.run(command, cwd=basin.folder, check=True, capture_output=True, timeout=600)
    assert_same_results(basin.folder / "spread.h5", basin.folder / "alone.h5")
    assert not any((basin.folder / "elsewhere").iterdir())


def test_the_default_output_is_named_for_the_job_and_the_shard(basin):
    (basin.folder / "jobs").mkdir()
    basin.job(TINY).rename(basin.folder / "jobs/rate.v2.yaml")
    basin("run", "jobs/rate.v2.yaml")
    basin("run", "jobs/rate.v2.yaml", "--shard", "1/3")
    names = sorted(path.name for path in basin.folder.iterdir())
    assert names == ["jobs", "rate.v2.h5", "rate.v2.shard-1-of-3.h5"]
    share = frames_in(basin, "rate.v2.shard-1-of-3.h5")
    assert 0 < share < frames_in(basin, "rate.v2.h5") == 6000
    basin("run", "rate.v2.shard-1-of-3.h5")
    assert frames_in(basin, "rate.v2.shard-1-of-3.h5") == share


@pytest.mark.parametrize(
    "option, value",
    [("--threads", value) for value in ["0", "-1", "two", "5000"]]
    + [("--shard", value) for value in ["3/3", "1", "0/0", "-1/2", "0/2x", "0/99999999999"]]
    + [("--time-limit", value) for value in ["10:00", "90", "0:0:0", "1:60:00", "1-", "-1:0:0"]]
    + [("--checkpoint", "-1"), ("--checkpoint", "nan"), ("--isa", "sse"), ("--output", "")],
)
def test_a_bad_option_is_named_and_nothing_is_written(basin, option, value):
    job = basin.job(TINY)
    said = basin("run", job, option, value, status=2).stderr
    assert option in said or value in said
    assert list(basin.folder.iterdir()) == [job]


@pytest.mark.parametrize("fault", [["--set", "frames.cuont=5"], ["--thraeds", "2"]])
def test_bad_input_under_mpirun_is_reported_once(basin, fault):
    job = basin.job(TINY)
    assert basin("run", job, *fault, ranks=3, status=2).stderr.count("did you mean") == 1
    assert list(basin.folder.iterdir()) == [job]


def test_a_rank_that_cannot_start_is_named_and_nothing_is_written(basin):
    job = basin.job(TINY)
    command = basin.command("run", job, ranks=1)
    command += [":", "-np", "1", *basin.command("run", job, "--isa", "sse")]
    done = subprocess.run(command, cwd=basin.folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 2 and "rank 1: unknown instruction set" in done.stderr
    assert list(basin.folder.iterdir()) == [job]


def test_a_need_for_more_memory_than_there_is_is_refused(basin):
    job = basin.job(TINY.replace("k: 16", "k: 16777216"))
    said = basin("run", job, "--threads", 4096, status=2).stderr
    assert re.search(r"4096 threads need \d+ MiB.*--threads \d+ would fit", said)
    assert list(basin.folder.iterdir()) == [job]


@pytest.mark.parametrize("kind, flag", [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")])
def test_a_ulimit_on_memory_is_respected(basin, kind, flag):
    limited = {"preexec_fn": lambda: resource.setrlimit(kind, (400 << 20,) * 2)}
    job = basin.job(TINY.replace("k: 16", "k: 16777216"))
    said = basin("run", job, status=2, **limited).stderr
    assert re.search(rf"needs \d+ MiB.*'ulimit {flag}' allows 400 MiB", said)
    assert list(basin.folder.iterdir()) == [job]

    job = basin.job(TINY)
    said = basin("run", job, "--threads", 4096, status=2, **limited).stderr
    basin("run", job, "--threads", re.search(r"--threads (\d+) would fit", said)[1], **limited)


def test_threads_default_to_the_cpus_allowed(basin):
    one_cpu = {min(os.sched_getaffinity(0))}
    confined = {"preexec_fn": lambda: os.sched_setaffinity(0, one_cpu)}
    assert "on 1 thread (" in basin("run", basin.job(TINY), **confined).stderr
    assert "on 2 threads in 2 ranks" in basin("run", basin.job(TINY), ranks=2, **confined).stderr


def test_tables_go_to_standard_output_and_progress_to_standard_error(basin):
    job = basin.job(TINY)
    done = basin("run", job, ranks=2)
    assert done.stdout == basin("show", job.with_suffix(".h5")).stdout
    assert re.search(r"6000 frames at [\d.]+ Mb/s, [\d.]+% of lane-iterations useful", done.stderr)
    assert "\033" not in done.stderr
    assert basin("run", basin.job(TINY), "--quiet").stderr == ""


def test_lanes_stay_full_when_iteration_counts_differ_widely(basin):
    arguments = ["--set", "decoder.max_iterations=200", "--set", "frames.capture=none"]
    said = basin("run", basin.job(JOB), "--threads", 1, *arguments).stderr
    assert float(re.search(r"([\d.]+)% of lane-iterations", said)[1]) >= 85


def test_a_terminal_gets_a_live_line_with_the_time_left(basin):
    ours, theirs = pty.openpty()
    command = basin.command("run", basin.job(TINY), "--threads", 1, *ENDLESS)
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, cwd=basin.folder, stderr=theirs, env=environment) as process:
        os.close(theirs)
        try:
            shown = b""
            while not re.search(rb"\r0%, 0 of 2 points done, about .* left.*\033\[K", shown):
                shown += os.read(ours, 4096)
        finally:
            process.terminate()
    os.close(ours)
    assert process.returncode == 75
