"""Measures the two-sample test's approximation, and SciPy's, at sizes where the exact value can still be had."""

from math import sqrt

import numpy as np
from scipy import stats

from .library import Doubles, Outcome, inspect, library
from .report import publish, table

BULK, TAIL = (0.6, 0.9, 1.3, 1.9), (4, 12)
# The sizes, the number of distinct values if there are ties, and the values of D sqrt(mn/(m + n)).
CASES = (
    (100_000, 100_001, 0, BULK),
    (1_000_000, 1_000_001, 0, BULK[1:3]),
    (100_000, 150_000, 0, BULK),
    (100_003, 161_803, 0, BULK),
    (1000, 3_000_001, 0, BULK),
    (10, 3_000_001, 0, BULK),
    (100_003, 161_803, 0, TAIL),
    (100_000, 100_001, 1000, BULK),
    (100_000, 100_001, 10, BULK),
    (100_000, 100_001, 10, TAIL),
)


def shifted_grids(m: int, n: int, levels: int, t: float) -> tuple[Doubles, Doubles]:
    """The distance peaks in the middle, where ties do not hide it."""
    a, b = ((np.arange(size) + 0.5) / size for size in (m, n))
    b = b + t * sqrt(1 / m + 1 / n) * np.sin(np.pi * b)
    return (np.floor(a * levels), np.floor(b * levels)) if levels else (a, b)


def errors(m: int, n: int, levels: int, t: float, alternative: str) -> tuple[float, float]:
    a, b = shifted_grids(m, n, levels, t)
    exact, side = Outcome(), int(alternative == "greater")
    library().smirnov_test_two_samples(a.ctypes.data, m, b.ctypes.data, n, side, int(levels > 0), exact)
    if not exact.exact:
        raise ArithmeticError(f"{m} against {n} is past the limit on work")
    ends: list[int] = np.unique(np.concatenate([a, b]), return_counts=True)[1].cumsum().tolist() if levels else []
    (ours,) = inspect("approximation", [(m, n, alternative, round(exact.statistic * m * n), *ends)])
    theirs = stats.ks_2samp(a, b, alternative, "asymp").pvalue
    return abs(np.expm1(float(ours) - exact.log_p_value)), abs(theirs / exact.p_value - 1)


def main() -> None:
    rows = []
    for m, n, levels, places in CASES:
        worst = (np.max([errors(m, n, levels, t, side) for t in places], axis=0) for side in ("two-sided", "greater"))
        label = f"{m:,} and {n:,}" + f", {levels} distinct values" * bool(levels) + ", far tail" * (places == TAIL)
        rows.append([label, *(f"{error:.0e}" for pair in worst for error in pair)])
    publish("accuracy.md", "approximation", table(["Sizes", "Two-sided", "SciPy's", "One-sided", "SciPy's"], rows))


if __name__ == "__main__":
    main()
