"""`make test-hosts`: three hosts that talk over TCP, and runs that lose one of them."""

import os
import signal
import subprocess
import time

import pytest
from support.hosts import Network
from support.paths import PROGRAM
from support.runs import JOB, assert_same_results, frames_in, wait_until

SILENCE = 5  # seconds, in place of the default 60
SLACK = 15  # for saving, and for mpirun to end the rest

# It reads a file that only the first host has.
JOB_WITH_FILE = JOB.replace("random", "{type: file, path: order.txt}")
# The second point sees no error, so the run lasts until its budget is cut.
ENDLESS_JOB = JOB_WITH_FILE.replace("[0.5, 2, 3]", "[2, 9]").replace(
    "count: 2000, capture: all", "count: 1e12, errors: 20"
)


@pytest.fixture
def network(basin, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BASIN_SILENCE_SECONDS", str(SILENCE))
    (basin.folder / "order.txt").write_text(" ".join(str(i * 27 % 64) for i in range(64)))
    with Network(tmp_path_factory.mktemp("network"), private=basin.folder) as made:
        made.boot(3)
        yield made


def command(network, job, *arguments, ranks_per_host=1):
    run = [PROGRAM, "run", job.name, "-o", "out.h5", "--threads", "1", *arguments]
    return [*network.mpirun(ranks_per_host), "--wdir", job.parent, *run]


def finish(words):
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
    return done


def start_endless_run(basin, network):
    job, log = basin.job(ENDLESS_JOB), basin.folder / "log"
    with log.open("w") as file:
        streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
        run = subprocess.Popen(command(network, job), **streams)
    wait_until(lambda: any(basin.folder.glob("out.h5.*.part")) or run.poll() is not None)
    assert run.poll() is None, log.read_text()
    assert all(host.processes(PROGRAM) for host in network.hosts)
    return job, run, log


def seconds_until(condition, limit):
    started = time.monotonic()
    while not condition():
        assert time.monotonic() - started < limit, f"still going after {limit} s"
        time.sleep(0.1)
    return time.monotonic() - started


def assert_resumes_to_the_unbroken_result(basin, network, job):
    assert frames_in(basin, "out.h5") > 0
    most = max(int(row["frames"] or 0) for row in basin.table("out.h5", "rates"))
    budget = ["--set", f"frames.count={most + 5000}"]
    assert b"resuming" in finish(command(network, job, *budget)).stderr
    basin("run", job, "-o", "unbroken.h5", "--threads", 1, *budget)
    assert_same_results(basin.folder / "out.h5", basin.folder / "unbroken.h5")


def test_the_hosts_are_apart(basin, network):
    script = 'echo "$(hostname)" "$(ls "$0")"'
    said = finish([*network.mpirun(), "sh", "-c", script, basin.folder]).stdout.decode()
    assert sorted(said.splitlines()) == ["host0 order.txt", "host1 ", "host2 "]


@pytest.mark.parametrize("budget, ranks", [("count: 4000", 1), ("count: 1e9, errors: 50", 2)])
def test_three_hosts_give_the_bits_of_one_process(basin, network, budget, ranks):
    text = JOB_WITH_FILE.replace("count: 2000", budget)
    done = finish(command(network, basin.job(text), ranks_per_host=ranks))
    assert f"in {3 * ranks} ranks".encode() in done.stderr
    assert_same_results(basin.folder / "out.h5", basin.run(text, "--threads", 1))


@pytest.mark.parametrize("fault", ["processes killed", "power lost", "link cut"])
def test_the_run_ends_when_a_worker_host_is_lost(basin, network, fault):
    job, run, log = start_endless_run(basin, network)
    lost = network.hosts.pop()
    if fault != "processes killed":
        network.unplug(lost)
    if fault != "link cut":
        lost.kill()
    print(f"\n{fault}: {seconds_until(lambda: run.poll() is not None, SILENCE + SLACK):.1f} s")
    assert run.returncode != 0
    assert fault == "processes killed" or "nothing from rank 2" in log.read_text()
    for host in [*network.hosts, lost]:
        seconds_until(lambda host=host: not host.processes(PROGRAM), SILENCE + SLACK)
    assert_resumes_to_the_unbroken_result(basin, network, job)


def test_workers_end_when_the_master_host_is_cut_off(basin, network):
    job, run, _ = start_endless_run(basin, network)
    network.unplug(network.hosts[0])
    for host in network.hosts:
        seconds_until(lambda host=host: not host.processes(PROGRAM), 2 * SILENCE + SLACK)
    seconds_until(lambda: run.poll() is not None, SLACK)
    network.plug(network.hosts[0])
    assert_resumes_to_the_unbroken_result(basin, network, job)


def test_a_short_outage_and_a_long_suspension_are_survived(basin, network):
    job, run, log = start_endless_run(basin, network)
    network.unplug(network.hosts[1])
    time.sleep(1)
    network.plug(network.hosts[1])
    time.sleep(SILENCE)
    ranks = [pid for host in network.hosts for pid in host.processes(PROGRAM)]
    for number, pause in [(signal.SIGSTOP, 2 * SILENCE + 1), (signal.SIGCONT, 2)]:
        for pid in ranks:
            os.kill(pid, number)
        time.sleep(pause)
    os.kill(ranks[0], signal.SIGUSR1)
    assert run.wait(60) == 75, log.read_text()
    assert_resumes_to_the_unbroken_result(basin, network, job)
