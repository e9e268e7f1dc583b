"""The limits of a simultaneous band, before they are placed on the axis of any distribution.

Let N(u) count the n uniform values that are at most u. A band gives the least and the most N(u) at each u, and
`crossing` gives the exact probability of leaving it. There are two kinds.

- "ks" has |N(u)/n - u| < d, where d is the test's critical value. It is the band of arXiv:1802.06966.
- "equal-levels" gives each order statistic the same probability, the local level, of passing each of its two limits.
  The i-th has the distribution Beta(i, n + 1 - i). Equivalently, N(u) lies between two quantiles of Binomial(n, u).
  This is the band of qqconf (Weine, McPeek and Abney).
  The local level is found by the secant method, since ln P(crossing) is nearly linear in its logarithm.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil, exp, log
from typing import TypeAlias

import numpy as np

from .. import _ufuncs
from .._errors import WorkLimitError
from .._nulls.continuous import continuous_critical_value
from .._nulls.discrete import Discrete
from .._nulls.discrete_critical import critical_value
from .._nulls.discrete_statistic import of_statistic
from .._nulls.search import Ends
from .._scipy import require_stats
from .._solve import last_below_zero
from .._stats.crossing import crossing
from .._types import Doubles
from .._ufuncs import GREATER, LESS, SNAP, TWO_SIDED

METHODS = ("ks", "equal-levels")
# The least and the most N(u), at each of some values of u.
CountLimits: TypeAlias = Callable[[Doubles], tuple[Doubles, Doubles]]

# Up to this many values, every order statistic has limits of its own.
_MOST_RANKS = 10_000
# Beyond that, their number falls as this power of n. A step of the recursion costs more as n grows, and this keeps the
# whole search near half a second.
_RANKS_EXPONENT = -0.6
# It falls no further than this, which it reaches at a million values.
_FEWEST_RANKS = 600
# The search ends once the probability of crossing is within this fraction of its target.
_TOLERANCE = 1e-7
# For a discrete distribution that probability rises in steps. The last step under the target is located to this
# fraction of the local level.
_STEP_TOLERANCE = 1e-3
# Two limits of this local level each would nearly meet at the median.
_GREATEST_LOCAL_LEVEL = 0.499


@dataclass(frozen=True)
class OrderLimits:
    """The i-th of n uniform order statistics stays above `low[i - 1]` and below `high[i - 1]`. 0 and 1 are none."""

    low: Doubles
    high: Doubles
    coverage: float

    def counts(self, u: Doubles) -> tuple[Doubles, Doubles]:
        least = self.high[self.high < 1].searchsorted(u, "right")
        return least.astype(np.float64), self.low.searchsorted(u, "right").astype(np.float64)


@contextmanager
def fixed_limit_on_work() -> Iterator[None]:
    """Bands and power take no `effort`. So an error that advises raising it is replaced by one that can be followed."""
    try:
        yield
    except WorkLimitError as error:
        remedy = error.remedy or "use fewer values, or a discrete distribution with fewer points"
        raise WorkLimitError(error.cause, remedy, takes_effort=False) from None


def crossing_between(n: int, least: tuple[Doubles, Doubles], most: tuple[Doubles, Doubles]) -> float:
    """The probability that N(u) is under a count of the first pair (u, count), or over one of the second."""
    t = np.concatenate([least[0], most[0]])
    order = t.argsort(kind="stable")
    lower, upper = np.append(least[1], np.zeros(len(most[1]))), np.append(np.full(len(least[1]), n), most[1])
    return crossing(n, t[order], lower[order], upper[order]).crossing


def _local_level(crossing_at: Callable[[float], float], n: int, alpha: float, sides: int, *, width: float) -> float:
    """The greatest local level whose probability of crossing is at most alpha. Bonferroni's is the least it can be."""

    def excess(log_level: float) -> float:
        found = crossing_at(exp(log_level))
        return log(found / alpha) if found else -np.inf

    least, greatest = log(alpha / (sides * n)) - _TOLERANCE, log(_GREATEST_LOCAL_LEVEL if sides == 2 else 1 - SNAP)
    # The order statistics behave as some 1 + ln(n)² independent ones.
    start = min(max(log(alpha / (sides * (1 + log(n) ** 2))), least), greatest)
    return exp(last_below_zero(excess, least, greatest, start, slope=0.9, rise=_TOLERANCE, width=width))


