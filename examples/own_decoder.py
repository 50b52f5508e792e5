"""A decoder in NumPy, self-corrected min-sum (Savin, 2008), against the built-in min-sum.

    python own_decoder.py [FRAMES]

It writes own_decoder.png. Ctrl-C stops it, and the same command resumes.
"""

import sys

import basin
import basin.plots
import numpy as np
from numpy.typing import NDArray

ITERATIONS = 30
CHECK_DEGREE = 6

job = {
    "code": {"type": "ldpc", "n": 504, "dv": 3, "dc": CHECK_DEGREE},
    "channel": {"ebn0_db": [1.5, 2, 2.5, 3]},
    "decoder": {"algorithm": "min-sum", "max_iterations": ITERATIONS},
    "frames": {"count": int(sys.argv[1]) if sys.argv[1:] else 20000, "errors": 50},
}

# The code is regular, so its edges form a table by check and a table by bit.
code = basin.System(job).code_arrays
BITS_OF_CHECK = code["matrix_columns"].reshape(-1, CHECK_DEGREE)
EDGES_OF_BIT = np.argsort(code["matrix_columns"], kind="stable").reshape(-1, 3)
MESSAGE_COLUMNS = code["message_columns"]


def self_corrected_min_sum(llrs: NDArray[np.float64]) -> NDArray[np.bool_]:
    """From [frames, n] LLRs to [frames, k] bits. A message that changes its sign is erased."""
    posteriors = llrs.copy()
    running = np.arange(len(llrs))
    to_bit = np.zeros((len(llrs), *BITS_OF_CHECK.shape))  # [running frames, checks, their bits]
    to_check = np.zeros_like(to_bit)
    for _ in range(ITERATIONS):
        fresh = posteriors[running][:, BITS_OF_CHECK] - to_bit
        to_check = np.where(fresh * to_check < 0, 0, fresh)

        signs, magnitudes = np.where(to_check < 0, -1, 1), np.abs(to_check)
        least, second = np.split(np.sort(magnitudes)[..., :2], 2, axis=-1)
        others = np.where(magnitudes == least, second, least)
        to_bit = signs * signs.prod(axis=-1, keepdims=True) * others

        incoming = to_bit.reshape(len(running), -1)[:, EDGES_OF_BIT]
        posteriors[running] = llrs[running] + incoming.sum(axis=-1)
        parities = (posteriors[running][:, BITS_OF_CHECK] < 0).sum(axis=-1) % 2
        fails = parities.any(axis=-1)
        running, to_bit, to_check = running[fails], to_bit[fails], to_check[fails]
        if not running.size:
            break
    return posteriors[:, MESSAGE_COLUMNS] < 0


built_in = basin.run(job, "min_sum.h5")
own = basin.run(job, "self_corrected.h5", decoder=self_corrected_min_sum)
print(own.table("rates"))
basin.plots.save(basin.plots.plot(built_in, own, kind="fer"), "own_decoder.png")
