"""The two-sample law, for those who have only the statistic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _ufuncs
from .._input.arguments import alternative_number, checked_effort, shares, sizes
from .._result import EXACT, STATISTIC, ArrayResult, KstestResult, result_of
from .._types import Alternative, Doubles, Number


def _each(call: Callable[..., Any], arrays: Sequence[NDArray[Any]], alternative: Alternative, effort: float) -> Doubles:
    side, effort = alternative_number(alternative), checked_effort(effort)
    return np.array(
        [call(*each, side, effort) for each in zip(*(array.ravel().tolist() for array in arrays), strict=True)]
    )


@overload
def ks_2samp_from_stats(
    statistic: Number, m: Number, n: Number, alternative: Alternative = "two-sided", *, effort: float = 1
) -> KstestResult: ...
@overload
def ks_2samp_from_stats(
    statistic: ArrayLike, m: ArrayLike, n: ArrayLike, alternative: Alternative = "two-sided", *, effort: float = 1
) -> ArrayResult: ...
def ks_2samp_from_stats(
    statistic: ArrayLike, m: ArrayLike, n: ArrayLike, alternative: Alternative = "two-sided", *, effort: float = 1
) -> KstestResult[Any, Any, Any]:
    """The result of `ks_2samp` for samples of m and n values without ties, whose statistic is given.

    The three broadcast. A statistic that is within its own type's rounding of a possible one counts
    as that. The location is NaN and the sign is 0. Past the limit on work, which `effort`
    multiplies, the p-value is an approximation, with `exact` false.
    """
    given, rounding = shares(statistic, "the statistic", _ufuncs.SNAP)
    first, second, given = np.broadcast_arrays(sizes(m, "m"), sizes(n, "n"), given)
    d, is_known = given, np.True_
    if rounding:
        # The statistic is a multiple of 1/steps. If those are closer than its rounding, it does not say which.
        steps = first // np.gcd(first, second) * second.astype(np.float64)
        nearest, is_known = np.round(given * steps) / steps, 2 * rounding * steps < 1
        d = np.where(abs(nearest - given) <= rounding, nearest, given).clip(0, 1)
    results = _each(_ufuncs.pvalue_two_samples, (first, second, d), alternative, effort).reshape(-1, 6)
    results[:, STATISTIC], results[:, EXACT] = given.ravel(), results[:, EXACT] * is_known.ravel()
    return result_of(results, given.shape)


@overload
def two_sample_isf(
    m: Number, n: Number, p: Number, alternative: Alternative = "two-sided", *, effort: float = 1
) -> np.float64: ...
@overload
def two_sample_isf(
    m: ArrayLike, n: ArrayLike, p: ArrayLike, alternative: Alternative = "two-sided", *, effort: float = 1
) -> Doubles: ...
def two_sample_isf(
    m: ArrayLike, n: ArrayLike, p: ArrayLike, alternative: Alternative = "two-sided", *, effort: float = 1
) -> Any:
    """The critical value: the least two-sample statistic whose p-value is at most p, or infinity if none is.

    The three broadcast. Past the limit on work, which `effort` multiplies, it raises a ValueError.
    """
    arrays = np.broadcast_arrays(sizes(m, "m"), sizes(n, "n"), shares(p, "p")[0])
    return _each(_ufuncs.two_sample_isf, arrays, alternative, effort).reshape(arrays[0].shape)[()]
