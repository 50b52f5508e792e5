"""`make test-kills`: a hundred kills, and disks that fill at every stage of a run."""

import random
import shutil
import signal
import subprocess

import pytest
from support.runs import JOB, Run, assert_same_results, on_small_disk, survive_kills, wait_until


@pytest.mark.parametrize("seed, budget", [(1, "count: 6000"), (2, "count: 40000, errors: 1000")])
def test_fifty_kills(basin, seed, budget):
    victims = ["master"] * 20 + ["worker"] * 15 + ["join"] * 15
    random.Random(seed).shuffle(victims)
    tally = survive_kills(basin, basin.job(JOB.replace("count: 2000", budget)), victims, seed)
    print(dict(tally))


def test_disks_of_every_size(basin):
    reference, job = basin.run(JOB), basin.job(JOB)
    size = reference.stat().st_size // 1024
    for kibibytes in [4, 16, 64, size // 4, size // 2, size, size * 3 // 2]:
        prefix = on_small_disk(basin.folder, kibibytes)
        assert prefix, "this test must be able to mount a private tmpfs"
        arguments = ["-o", "disk/out.h5", "--checkpoint", 0.02]
        command = [*prefix, *basin.command("run", job, *arguments, ranks=2)]
        done = subprocess.run(command, cwd=basin.folder, capture_output=True, text=True)
        assert done.returncode == 1 and "space" in done.stderr, done.stderr
        basin("run", job, "-o", "left/out.h5", ranks=3)
        assert_same_results(basin.folder / "left/out.h5", reference)
        shutil.rmtree(basin.folder / "left")


def test_the_join_does_without_a_rank_that_has_stopped_answering(basin):
    job = basin.job(JOB)
    with Run(basin, job, "out.h5", "--set", "frames.count=1e9", ranks=2) as run:
        run.await_sealed_work()
        wait_until(lambda: sum(part.stat().st_size for part in run.parts()) > 10e6, pause=0.1)
        run.signal(1, signal.SIGSTOP)
        run.signal(0, signal.SIGUSR1)
        wait_until(lambda: "saved at" in run.said(), pause=0.1)
        run.signal(1, signal.SIGCONT)
        assert run.wait() == 75, run.said()
    most = max(int(row["frames"] or 0) for row in basin.table("out.h5", "rates"))
    budget = ["--set", f"frames.count={most}"]
    basin("run", job, "-o", "out.h5", *budget)
    assert_same_results(basin.folder / "out.h5", basin.run(JOB, *budget))
