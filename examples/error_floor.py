# %% [markdown]
# # Design a code, run it, and find its error floor
#
# Run this as `python error_floor.py [DECODES]`, or open it as a notebook: Jupytext and VS Code read
# each `# %%` as a cell.

# %%
import itertools
import sys

import basin
import basin.plots
import numpy as np

BUDGET = int(sys.argv[1]) if sys.argv[1:] and sys.argv[1].isdigit() else 1_000_000  # at each point

# %% [markdown]
# ## The code
#
# A quasi-cyclic (3, 6) code: a 3 x 6 array of shifted identity matrices. Two rows and two columns
# of shifts close a cycle of length 4 if their differences are equal, so draw until none do.

# %%
ROWS, COLUMNS, LIFTING = 3, 6, 43
random = np.random.default_rng(1)
while True:
    shifts = random.integers(LIFTING, size=(ROWS, COLUMNS))
    pairs = itertools.combinations(shifts, 2)
    if all(len(set((upper - lower) % LIFTING)) == COLUMNS for upper, lower in pairs):
        break
identity = np.eye(LIFTING, dtype=int)
H = np.block([[np.roll(identity, shift, axis=1) for shift in row] for row in shifts])

link = {"code": {"type": "ldpc", "matrix": H}, "decoder": {"max_iterations": 50}}
system = basin.System(link)
print(system)

# %% [markdown]
# ## A first look, in memory

# %%
frames = system.frames(range(500), ebn0_db=2)
decoded = system.decode(frames.llrs)
print("frame error rate at 2 dB:", (decoded.bits != frames.messages).any(axis=1).mean())

# %% [markdown]
# ## The waterfall, by counting errors

# %%
counting = {"channel.ebn0_db": [1, 2, 3, 4], "frames": {"count": BUDGET, "errors": 100}}
waterfall = basin.run({**link, **counting}, "waterfall.h5")
print(waterfall.table("rates"))

# %% [markdown]
# ## The floor, by importance sampling
#
# The study `floor` looks for the noise patterns that trap the decoder, and samples near them.

# %%
sampling = {"study": "floor", "channel.ebn0_db": [4, 5, 6], "floor.decodes": BUDGET}
floor = basin.run({**link, **sampling}, "floor.h5")
print(floor.table("floor"))

# %%
figure = basin.plots.plot(waterfall, floor, kind="fer")
basin.plots.save(figure, "error_floor.png")
