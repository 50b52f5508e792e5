"""Runs in the background, for tests that signal, kill or watch them."""

import os
import random
import shutil
import signal
import subprocess
import time
from collections import Counter
from pathlib import Path

import h5py

PATIENCE = 120  # seconds; only a hang comes near it

# Frames take from 1 to 30 iterations, so units finish out of order.
JOB = """
code: {type: turbo, k: 64, feedback: 7, forward: 5, interleaver: random}
channel: {ebn0_db: [0.5, 2, 3]}
decoder: {max_iterations: 30, stop: genie}
frames: {count: 2000, capture: all}
sweep: {decoder.llr_scale: [1, 2]}
"""
ENDLESS = ["--set", "frames.count=1e12", "--set", "frames.capture=none"]


def results(archive):
    """Every column of every table, as bytes."""
    columns = {}
    with h5py.File(archive, "r", locking=False) as file:
        for table, group in file["tables"].items():
            columns.update({f"{table}/{name}": data[:].tobytes() for name, data in group.items()})
    assert any(columns.values())
    return columns


def assert_same_results(archive, reference):
    found, expected = results(archive), results(reference)
    assert [name for name in found | expected if found.get(name) != expected.get(name)] == []


def is_complete(archive):
    with h5py.File(archive, "r", locking=False) as file:
        return bool(file.attrs["complete"])


def frames_in(basin, archive):
    return sum(int(row["frames"] or 0) for row in basin.table(archive, "rates"))


def wait_until(condition, pause=0.005):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return found


def state_and_parent(pid):
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[:2]
    except (OSError, IndexError):
        return "X", 0
    return state, int(parent)


def is_alive(pid):
    return state_and_parent(pid)[0] not in "ZX"


class Run:
    """`basin run` in the background. Use it in a `with`, which leaves nothing running."""

    def __init__(self, basin, job, output, *arguments, ranks=None, grace=0, **options):
        """`grace` is the seconds that mpirun leaves between SIGTERM and SIGKILL; normally 1."""
        self.output = basin.folder / output
        self.log = basin.folder / f"{self.output.name}-log"
        self.pids = []
        command = basin.command("run", job, "-o", output, "--threads", 1, *arguments, ranks=ranks)
        self.ranks = ranks
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command,
                cwd=basin.folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                env={**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": str(grace)},
                **options,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.process.terminate()
            for rank in range(len(self.pids)):
                self.signal(rank, signal.SIGKILL)
            self.process.wait(PATIENCE)

    def said(self):
        return self.log.read_text()

    def ended(self):
        return self.process.poll() is not None

    def _rank_pids(self):
        if not self.ranks:
            return [self.process.pid]
        by_rank = {}
        for pid in filter(str.isdigit, os.listdir("/proc")):
            if state_and_parent(pid)[1] == self.process.pid:
                variables = Path(f"/proc/{pid}/environ").read_bytes()
                rank = variables.split(b"\0OMPI_COMM_WORLD_RANK=")[1].split(b"\0")[0]
                by_rank[int(rank)] = int(pid)
        return [by_rank[rank] for rank in range(self.ranks)]

    def await_start(self):
        """False if the run was over before its ranks could be found."""
        wait_until(lambda: " into " in self.said() or self.ended())
        try:
            self.pids = [] if self.ended() else self._rank_pids()
        except (OSError, LookupError):
            return False
        return bool(self.pids)

    def parts(self):
        return list(self.output.parent.glob(f"{self.output.name}.*.part"))

    def is_writing(self):
        return any(self.output.parent.glob(f"{self.output.name}.*.tmp"))

    def workers_have_ended(self):
        try:
            names = [path.read_text() for path in Path(f"/proc/{self.pids[0]}").glob("task/*/comm")]
        except OSError:
            return False
        return "basin worker\n" not in names

    def is_joining(self):
        return self.is_writing() and self.workers_have_ended()

    def await_sealed_work(self):
        assert self.await_start(), self.said()
        wait_until(lambda: self.parts() or self.ended())
        assert not self.ended(), self.said()

    def signal(self, rank, number):
        """Whether the rank was still there."""
        pid = self.pids[rank]
        # Once a rank has gone, its pid may come to mean somebody else's process.
        if self.ended() or (self.ranks and state_and_parent(pid)[1] != self.process.pid):
            return False
        try:
            os.kill(pid, number)
        except ProcessLookupError:
            return False
        return True

    def wait(self):
        status = self.process.wait(PATIENCE)
        wait_until(lambda: not any(map(is_alive, self.pids)))
        return status


def kill_once(basin, job, victim, chance, span):
    """Resumes out.h5 and kills it within `span` seconds. Returns what was hit, or "nothing"."""
    ranks = chance.choice([2, 3] if victim == "worker" else [None, None, None, 2, 3])
    rank = chance.randrange(1, ranks) if victim == "worker" else 0
    checkpoint = 1000 if victim == "join" else span / 8
    grace = chance.choice([0, 0, 0, 1])
    with Run(basin, job, "out.h5", "--checkpoint", checkpoint, ranks=ranks, grace=grace) as run:
        sent = False
        if run.await_start():
            if victim == "join":
                wait_until(lambda: run.is_joining() or run.ended(), pause=0.001)
            time.sleep(chance.uniform(0, span))
            sent = run.signal(rank, signal.SIGKILL)
        if run.wait() == 0:
            return "nothing"
        assert sent, run.said()
        return "master" if victim == "join" and not run.is_writing() else victim


def survive_kills(basin, job, victims, seed):
    """Kills each of `victims` in turn. Every run that gets through must equal an unbroken one."""
    started = time.monotonic()
    basin("run", job, "-o", "unbroken.h5", "--threads", 1, "--quiet")
    span = longest_span = (time.monotonic() - started) / 2
    output, chance = basin.folder / "out.h5", random.Random(seed)
    tally, kept = Counter(), 0
    for victim in victims:
        hit = None
        while hit != victim:
            hit = kill_once(basin, job, victim, chance, span)
            tally[hit] += 1
            span = min(longest_span, span * 1.5) if hit == victim else span / 2
            before, kept = kept, frames_in(basin, output)
            assert kept >= before, "sealed work was lost"
            if is_complete(output):
                assert_same_results(output, basin.folder / "unbroken.h5")
                tally["runs compared"] += 1
                # A kill just after the join leaves parts, which only their archive can claim.
                if any(basin.folder.glob("out.h5.*.part")):
                    basin("run", job, "-o", output, "--quiet")
                    assert not any(basin.folder.glob("out.h5.*.part"))
                    tally["leftovers cleared"] += 1
                output.unlink()
                kept = 0
    basin("run", job, "-o", output, "--quiet", ranks=2)
    assert_same_results(output, basin.folder / "unbroken.h5")
    basin("verify", output)
    assert [path.name for path in basin.folder.glob("out.h5.*")] == []
    return tally


def on_small_disk(folder, kibibytes):
    """A command prefix that mounts a private disk on folder/disk, or None where that is barred.

    The disk lasts only as long as the command: its files come from folder/left and go back there.
    """
    for name in ["disk", "left"]:
        (folder / name).mkdir(exist_ok=True)
    script = f"mount -t tmpfs -o size={kibibytes}k none disk && cp -R left/. disk || exit 99\n"
    script += '"$@"; status=$?; rm -r left; cp -R disk left; exit $status'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    works = (
        shutil.which("unshare")
        and subprocess.run([*prefix, "true"], cwd=folder, capture_output=True).returncode == 0
    )
    return prefix if works else None
