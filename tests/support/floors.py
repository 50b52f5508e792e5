"""Systems whose error rates are known exactly at any depth."""

from math import comb, erfc, expm1, log1p, sqrt

from support.paths import ROOT

TANNER = f"code: {{type: ldpc, matrix: {ROOT / 'jobs/tanner-155.qc'}}}\n"
LENGTHS = [3] * 2 + [4] * 12 + [5] * 20 + [8] * 3


def tail(x):
    return erfc(x / sqrt(2)) / 2


def any_of(chances):
    return -expm1(sum(log1p(-chance) for chance in chances))


def repetition_code(folder, lengths=LENGTHS):
    """Separate repetition codes as one LDPC code. Its graph has no cycle, so min-sum is exact."""
    n = sum(lengths)
    firsts = [sum(lengths[:i]) for i in range(len(lengths))]
    rows = [(f + j, f + j + 1) for f, length in zip(firsts, lengths) for j in range(1, length)]
    columns = [[r + 1 for r, row in enumerate(rows) if bit + 1 in row] for bit in range(n)]
    lines = [(n, len(rows)), (2, 2), map(len, columns), map(len, rows), *columns, *rows]
    path = folder / "repetition.alist"
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
    return (
        f"code: {{type: ldpc, matrix: {path}}}\n"
        f"decoder: {{algorithm: min-sum, llr_limit: 1e6, max_iterations: {max(lengths)}, "
        "stop: none}\n"
    )


def repetition_fer(sigma, lengths=LENGTHS):
    return any_of(tail(sqrt(length) / sigma) for length in lengths)


def majority_fails(length, p):
    """A repetition code on the BSC, with a tie lost half the time."""
    return sum(
        comb(length, flips)
        * p**flips
        * (1 - p) ** (length - flips)
        * (0.5 if 2 * flips == length else 1)
        for flips in range((length + 1) // 2, length + 1)
    )


def covers(row, truth, column="fer"):
    return float(row[f"{column}_low"]) <= truth <= float(row[f"{column}_high"])


def agrees(row, truth, column="fer"):
    """Within twice the 95% interval, which is about four standard errors."""
    estimate = float(row[column])
    end = float(row[f"{column}_high" if truth > estimate else f"{column}_low"])
    return abs(truth - estimate) <= 2 * abs(end - estimate)


def overlap(sampled, plain, column="fer", errors=3.5):
    """Whether two estimates are within so many standard errors, read from their intervals."""
    low, high = sorted([sampled, plain], key=lambda row: float(row[column]))
    rise = float(low[f"{column}_high"]) - float(low[column])
    fall = float(high[column]) - float(high[f"{column}_low"])
    return float(high[column]) - float(low[column]) <= errors / 1.96 * sqrt(rise**2 + fall**2)
