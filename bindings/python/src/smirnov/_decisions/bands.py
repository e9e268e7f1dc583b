"""Simultaneous bands: for the distribution function given a sample, and for the sample given a distribution."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._band import Band
from .._input.arguments import FIRST_AXIS, alternative_number, choice, one_size, significance
from .._input.rows import GROSS_BLUR, read
from .._input.units import with_parameters
from .._types import Alternative, Doubles, NanPolicy, Number
from .._ufuncs import TWO_SIDED
from .distribution import Distribution
from .limits import METHODS, continuous_limits, discrete_crossing, discrete_limits, ends_for, fixed_limit_on_work

BandMethod: TypeAlias = Literal["ks", "equal-levels"]
# A band for a continuous distribution has two points for each value. This many take some gigabytes.
_MOST_VALUES = 10**8


def sorted_sample(sample: Any, nan_policy: str, name: str = "the sample") -> Doubles:
    """One sample, read as the tests read it. It is empty only if a missing value is to be propagated."""
    sample = with_parameters(sample, {}, needs_unit=False)[0]
    (rows,), _, shape = read(
        {name: sample}, FIRST_AXIS, nan_policy, keepdims=False, most_blur=GROSS_BLUR, may_be_empty=False
    )
    if shape not in ((), (1,)):
        raise ValueError(f"{name} must be a vector or one column: pass each column by itself")
    return np.sort(rows.values[0, : rows.counts[0]])


def complete_sample(sample: Any, name: str = "the sample") -> Doubles:
    """`sorted_sample` for a function that has no `nan_policy`."""
    if not (values := sorted_sample(sample, "propagate", name)).size:
        raise ValueError(f"{name} has missing values: leave them out, as .dropna() does, or numpy.ma.masked_invalid")
    return values


def distinct_values(values: Doubles) -> tuple[Doubles, Any]:
    """Those of a sorted sample, and the number of observations at or below each."""
    (lasts,) = np.append(values[1:] != values[:-1], True).nonzero()
    return values[lasts], lasts + 1


def ecdf_band(
    sample: ArrayLike,
    confidence_level: float = 0.95,
    *,
    method: BandMethod = "ks",
    alternative: Alternative = "two-sided",
    nan_policy: NanPolicy = "raise",
) -> Band:
    """A confidence band that contains the true distribution function everywhere at once.

    The coverage is exact for independent, continuous data, and at least as great for any other distribution. A
    distribution that was fitted to the same sample lies inside far more often: see `FitResult.critical_value`.

    Parameters
    ----------
    sample : array_like
        The observations, in any order.
    confidence_level : float, default 0.95
        The probability that the band contains the whole function.
    method : {"ks", "equal-levels"}
        "ks" has one width everywhere. "equal-levels" is narrower in the tails, and wider in the middle. It needs SciPy.
    alternative : {"two-sided", "greater", "less"}
        As in SciPy's intervals, "greater" gives only a lower limit, and "less" only an upper one.
    nan_policy : {"raise", "omit", "propagate"}
        What a missing value does. With "propagate" the limits are NaN.

    Returns
    -------
    Band
        Its `x` are minus infinity and the sample's distinct values.

    Examples
    --------
    >>> band = smirnov.ecdf_band([3.1, 0.4, 1.7, 2.2, 5.0], 0.9)
    >>> print(band.lower.round(2), band.upper.round(2))
    [0.   0.   0.   0.09 0.29 0.49] [0.51 0.71 0.91 1.   1.   1.  ]
    """
    alpha, side = significance(confidence_level), alternative_number(alternative)
    choice("method", method, METHODS)
    if not (values := sorted_sample(sample, nan_policy)).size:
        return Band(np.array([-np.inf]), np.array([np.nan]), np.array([np.nan]), np.nan)
    limits, (x, ranks) = continuous_limits(len(values), alpha, method, side), distinct_values(values)
    # From the i-th value up to the next, F lies between the i-th uniform order statistic and the next.
    lower, upper = np.append(0, limits.low[ranks - 1]), np.append(limits.high, 1)[np.append(0, ranks)]
    return Band(np.append(-np.inf, x), lower, upper, limits.coverage)


def acceptance_band(n: int, null: Distribution, alpha: float, method: str, side: int) -> Band:
    """`null_band` for any alternative."""
    if discrete := null.discrete:
        counts = discrete_limits(discrete, n, alpha, method, side)
        ends = ends_for(discrete, counts)
        x, (least, most), coverage = (
            null.values_of(ends.points),
            counts(ends.lower),
            1 - discrete_crossing(n, ends, counts),
        )
    else:
        if n > _MOST_VALUES:
            raise ValueError(
                f"n must be at most {_MOST_VALUES:,} for a continuous distribution, whose band has 2n steps"
            )
        null.require_continuous(n)
        limits = continuous_limits(n, alpha, method, side)
        u = np.unique(np.append(limits.low, limits.high))
        u = np.append(0, u[(u > 0) & (u < 1)])
        # Some of SciPy's quantiles are found by a search, and may fall by its error.
        x = np.append(-np.inf, np.maximum.accumulate(null.quantile(u[1:])))
        (least, most), coverage = limits.counts(u), limits.coverage
    if np.isnan(x).any():
        raise ValueError("the distribution's quantile function returned NaN")
    is_kept = np.append(x[1:] > x[:-1], x[-1] < np.inf)
    return Band(x[is_kept], least[is_kept] / n, most[is_kept] / n, coverage)


def null_band(n: Number, dist: object, confidence_level: float = 0.95, *, method: BandMethod = "ks") -> Band:
    """A band that contains the whole empirical distribution function of n values from a known distribution.

    With method="ks", a sample leaves the band exactly when `kstest` rejects it.

    Parameters
    ----------
    n : int
        The size of the sample.
    dist : distribution, str or callable
        A SciPy distribution, continuous or discrete; the name of one without shapes; or a continuous distribution
        function. Its parameters must not have been fitted to the sample.
    confidence_level : float, default 0.95
        The least probability that the sample stays inside.
    method : {"ks", "equal-levels"}
        As for `ecdf_band`.

    Returns
    -------
    Band
        Its limits are multiples of 1/n. For a discrete distribution, `coverage` is the level that is reached.

    Examples
    --------
    Of the 1,024 ways to toss a coin ten times, 1,002 have from two to eight tails.

    >>> from scipy import stats
    >>> band = smirnov.null_band(10, stats.bernoulli(0.5))
    >>> print(band.x[1], band.lower[1], band.upper[1], band.coverage * 1024)
    0.0 0.2 0.8 1002.0
    """
    size, alpha = one_size(n, "n"), significance(confidence_level)
    with fixed_limit_on_work():
        return acceptance_band(size, Distribution(dist, "dist"), alpha, choice("method", method, METHODS), TWO_SIDED)
