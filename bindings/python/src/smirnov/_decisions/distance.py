"""A confidence interval for the distance between two distributions."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import FLOAT_ROUNDING, fractions, significance, sizes
from .._types import Doubles, Number


@overload
def distance_interval(
    statistic: Number, n: Number, m: Number | None = None, *, confidence_level: float = 0.95
) -> tuple[np.float64, np.float64]: ...
@overload
def distance_interval(
    statistic: ArrayLike, n: ArrayLike, m: ArrayLike | None = None, *, confidence_level: float = 0.95
) -> tuple[Doubles, Doubles]: ...
def distance_interval(
    statistic: ArrayLike, n: ArrayLike, m: ArrayLike | None = None, *, confidence_level: float = 0.95
) -> tuple[Any, Any]:
    """A confidence interval for the true distance sup |F - G|, which tells how large a significant difference is.

    Each sample's ECDF lies within its critical value c of its own distribution function. By the triangle inequality the
    interval is D ± c(n, level) for one sample, and D ± (c(n, √level) + c(m, √level)) for two independent ones. It is
    conservative, and is valid for any data, with or without ties. It is not valid for a null that was fitted.

    Parameters
    ----------
    statistic : array_like
        The two-sided statistic D.
    n : array_like
        The size of the sample.
    m : array_like, optional
        The size of the other sample, if there are two.
    confidence_level : float, default 0.95
        The least probability that the interval contains the distance.

    Returns
    -------
    low, high : float or ndarray
        The ends, within [0, 1]. The first three arguments broadcast.

    Examples
    --------
    >>> low, high = smirnov.distance_interval(0.012, 10**6, 10**6)
    >>> print(f"{low:.3f} {high:.3f}")
    0.009 0.015
    """
    d, alpha = fractions(statistic, "the statistic", FLOAT_ROUNDING)[0], significance(confidence_level)
    each = np.vectorize(_ufuncs.distance_interval, [np.float64] * 2)
    low, high = each(d.clip(0, 1), sizes(n, "n"), 0 if m is None else sizes(m, "m"), alpha)
    return low[()], high[()]
