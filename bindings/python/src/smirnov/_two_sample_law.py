"""The two-sample law, for those who have only the statistic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _ufuncs
from ._arguments import alternative_number, real_array, sizes
from ._interrupt import interruptible
from ._result import ArrayResult, KstestResult, result_of
from ._types import Alternative, Doubles, Number

# A statistic that was computed in doubles may leave [0, 1] by this much.
_SNAP = 2.0**-44


def _each(
    call: Callable[..., Any], m: ArrayLike, n: ArrayLike, values: Doubles, side: int
) -> tuple[Doubles, tuple[int, ...]]:
    arrays = np.broadcast_arrays(sizes(m, "m"), sizes(n, "n"), values)
    calls = zip(*(array.ravel().tolist() for array in arrays), strict=True)
    return np.array([interruptible(each[0] + each[1], call, *each, side) for each in calls]), arrays[0].shape


def _unit(values: ArrayLike, name: str, slack: float) -> Doubles:
    array = real_array(values, name).astype(np.float64)
    if (outside := array[~((array >= -slack) & (array <= 1 + slack))]).size:
        raise ValueError(f"{name} must be in [0, 1], not {outside[0]}")
    return array


@overload
def ks_2samp_from_stats(
    statistic: Number, m: Number, n: Number, alternative: Alternative = "two-sided"
) -> KstestResult: ...
@overload
def ks_2samp_from_stats(
    statistic: ArrayLike, m: ArrayLike, n: ArrayLike, alternative: Alternative = "two-sided"
) -> ArrayResult: ...
def ks_2samp_from_stats(
    statistic: ArrayLike, m: ArrayLike, n: ArrayLike, alternative: Alternative = "two-sided"
) -> KstestResult[Any, Any, Any]:
    """The result of `ks_2samp` for samples of m and n values without ties, whose statistic is given.

    The three broadcast. The location is NaN and the sign is 0. Past the limit on work the p-value
    is an approximation, with `exact` false.
    """
    d, side = _unit(statistic, "the statistic", _SNAP), alternative_number(alternative)
    results, shape = _each(_ufuncs.pvalue_two_samples, m, n, d, side)
    return result_of(results.reshape(-1, 6), shape)


@overload
def two_sample_isf(m: Number, n: Number, p: Number, alternative: Alternative = "two-sided") -> np.float64: ...
@overload
def two_sample_isf(m: ArrayLike, n: ArrayLike, p: ArrayLike, alternative: Alternative = "two-sided") -> Doubles: ...
def two_sample_isf(m: ArrayLike, n: ArrayLike, p: ArrayLike, alternative: Alternative = "two-sided") -> Any:
    """The critical value: the least two-sample statistic whose p-value is at most p, or infinity if none is.

    The three broadcast. Past the limit on work it raises a ValueError.
    """
    results, shape = _each(_ufuncs.two_sample_isf, m, n, _unit(p, "p", 0), alternative_number(alternative))
    return results.reshape(shape)[()]
