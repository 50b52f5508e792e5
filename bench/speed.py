"""Times Basin against IT++, an earlier release and itself, as medians of ratios of adjacent runs.

Every run is a whole process on one thread, timed by the CPU time it used.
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
    stop: str = "none"
    modulation: str | None = None
    program: str = "basin"  # or "released" or "itpp"

    def job(self) -> str:
        return (
            f"code: {self.code}\nsource: {self.source}\nchannel: {{ebn0_db: {self.ebn0_db}}}\n"
            f"decoder: {{max_iterations: {self.iterations}, stop: {self.stop}, {self.decoder}}}\n"
            f"frames: {{count: {self.frames}, capture: {self.capture}}}\n"
        ) + (f"modulation: {self.modulation}\n" if self.modulation else "")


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


def per_edge(standard: str, n: int, edges: int, decoder: str, frames: int) -> Run:
    code = f"{{type: ldpc, standard: {standard}, n: {n}, rate: 1/2}}"
    return Run(code, edges, 20, 1.5, frames, decoder, source="zeros")


def long_over_short(name: str, decoder: str, scale: int) -> Comparison:
    return Comparison(
        f"time per edge, DVB-S2 n = 64800 / Wi-Fi n = 1944, {name}",
        per_edge("dvb-s2", 64800, 226799, decoder, 512 * scale),
        per_edge("wifi", 1944, 6966, decoder, 16384 * scale),
        as_time=True,
    )


def released(run: Run) -> Run:
    return replace(run, program="released")


LAYERED = "algorithm: min-sum, schedule: layered"
BLOCK_LAYERED = "algorithm: min-sum, schedule: block-layered, extrinsic_scale: 0.75"
TURBO = turbo(1024, 24000)
LTE = Run("{type: lte, k: 1024}", 1024, 6, 0.6, 48000)
LTE_MAX_LOG = replace(LTE, decoder="algorithm: max-log")
LTE_INT16 = replace(LTE, decoder="algorithm: max-log, precision: int16", frames=96000)
LDPC = ldpc(1008, 48000)
MIN_SUM = replace(LDPC, decoder=LAYERED)
MIN_SUM_INT16 = replace(LDPC, decoder=f"{LAYERED}, precision: int16", frames=96000)
MIN_SUM_INT8 = replace(LDPC, decoder=f"{LAYERED}, precision: int8", frames=192000)
PRODUCT = Run("{type: product, rows: [32, 26]}", 676, 8, 2.5, 16000, "p: 4")
CHAOS = Run("{type: ccm, k: 5500, maps: [imtm, mtm], q: 4, mapping: amplitude}", 5500, 10, 0.6, 400)
VITERBI = Run("{type: convolutional, k: 1024, forward: [171, 133]}", 1024, 1, 3, 64000)
POLAR_SC = Run("{type: polar, k: 512, n: 1024, crc: crc11}", 512, 1, 2, 200000, "algorithm: sc")
POLAR_LIST = replace(POLAR_SC, decoder="list: 8", frames=24000)
BPSK = replace(LDPC, source="random", ebn0_db=8)
QAM = replace(BPSK, modulation="qam64")

# A night at high SNR: frames end after a few iterations, and the rare failures are captured.
LDPC_NIGHT = replace(LDPC, ebn0_db=4, frames=192000, stop="syndrome", capture="failures")
INT8_NIGHT = replace(LDPC_NIGHT, decoder=MIN_SUM_INT8.decoder, frames=576000)
LTE_NIGHT = replace(LTE, ebn0_db=1.5, frames=96000, stop="genie", capture="failures")
INT16_NIGHT = replace(LTE_NIGHT, decoder=LTE_INT16.decoder)

ITPP_TURBO = replace(TURBO, frames=100, program="itpp")
ITPP_LTE = replace(LTE, frames=200, program="itpp")
ITPP_LDPC = replace(LDPC, frames=800, program="itpp")

COMPARISONS = [
    Comparison("turbo 37/21 exact / IT++ MAP", TURBO, ITPP_TURBO),
    Comparison("LTE exact / IT++ MAP", LTE, ITPP_LTE),
    Comparison("LTE max-log / IT++ MAP", LTE_MAX_LOG, ITPP_LTE),
    Comparison("LTE max-log int16 / IT++ MAP", LTE_INT16, ITPP_LTE),
    Comparison("LDPC sum-product / IT++", LDPC, ITPP_LDPC),
    Comparison("LDPC layered min-sum / IT++ sum-product", MIN_SUM, ITPP_LDPC),
    Comparison("LDPC layered min-sum int16 / IT++ sum-product", MIN_SUM_INT16, ITPP_LDPC),
    Comparison("LDPC layered min-sum int8 / IT++ sum-product", MIN_SUM_INT8, ITPP_LDPC),
    Comparison("product code / IT++ turbo MAP", PRODUCT, ITPP_TURBO),
    Comparison("Viterbi / IT++", VITERBI, replace(VITERBI, frames=1000, program="itpp")),
    Comparison("polar time, list of 8 / successive cancellation", POLAR_LIST, POLAR_SC, True),
    Comparison("LDPC time, 64-QAM / BPSK", QAM, BPSK, True),
    Comparison("turbo time, capture all / none", replace(TURBO, capture="all"), TURBO, True),
    Comparison("turbo time per bit, k = 2^18 / 1024", turbo(2**18, 96), TURBO, True),
    Comparison("LDPC time per edge, random n = 64800 / 1008", ldpc(64800, 640), LDPC, True),
    long_over_short("sum-product", "", 1),
    long_over_short("block-layered min-sum", BLOCK_LAYERED, 1),
    long_over_short("block-layered min-sum int8", f"{BLOCK_LAYERED}, precision: int8", 3),
    Comparison("LTE exact / released", LTE, released(LTE)),
    Comparison("LTE max-log int16 / released in floats", LTE_INT16, released(LTE_MAX_LOG)),
    Comparison("LDPC sum-product / released", LDPC, released(LDPC)),
    Comparison("LDPC layered min-sum int8 / released in floats", MIN_SUM_INT8, released(MIN_SUM)),
    Comparison("chaos-coded, 16 states / released", CHAOS, released(CHAOS)),
    Comparison("overnight LDPC sum-product / released", LDPC_NIGHT, released(LDPC_NIGHT)),
    Comparison(
        "overnight LDPC layered min-sum int8 / released in floats",
        INT8_NIGHT,
        released(replace(LDPC_NIGHT, decoder=LAYERED)),
    ),
    Comparison("overnight LTE exact / released", LTE_NIGHT, released(LTE_NIGHT)),
    Comparison(
        "overnight LTE max-log int16 / released in floats",
        INT16_NIGHT,
        released(replace(LTE_NIGHT, decoder=LTE_MAX_LOG.decoder)),
    ),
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


def time_run(run: Run, programs: dict[str, Path]) -> Timing:
    program = programs[run.program]
    with tempfile.TemporaryDirectory() as name:
        job, archive, matrix = (Path(name) / file for file in ("job.yaml", "out.h5", "h.alist"))
        job.write_text(run.job())
        if run.program == "itpp":
            family = run.code.split()[1].rstrip(",")
            if family == "ldpc":
                output_of(programs["basin"], "export", job, "-o", matrix)
            code = matrix if family == "ldpc" else family
            seconds, errors = timed(program, code, run.frames, run.iterations, run.ebn0_db)
            fer = int(errors) / run.frames
        else:
            isa = ["--isa", run.isa] if run.isa else []
            seconds, _ = timed(program, "run", job, "-o", archive, "--threads", 1, "--quiet", *isa)
            rates = json.loads(output_of(program, "show", archive, "rates", "--format", "json"))
            fer = rates[0]["fer"]
    return Timing(run.bits * run.frames / seconds / 1e6, fer)


def report(comparison: Comparison, rounds: int, programs: dict[str, Path]) -> str:
    pairs = [
        (time_run(comparison.ours, programs), time_run(comparison.other, programs))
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
    parser.add_argument("--released", type=Path, help="a build of an earlier release")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("only", nargs="*", help="run the cases whose label holds one of these")
    options = parser.parse_args()
    programs = {"basin": options.basin, "itpp": options.itpp}
    if options.released:
        programs["released"] = options.released

    processor, has_avx512 = describe_processor()
    print(f"{processor}; median of {options.rounds} alternating pairs of runs.")
    if not options.released:
        print("To compare with an earlier release too, give make RELEASED=path/to/its/basin.")
    print("\n| case | ratio | range | Mb/s | frame error rates |\n" + "|---" * 5 + "|")
    for comparison in COMPARISONS + (AVX2_COMPARISONS if has_avx512 else []):
        wanted = not options.only or any(word in comparison.label for word in options.only)
        if wanted and comparison.other.program in programs:
            print(report(comparison, options.rounds, programs), flush=True)


if __name__ == "__main__":
    main()
