"""Measures how a run scales: two ranks against one, the master's cost, and peak memory."""

import argparse
import os
import re
import resource
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]

TURBO = """
code: {type: turbo, k: 1024, feedback: 37, forward: 21, interleaver: random}
channel: {ebn0_db: 1.5}
decoder: {max_iterations: 8}
"""
SHORT_FRAMES = """
code: {type: lte, k: 40}
channel: {ebn0_db: 4}
decoder: {max_iterations: 8, stop: genie}
"""
UNCODED = "{code: {type: uncoded, k: 16}, channel: {ebn0_db: 8}, frames: {capture: none}}"
# A result has totals for every iteration allowed.
LONG_TOTALS = ["decoder.max_iterations=2000", "channel.ebn0_db=6", "frames.capture=none"]


@dataclass
class Measurement:
    seconds: float
    cpu_seconds: float
    peak_mebibytes: float
    said: str

    def master(self) -> tuple[float, int]:
        """The master's CPU seconds, and the units it handled."""
        found = re.search(r"master spent ([\d.]+) s on (\d+) units", self.said)
        if not found:
            raise SystemExit(f"no figures for the master in:\n{self.said}")
        return float(found[1]), int(found[2])


def run(
    program: Path,
    job: str,
    settings: list[str],
    threads: tuple[int, ...] = (1,),
    unit_seconds: Optional[float] = None,
    time_limit: int = 0,
) -> Measurement:
    """Runs one rank for each entry of `threads`, and measures all the processes together."""
    common = [str(program), "run", "job.yaml"]
    common += [word for setting in settings for word in ("--set", setting)]
    common += ["--time-limit", f"0:0:{time_limit}"] if time_limit else []
    ranks = [[*common, "--threads", str(count)] for count in threads]
    command = ranks[0]
    if len(ranks) > 1:
        command = [*MPIRUN, "-np", "1", *command]
        command += [word for rank in ranks[1:] for word in (":", "-np", "1", *rank)]
    environment = {**os.environ, "BASIN_UNIT_SECONDS": str(unit_seconds or "")}
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w+") as log:
        Path(folder, "job.yaml").write_text(job)
        started = time.monotonic()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=log
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - started
        log.seek(0)
        said = log.read()
    if process.returncode and not (time_limit and "at the time limit" in said):
        raise SystemExit(said)
    return Measurement(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, said)


def frames_for(program: Path, job: str, seconds: float, trial: int) -> int:
    return int(trial * seconds / run(program, job, [f"frames.count={trial}"]).cpu_seconds)


def seconds_apart(program: Path, frames: int) -> float:
    """Of two unrelated processes with half the frames each: what the machine itself allows."""
    settings = [f"frames.count={frames // 2}"]
    with ThreadPoolExecutor() as pool:
        halves = [pool.submit(run, program, TURBO, settings) for _ in range(2)]
    return statistics.harmonic_mean([half.result().seconds for half in halves])


def scaling(program: Path, seconds: float, repeats: int) -> None:
    frames = frames_for(program, TURBO, seconds, 5000)
    settings = [f"frames.count={frames}"]
    speeds, ceilings, costs = [], [], []
    for _ in range(repeats):
        two = run(program, TURBO, settings, (1, 1))
        one = run(program, TURBO, settings)
        speeds.append(one.seconds / two.seconds)
        ceilings.append(one.seconds / seconds_apart(program, frames))
        costs.append(two.cpu_seconds / one.cpu_seconds)
    print(f"Against 1 rank, {frames} frames, start-up included, median of {repeats}")
    for label, ratios in [
        ("speed of 2 ranks", speeds),
        ("speed of 2 unrelated processes", ceilings),
        ("CPU time of 2 ranks", costs),
    ]:
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"  {label:31} {statistics.median(ratios):.2f} times ({spread})")


def master_cost(program: Path, seconds: float) -> None:
    frames = frames_for(program, SHORT_FRAMES, seconds / 8, 100000)
    print("The master's CPU time, files included, with one-block units and most on other ranks")
    cases = [
        ("flooded, uncoded", UNCODED, [f"frames.count={10 * frames}"]),
        ("2000 iterations", SHORT_FRAMES, [f"frames.count={frames}", *LONG_TOTALS]),
    ]
    for name, job, settings in cases:
        spent, units = run(program, job, settings, (1, 8, 8), 1e-6).master()
        print(f"  {1e6 * spent / units:6.1f} us a unit, over {units} units: {name}")


def idle_share(program: Path) -> float:
    """The part of a core that a master spends on polling while no unit comes back."""
    endless = ["code.k=65536", "decoder.max_iterations=100000", "frames.capture=none"]
    short, long = (run(program, TURBO, endless, (1, 1), time_limit=limit) for limit in (2, 12))
    return (long.master()[0] - short.master()[0]) / (long.seconds - short.seconds)


def capture(program: Path, seconds: float) -> None:
    """Short frames stand in for the rows of many threads. Two points make the join shift rows."""
    every_row = ["frames.capture=all", "decoder.stop=none"]
    frames = frames_for(program, TURBO, seconds / 8, 5000)
    thread = run(program, TURBO, [f"frames.count={frames}", *every_row]).cpu_seconds / (8 * frames)
    frames = frames_for(program, SHORT_FRAMES, seconds / 3, 100000)
    settings = [f"frames.count={frames // 2}", "channel.ebn0_db=[1, 2]", *every_row]
    flood, rows = run(program, SHORT_FRAMES, settings, (1, 1)), 8 * frames
    spent = flood.master()[0]
    # Two threads leave the master mostly idle. One at its limit never polls in vain.
    working = spent - idle_share(program) * flood.seconds
    print(f"CPU time for each of {rows} iterations stored under `capture: all`")
    print(f"  {1e9 * thread:7.0f} ns a thread, on a turbo code with k = 1024")
    for label, master in [("seals and join included", spent), ("less its idle polling", working)]:
        threads = thread * rows / master
        print(f"  {1e9 * master / rows:7.1f} ns the master, {label}: {threads:.0f} threads")


def memory(program: Path, seconds: float) -> None:
    frames = frames_for(program, SHORT_FRAMES, seconds / 40, 100000)
    print("Peak memory at ten times the frames")
    for capture, count in (("failures", frames), ("all", frames // 4)):
        small, large = (
            run(program, SHORT_FRAMES, [f"frames.count={n}", f"frames.capture={capture}"])
            for n in (count, 10 * count)
        )
        # A child's peak starts from its parent's.
        if small.peak_mebibytes <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:
            raise SystemExit("the program's memory is hidden by this script's own")
        growth = large.peak_mebibytes / small.peak_mebibytes - 1
        print(
            f"  capture: {capture:8}  {small.peak_mebibytes:.1f} MiB at {count} frames, then "
            f"{large.peak_mebibytes:.1f} MiB: {growth:+.1%}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--only", choices=["scaling", "master", "capture", "memory"])
    parser.add_argument("--seconds", type=float, default=40, help="of the one-rank run")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    program = options.program.resolve()
    if options.only in (None, "scaling"):
        scaling(program, options.seconds, options.repeats)
    if options.only in (None, "master"):
        master_cost(program, options.seconds)
    if options.only in (None, "capture"):
        capture(program, options.seconds)
    if options.only in (None, "memory"):
        memory(program, options.seconds)


if __name__ == "__main__":
    main()