def _limited_ranks(n: int) -> Doubles:
    """All of them, or for a large n some that are evenly spaced as normal scores, and symmetric about the median."""
    from scipy.special import ndtr, ndtri

    if n <= _MOST_RANKS:
        return np.arange(1.0, n + 1)
    count = max(_FEWEST_RANKS, round(_MOST_RANKS * (n / _MOST_RANKS) ** _RANKS_EXPONENT))
    half = np.round((n + 1) * ndtr(np.linspace(ndtri(1 / (n + 1)), 0, count // 2))).clip(1)
    return np.unique(np.append(half, n + 1 - half))


def _equal_levels(n: int, alpha: float, side: int) -> OrderLimits:
    require_stats("method='equal-levels'")
    from scipy.special import betaincinv

    ranks, tried = _limited_ranks(n), dict[float, tuple[Doubles, float]]()

    def crossing_at(level: float) -> float:
        low = betaincinv(ranks, n + 1 - ranks, level)
        # The upper limits are the mirror image of the lower. One side alone has the same probability as the other.
        upper_limits = (1 - low, n + 1 - ranks) if side == TWO_SIDED else (low[:0], low[:0])
        tried[level] = low, crossing_between(n, upper_limits, (low, ranks - 1))
        return tried[level][1]

    level = _local_level(crossing_at, n, alpha, 2 if side == TWO_SIDED else 1, width=0)
    if level not in tried:
        crossing_at(level)
    # A rank without a limit of its own has that of the last one before it, which it cannot pass first.
    low = tried[level][0].repeat(np.diff(ranks, append=n + 1).astype(np.intp))
    return OrderLimits(low * (side != LESS), 1 - low[::-1] * (side != GREATER), 1 - tried[level][1])


def continuous_limits(n: int, alpha: float, method: str, side: int) -> OrderLimits:
    if method == "equal-levels":
        return _equal_levels(n, alpha, side)
    d, steps = float(continuous_critical_value(n, alpha, side)), np.arange(n + 1) / n
    low = np.zeros(n) if side == LESS else np.maximum(steps[1:] - d, 0)
    high = np.ones(n) if side == GREATER else np.minimum(steps[:-1] + d, 1)
    return OrderLimits(low, high, float((_ufuncs.two_sided_cdf if side == TWO_SIDED else _ufuncs.cdf)(n, d)))


def counts_within(n: int, d: float, side: int) -> CountLimits:
    """Those whose distance is under d. As in the tests, one that falls short of d only by rounding reaches it."""
    reach = n * min(d, 2) - min(n * SNAP, 0.125)

    def counts(u: Doubles) -> tuple[Doubles, Doubles]:
        least = np.zeros(len(u)) if side == GREATER else np.floor(n * u - reach) + 1
        most = np.full(len(u), n) if side == LESS else np.ceil(n * u + reach) - 1
        return least.clip(0, n), most.clip(0, n)

    return counts


def _binomial_counts(n: int, level: float) -> CountLimits:
    binom = require_stats("method='equal-levels'").binom
    return lambda u: (binom.ppf(level, n, u), binom.isf(level, n, u))


@dataclass(frozen=True)
class _Changes:
    """The ends at which a limit of a band changes."""

    counts: CountLimits

    def in_gaps(self, ends: Ends) -> Doubles:
        return np.asarray(abs(np.diff(self.counts(ends.lower))).sum(axis=0) * ends.are_splittable)


def ends_for(null: Discrete, counts: CountLimits) -> Ends:
    """Some points of a discrete support, among them both neighbours wherever a limit changes."""
    if (ends := null.search(_Changes(counts))) is None:
        raise ValueError("the support of the distribution is too long to list, or its points are past 2**53")
    return ends


def discrete_limits(null: Discrete, n: int, alpha: float, method: str, side: int) -> CountLimits:
    if method == "ks":
        d = critical_value(null, n, alpha, side)
        # A sample with values beyond the support can have a D of j/n, which may be under d and have the same p-value.
        j = ceil(n * min(d, 1 + 1 / n) - min(n * SNAP, 0.125)) - 1
        # The next double is no short decimal, which would be read as a statistic that was rounded.
        while j > 0 and of_statistic(null, n, float(np.nextafter(j / n, 0)), 0, side).pvalue[0] <= alpha:
            d, j = j / n, j - 1
        return counts_within(n, d, side)

    def crossing_at(level: float) -> float:
        counts = _binomial_counts(n, level)
        return discrete_crossing(n, ends_for(null, counts), counts)

    return _binomial_counts(n, _local_level(crossing_at, n, alpha, 2, width=_STEP_TOLERANCE))


def discrete_crossing(n: int, ends: Ends, counts: CountLimits) -> float:
    # The two tails come from separate formulas, so F may fall by a rounding.
    u = np.maximum.accumulate(ends.lower)
    return crossing(n, u, *counts(ends.lower)).crossing
