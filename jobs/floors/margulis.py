"""Prints margulis.alist, the (2640, 1320) code of Margulis.

The construction is recalled from Rosenthal and Vontobel (2000), not checked against their text. The
checks are the elements of SL2(Z/11), and the bits are two copies of them.
"""

from functools import reduce
from itertools import product

P = 11
Matrix = tuple[int, ...]


def times(*factors: Matrix) -> Matrix:
    def pair(x: Matrix, y: Matrix) -> Matrix:
        return tuple((x[i] * y[j] + x[i + 1] * y[j + 2]) % P for i in (0, 2) for j in (0, 1))

    return reduce(pair, factors)


A, B, A_INVERSE, B_INVERSE = (1, 2, 0, 1), (1, 0, 2, 1), (1, -2, 0, 1), (1, 0, -2, 1)
COPIES = [
    [(A, A), (A, B, A_INVERSE), (B,)],
    [(A_INVERSE, A_INVERSE), (A, B_INVERSE, A_INVERSE), (B_INVERSE,)],
]

group = [g for g in product(range(P), repeat=4) if (g[0] * g[3] - g[1] * g[2]) % P == 1]
number = {g: i + 1 for i, g in enumerate(group)}
columns = [sorted(number[times(g, *word)] for word in copy) for copy in COPIES for g in group]
rows: list[list[int]] = [[] for _ in group]
for bit, checks in enumerate(columns):
    for check in checks:
        rows[check - 1].append(bit + 1)

for line in [
    [len(columns), len(rows)],
    [3, 6],
    [3] * len(columns),
    [6] * len(rows),
    *columns,
    *rows,
]:
    print(*line)
