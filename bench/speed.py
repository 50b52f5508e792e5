"""Times Basin against IT++ and against itself. Each figure is a median of ratios of adjacent runs.

Every run is a whole process on one thread with fixed iterations, timed by the CPU time it used.
"""

from __future__ import annotations

import argparse
import json
import resource
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Run:
    code: str
    bits: int  # what its speed is counted in, for one frame
    iterations: int
    ebn0_db: float
    frames: int
    decoder: str = ""
    source: str = "random"
    capture: str = "none"
    isa: str | None = None
    itpp: bool = False

    def job(self) -> str:
        return (
            f"code: {self.code}\nsource: {self.source}\nchannel: {{ebn0_db: {self.ebn0_db}}}\n"
            f"decoder: {{max_iterations: {self.iterations}, stop: none, {self.decoder}}}\n"
            f"frames: {{count: {self.frames}, capture: {self.capture}}}\n"
        )


@dataclass(frozen=True)
class Comparison:
    """The speed of `ours` over that of `other`; or, with `as_time`, the other way round."""

    label: str
    ours: Run
    other: Run
    as_time: bool = False


@dataclass(frozen=True)
class Timing:
    megabits: float
    fer: float


def turbo(k: int, frames: int) -> Run:
    return Run(f"{{type: turbo, k: {k}, feedback: 37, forward: 21}}", k, 8, 0.6, frames)


def ldpc(n: int, frames: int) -> Run:
    code = f"{{type: ldpc, n: {n}, dv: 3, dc: 6}}"
    return Run(code, n // 2, 20, 2.0, frames, source="zeros")


TURBO = turbo(1024, 24000)
LTE = Run("{type: lte, k: 1024}", 1024, 6, 0.6, 48000)
LTE_MAX_LOG = replace(LTE, decoder="algorithm: max-log")
LDPC = ldpc(1008, 48000)
MIN_SUM = replace(LDPC, decoder="algorithm: min-sum, schedule: layered")
PRODUCT = Run("{type: product, rows: [32, 26]}", 676, 8, 2.5, 16000, "p: 4")
ITPP_TURBO = replace(TURBO, frames=100, itpp=True)
ITPP_LTE = replace(LTE, frames=200, itpp=True)
ITPP_LDPC = replace(LDPC, frames=800, itpp=True)

COMPARISONS = [
    Comparison("turbo 37/21 exact / IT++ MAP", TURBO, ITPP_TURBO),
    Comparison("LTE exact / IT++ MAP", LTE, ITPP_LTE),
    Comparison("LTE max-log / IT++ MAP", LTE_MAX_LOG, ITPP_LTE),
    Comparison("LDPC sum-product / IT++", LDPC, ITPP_LDPC),
    Comparison("LDPC layered min-sum / IT++ sum-product", MIN_SUM, ITPP_LDPC),
    Comparison("product code / IT++ turbo MAP", PRODUCT, ITPP_TURBO),
    Comparison("turbo time, capture all / none", replace(TURBO, capture="all"), TURBO, True),
    Comparison("turbo time per bit, k = 2^18 / 1024", turbo(2**18, 96), TURBO, True),
    Comparison("LDPC time per edge, n = 64800 / 1008", ldpc(64800, 640), LDPC, True),
]

AVX2_COMPARISONS = [
    Comparison(f"{name}, AVX2 / AVX-512", replace(run, isa="avx2"), run)
    for name, run in [("turbo", TURBO), ("LTE", LTE), ("LDPC", LDPC), ("product code", PRODUCT)]
]


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(*command: object) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = output_of(*command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def time_run(run: Run, basin: Path, itpp: Path) -> Timing:
    with tempfile.TemporaryDirectory() as name:
        job, archive, matrix = (Path(name) / file for file in ("job.yaml", "out.h5", "h.alist"))
        job.write_text(run.job())
        if run.itpp:
            family = next(kind for kind in ("turbo", "lte", "ldpc") if kind in run.code)
            if family == "ldpc":
                output_of(basin, "export", job, "-o", matrix)
            code = matrix if family == "ldpc" else family
            seconds, errors = timed(itpp, code, run.frames, run.iterations, run.ebn0_db)
            fer = int(errors) / run.frames
        else:
            isa = ["--isa", run.isa] if run.isa else []
            seconds, _ = timed(basin, "run", job, "-o", archive, "--threads", 1, "--quiet", *isa)
            rates = json.loads(output_of(basin, "show", archive, "rates", "--format", "json"))
            fer = rates[0]["fer"]
    return Timing(run.bits * run.frames / seconds / 1e6, fer)


def report(comparison: Comparison, rounds: int, basin: Path, itpp: Path) -> str:
    pairs = [
        (time_run(comparison.ours, basin, itpp), time_run(comparison.other, basin, itpp))
        for _ in range(rounds)
    ]
    exponent = -1 if comparison.as_time else 1
    ratios = [(ours.megabits / other.megabits) ** exponent for ours, other in pairs]
    ratio = statistics.median(ratios)
    speeds = [statistics.median(pair[side].megabits for pair in pairs) for side in (0, 1)]
    return (
        f"| {comparison.label} | {ratio:.3g} | {min(ratios):.3g} to {max(ratios):.3g} "
        f"| {speeds[0]:.3g}, {speeds[1]:.3g} "
        f"| {pairs[0][0].fer:.2g}, {pairs[0][1].fer:.2g} |"
    )


def describe_processor() -> tuple[str, bool]:
    facts = {}
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        key, _, value = line.partition(":")
        facts[key.strip()] = value.strip()
    flags = set(facts.get("flags", "").split())
    has_avx512 = {"avx512f", "avx512dq", "avx512bw", "avx512vl"} <= flags
    isa = "AVX-512" if has_avx512 else "AVX2" if "avx2" in flags else "portable kernels"
    return f"{facts.get('model name', 'Unknown processor')}, {isa}", has_avx512


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--basin", type=Path, required=True)
    parser.add_argument("--itpp", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("only", nargs="*", help="run the cases whose label holds one of these")
    options = parser.parse_args()

    processor, has_avx512 = describe_processor()
    print(f"{processor}; median of {options.rounds} alternating pairs of runs.")
    print("\n| case | ratio | range | Mb/s | frame error rates |\n" + "|---" * 5 + "|")
    for comparison in COMPARISONS + (AVX2_COMPARISONS if has_avx512 else []):
        if not options.only or any(word in comparison.label for word in options.only):
            print(report(comparison, options.rounds, options.basin, options.itpp), flush=True)


if __name__ == "__main__":
    main()
