"""Times System.decode against `basin run` on the same frames, on one thread and in CPU time.

usage: library.py PROGRAM [ROUNDS]

The command also makes and scores its frames, and Python's time includes filling the arrays that it
returns. The command's time for 16 frames, which is its start, is taken off.
"""

from __future__ import annotations

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import basin

LDPC = {"type": "ldpc", "n": 2016, "dv": 3, "dc": 6}
NR = {"type": "ldpc", "standard": "nr", "k": 1056, "n": 2112}

# The code, the decoder, Eb/N0 in dB, and the frames.
CASES: dict[str, tuple[dict[str, Any], dict[str, Any], float, int]] = {
    "LTE 1024, MAP, 8 iterations": ({"type": "lte", "k": 1024}, {"max_iterations": 8}, 1, 2048),
    "LDPC 2016, sum-product": (LDPC, {"max_iterations": 50}, 2, 16384),
    "LDPC 2016, layered min-sum": (LDPC, {"algorithm": "min-sum", "schedule": "layered"}, 3, 16384),
    "NR 2112, 8-bit min-sum": (NR, {"algorithm": "min-sum", "precision": "int8"}, 2.5, 16384),
}


def command_seconds(program: str, job: dict[str, Any], frames: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "job.yaml")
        path.write_text(json.dumps({**job, "frames": {"count": frames, "capture": "none"}}))
        command = [program, "run", str(path), "--threads", "1", "--quiet"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(program: str, rounds: str = "5") -> None:
    for label, (code, decoder, ebn0_db, frames) in CASES.items():
        job = {"code": code, "decoder": decoder, "channel": {"ebn0_db": ebn0_db}}
        system = basin.System(job)
        llrs = system.frames(range(frames)).llrs
        ratios: dict[bool, list[float]] = {True: [], False: []}
        for _ in range(int(rounds)):
            command = command_seconds(program, job, frames) - command_seconds(program, job, 16)
            for posteriors, measured in ratios.items():
                start = time.process_time()
                system.decode(llrs, posteriors=posteriors, threads=1)
                measured.append(command / (time.process_time() - start))
        soft, hard = map(statistics.median, ratios.values())
        print(f"{label:28} {soft:4.0%} of the command's speed; {hard:4.0%} without posteriors")


if __name__ == "__main__":
    main(*sys.argv[1:])
