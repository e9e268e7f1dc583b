"""Measures the tests' approximations at sizes where the exact value can still be had."""

from collections.abc import Iterator
from itertools import product
from math import sqrt

import numpy as np
from scipy import stats

from .library import Doubles, Outcome, inspect, library
from .report import publish, table

ALTERNATIVES = ("two-sided", "greater", "less")
BULK, TAIL = (0.6, 0.9, 1.3, 1.9), (4, 12)
# The sizes, and the values of D sqrt(mn/(m + n)).
CONTINUOUS = (
    (100_000, 100_001, BULK),
    (1_000_000, 1_000_001, BULK[1:3]),
    (100_000, 150_000, BULK),
    (100_003, 161_803, BULK),
    (1000, 3_000_001, BULK),
    (10, 3_000_001, BULK),
    (100_003, 161_803, TAIL),
)
# The distance, in standard deviations where the spread is greatest. The last gives p under 1e-12.
DISTANCES = (0.5, 1.3, 2.2, 3.3, 5, 7.6)
BINS = (2, 3, 10, 100, 3000)
SIZES = ((1_000_003, 1_618_033), (1_000_003, 10_000_000_019))
# The size of one sample, or for a mixed null the number of values that its continuous part expects.
DISCRETE, CONTINUOUS_PART = 1_000_000, 200_000


def continuous_errors(m: int, n: int, t: float, alternative: str) -> tuple[float, float]:
    """Ours and SciPy's, on two grids whose distance peaks in the middle."""
    a, b = ((np.arange(size) + 0.5) / size for size in (m, n))
    b = b + t * sqrt(1 / m + 1 / n) * np.sin(np.pi * b)
    exact = Outcome()
    library().smirnov_test_two_samples(a.ctypes.data, m, b.ctypes.data, n, ALTERNATIVES.index(alternative), 0, exact)
    (ours,) = inspect("approximation", [(m, n, alternative, round(exact.statistic * m * n))])
    return error(ours, exact), abs(stats.ks_2samp(a, b, alternative, "asymp").pvalue / exact.p_value - 1)


def error(logarithm: str, exact: Outcome) -> float:
    if not exact.exact:
        raise ArithmeticError("the reference is past the limit on work")
    return float(abs(np.expm1(float(logarithm) - exact.log_p_value)))


def shapes(bins: int) -> Iterator[Doubles]:
    """The distribution function at the ends of the bins: equal ones, then very unequal ones."""
    random = np.random.default_rng(bins)
    one_large = np.where(np.arange(bins) == bins // 2, 19.0 * (bins - 1), 1.0)
    for weights in (np.ones(bins), random.lognormal(0, 2, bins), 1 / np.arange(1, bins + 1) ** 1.5, one_large):
        yield np.minimum(weights.cumsum() / weights.sum(), 1)


def histogram_error(cdf: Doubles, m: int, n: int, distance: float, alternative: str) -> float:
    spread = cdf * (1 - cdf)
    shift = distance * sqrt((1 / m + 1 / n) * spread.max()) * spread / spread.max() * (-1) ** (alternative == "less")
    first, second = np.round((cdf + shift) * m).astype(np.int64), np.round(cdf * n).astype(np.int64)
    a, b, exact = np.diff(first, prepend=0), np.diff(second, prepend=0), Outcome()
    side = ALTERNATIVES.index(alternative)
    library().smirnov_test_two_histograms(a.ctypes.data, b.ctypes.data, len(cdf), side, 1, exact)
    height = int(abs(first * n - second * m).max())
    (ours,) = inspect("approximation", [(m, n, alternative, height, *np.unique(first + second))])
    return error(ours, exact)


def null_error(below: Doubles, above: Doubles, distance: float, alternative: str) -> float:
    ends, rest = np.concatenate([below, above]), 1 - (above - below).sum()
    n = round(CONTINUOUS_PART / rest) if rest > 1e-6 else DISCRETE
    spread = (ends * (1 - ends)).max() if ((below < 0.5) & (above > 0.5)).any() else 0.25
    d, side, exact = distance * sqrt(spread / n), ALTERNATIVES.index(alternative), Outcome()
    library().smirnov_p_value_with_jumps(n, d, below.ctypes.data, above.ctypes.data, len(below), side, exact)
    (ours,) = inspect("with_jumps", [(n, d, alternative, *np.column_stack([below, above]).ravel())])
    return error(ours, exact)


def errors_with_bins(bins: int) -> Iterator[float]:
    """The worst for each pair of sizes, for a discrete null, and for one whose every other bin is continuous."""
    cases = list(product(shapes(bins), DISTANCES, ALTERNATIVES))
    for m, n in SIZES:
        yield max(histogram_error(cdf, m, n, z, side) for cdf, z, side in cases)
    for step in (1, 2):
        some = cases if step == 1 else cases[::5]
        yield max(null_error(np.r_[0, cdf[:-1]][::step].copy(), cdf[::step].copy(), z, side) for cdf, z, side in some)


def main() -> None:
    rows = []
    for m, n, places in CONTINUOUS:
        worst = (np.max([continuous_errors(m, n, t, side) for t in places], axis=0) for side in ALTERNATIVES[:2])
        label = f"{m:,} and {n:,}" + ", far tail" * (places == TAIL)
        rows.append([label, *(f"{error:.0e}" for pair in worst for error in pair)])
    publish("accuracy.md", "approximation", table(["Sizes", "Two-sided", "SciPy's", "One-sided", "SciPy's"], rows))

    head = ["Bins", *(f"{m:,} and {n:,}" for m, n in SIZES), "A discrete null", "A mixed null"]
    rows = [[str(bins), *(f"{error:.2%}" for error in errors_with_bins(bins))] for bins in BINS]
    publish("accuracy.md", "bridge", table(head, rows))


if __name__ == "__main__":
    main()
