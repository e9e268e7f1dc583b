"""The distributions, for those who have only the statistic or a level."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _ufuncs
from .._input.arguments import FLOAT_ROUNDING, alternative_number, checked_effort, fractions, is_null, sizes
from .._input.counts import probabilities_in_order
from .._nulls.continuous import continuous_critical_value, set_continuous_pvalues
from .._nulls.discrete import Discrete, discrete_of, listed
from .._nulls.null import Null
from .._outcomes import Outcomes
from .._result import ArrayResult, KstestResult, result_of
from .._types import Alternative, Arguments, Doubles, Number


class _Options(TypedDict, total=False):
    args: Arguments
    effort: float


def _each(call: Callable[..., Any], *arrays: NDArray[Any]) -> list[Any]:
    return list(map(call, *(array.ravel().tolist() for array in arrays)))


def _statistics(statistic: ArrayLike, terms: NDArray[Any]) -> tuple[Doubles, float]:
    """As `fractions`. A running sum of so many terms may end just outside [0, 1], and so may a difference of floats."""
    return fractions(statistic, "the statistic", min(max(FLOAT_ROUNDING, terms.max(initial=0) * 2.0**-54), 2.0**-10))


def _discrete(null: object, args: Arguments) -> Discrete | None:
    """There is none for a continuous distribution."""
    if not is_null(null):
        return listed(probabilities_in_order(null))
    distribution = Null.of(null, args)
    if distribution.is_scipys and not distribution.is_discrete:
        return None
    if not distribution.is_scipys or distribution.shape() or (found := discrete_of(distribution, (1,), None)) is None:
        raise ValueError("null must be one distribution of SciPy's, or the probability of each value")
    return found.remembering()


@overload
def ks_1samp_from_stats(
    statistic: Number, n: Number, null: object, alternative: Alternative = "two-sided", **options: Unpack[_Options]
) -> KstestResult: ...
@overload
def ks_1samp_from_stats(
    statistic: ArrayLike,
    n: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    **options: Unpack[_Options],
) -> ArrayResult: ...
def ks_1samp_from_stats(
    statistic: ArrayLike,
    n: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """The test of one sample, given only its statistic and its size.

    Parameters
    ----------
    statistic : array_like
        The observed D. Against a discrete null, one that was rounded is read as by `ks_2samp_from_stats`.
    n : array_like
        The size of the sample. It broadcasts against the statistic.
    null : distribution, str or array_like
        One distribution of SciPy's, its name, or the probability of each value in rising order.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the sample's distribution function rises above the null's. Its values then tend to
        be smaller. "less" tests D-, and "two-sided" the greater of the two.
    args : tuple, optional
        The parameters of the distribution.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        Its `statistic` is the value that was used. Its location is NaN, and its sign is 0.

    Examples
    --------
    >>> print(smirnov.ks_1samp_from_stats(0.5, 3, [0.5, 0.5]).pvalue)
    0.25
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    given, rounding = _statistics(statistic, counts := sizes(n, "n"))
    given, counts = np.broadcast_arrays(given, counts)
    if (discrete := _discrete(null, args)) is None:
        outcomes = Outcomes.of_statistics(given)
        set_continuous_pvalues(outcomes, counts.ravel(), side, because=None)
        return result_of(outcomes, given.shape, "the statistic of one sample, against a continuous distribution")
    with np.errstate(all="ignore"):
        fields = _each(lambda n, d: _ufuncs.pvalue(n, d, rounding, discrete.native, side, effort), counts, given)
    return result_of(Outcomes.of(fields), given.shape, "the statistic of one sample, against a discrete distribution")


@overload
def one_sample_isf(
    n: Number, p: Number, null: object, alternative: Alternative = "two-sided", **options: Unpack[_Options]
) -> np.float64: ...
@overload
def one_sample_isf(
    n: ArrayLike, p: ArrayLike, null: object, alternative: Alternative = "two-sided", **options: Unpack[_Options]
) -> Doubles: ...
def one_sample_isf(
    n: ArrayLike,
    p: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> Any:
    """The critical value of the test of one sample, against a continuous or a discrete null.

    Parameters
    ----------
    n : array_like
        The size of the sample.
    p : array_like
        The level of the test. It broadcasts against n.
    null : distribution, str or array_like
        One distribution of SciPy's, its name, or the probability of each value in rising order.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the sample's distribution function rises above the null's. Its values then tend to
        be smaller. "less" tests D-, and "two-sided" the greater of the two.
    args : tuple, optional
        The parameters of the distribution.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it there is a ValueError.

    Returns
    -------
    float or ndarray
        The least statistic whose p-value is at most p, or infinity if there is none.

    Examples
    --------
    >>> print(smirnov.one_sample_isf(3, 0.25, [0.5, 0.5]))
    0.5
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    counts, levels = np.broadcast_arrays(sizes(n, "n"), fractions(p, "p")[0])
    if (discrete := _discrete(null, args)) is None:
        return continuous_critical_value(counts, levels, side)
    with np.errstate(all="ignore"):
        found = _each(lambda n, p: _ufuncs.critical_value(n, p, discrete.native, side, effort), counts, levels)
    return np.reshape(found, counts.shape)[()]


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
    """The test of two samples without ties, given only their statistic and their sizes.

    Parameters
    ----------
    statistic : array_like
        The observed D.
    m, n : array_like
        The sizes of the two samples. They broadcast against the statistic.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the first sample's distribution function rises above the second's. Its values then
        tend to be smaller. "less" tests D-, and "two-sided" the greater of the two.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        Its `statistic` is the value that was used. Its location is NaN, and its sign is 0.

    Notes
    -----
    D takes separate values, so a statistic that was rounded up would lose the probability of its own. It therefore
    stands for a value that D can take, if just one explains it: as a float32, as the end of a running sum, or as a
    decimal. Any other is taken as it is, with a warning if its lost digits would
    change the p-value by over 10%.

    Examples
    --------
    >>> print(smirnov.ks_2samp_from_stats(0.3, 30, 47).pvalue)
    0.05609850005843365
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    first, second = sizes(m, "m"), sizes(n, "n")
    given, rounding = _statistics(statistic, first + second)
    first, second, given = np.broadcast_arrays(first, second, given)
    fields = _each(lambda m, n, d: _ufuncs.pvalue_two_samples(m, n, d, rounding, side, effort), first, second, given)
    return result_of(Outcomes.of(fields), given.shape, "the statistic of two samples without ties")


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
    """The critical value of the test of two samples without ties.

    Parameters
    ----------
    m, n : array_like
        The sizes of the two samples.
    p : array_like
        The level of the test. The three broadcast.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the first sample's distribution function rises above the second's. Its values then
        tend to be smaller. "less" tests D-, and "two-sided" the greater of the two.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it there is a ValueError.

    Returns
    -------
    float or ndarray
        The least statistic whose p-value is at most p, or infinity if there is none.

    Examples
    --------
    >>> print(smirnov.two_sample_isf(12, 10, 0.16))
    0.45
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    arrays = np.broadcast_arrays(sizes(m, "m"), sizes(n, "n"), fractions(p, "p")[0])
    found = _each(lambda m, n, p: _ufuncs.two_sample_isf(m, n, p, side, effort), *arrays)
    return np.reshape(found, arrays[0].shape)[()]
