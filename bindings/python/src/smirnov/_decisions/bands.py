"""Simultaneous bands: for the distribution function given a sample, and for the sample given a distribution."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._band import Band
from .._input.arguments import FIRST_AXIS, alternative_number, choice, one_size, significance
from .._input.rows import GROSS_BLUR, read
from .._input.units import with_parameters
from .._types import Alternative, Doubles, NanPolicy, NativeNull, Number
from .distribution import Distribution
from .library import METHODS, deciding

BandMethod: TypeAlias = Literal["ks", "equal-levels"]


def sorted_sample(sample: Any, nan_policy: str, name: str = "the sample") -> Doubles:
    """One sample, read as the tests read it. It is empty only if a missing value is to be propagated."""
    sample = with_parameters(sample, {}, needs_unit=False)[0]
    (rows,), _, shape = read(
        {name: sample}, FIRST_AXIS, nan_policy, keepdims=False, most_blur=GROSS_BLUR, may_be_empty=False
    )
    if shape not in ((), (1,)):
        raise ValueError(f"{name} must be a vector or one column: pass each column by itself")
    return np.sort(rows.values[0, : rows.counts[0]])


def complete_sample(sample: Any, name: str, nan_policy: str) -> Doubles:
    """`sorted_sample` for a function that has no result of NaN to give."""
    is_omitted = choice("nan_policy", nan_policy, ("raise", "omit")) == "omit"
    if not (values := sorted_sample(sample, "omit" if is_omitted else "propagate", name)).size:
        raise ValueError(f'{name} has missing values: to leave them out, pass nan_policy="omit"')
    if not np.isfinite(values).any():
        raise ValueError(f"{name} has no finite value")
    return values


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
        "ks" has one width everywhere. "equal-levels" is narrower in the tails, and wider in the middle.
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
    with deciding():
        (x, lower, upper), coverage = _ufuncs.ecdf_band(values, alpha, METHODS.index(method), side)
    return Band(x, lower, upper, coverage)


def band_around(n: int, null: NativeNull, alpha: float, method: str, side: int = _ufuncs.TWO_SIDED) -> Band:
    with deciding():
        (x, lower, upper), coverage = _ufuncs.null_band(n, null, alpha, METHODS.index(method), side)
    return Band(x, lower, upper, coverage)


def null_band(n: Number, dist: object, confidence_level: float = 0.95, *, method: BandMethod = "ks") -> Band:
    """A band that contains the whole empirical distribution function of n values from a known distribution.

    A sample leaves the band exactly when `kstest` rejects it, or for equal levels `equal_levels_test`.

    Parameters
    ----------
    n : int
        The size of the sample. For a continuous distribution it is at most 10^8.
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
    (null := Distribution(dist, "dist")).require_continuous(size)
    return band_around(size, null.native(), alpha, choice("method", method, METHODS))
