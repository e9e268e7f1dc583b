"""The tests from counts."""

from __future__ import annotations

from typing import Any, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._input.arguments import FIRST_AXIS, alternative_number, checked_effort, is_null, real_array, vector
from .._input.bins import aligned, bins_of
from .._input.counts import counts_of, probabilities_of
from .._input.ordered import Ranked
from .._input.readings import refuse_row_numbers
from .._nulls.against_discrete import of_counted, of_counts
from .._nulls.discrete import discrete_of, scaled
from .._nulls.null import Null
from .._outcomes import Outcomes
from .._result import ArrayResult, KstestResult, result_of
from .._types import Alternative, Counts, Method, Ties
from .._warnings import warn_of_impossible
from .two_samples import apply_method, tie_rule


def _against_distribution(given: Any, given_null: object, side: int, effort: float) -> Outcomes | None:
    """Counts whose labels are their values, against one discrete distribution of SciPy's. Others have no outcome."""
    bins, distribution = bins_of(given, "counts", FIRST_AXIS), Null.of(given_null, ())
    if bins.labels is None or not (distribution.is_scipys and distribution.is_discrete) or distribution.shape():
        return None
    counts, labels = counts_of(bins.numbers, "counts", 0), real_array(bins.labels, "the index of counts")
    if counts.ndim != 1 or (null := discrete_of(distribution, (1,), None)) is None or np.isnan(labels).any():
        return None
    refuse_row_numbers({"counts": (bins.numbers, bins.labels)})
    values, positions = np.unique(labels[counts > 0].astype(np.float64), return_inverse=True)
    totals = np.bincount(positions, counts[counts > 0]).astype(np.int64)
    return of_counted(null, values, totals, side, effort)


def _rows(first: NDArray[Any], second: NDArray[Any]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
    if first.shape[-1] != second.shape[-1]:
        raise ValueError(f"the lengths differ: {first.shape[-1]} bins against {second.shape[-1]}")
    arrays = np.broadcast_arrays(first, second)
    return [array.reshape(-1, first.shape[-1]) for array in arrays], arrays[0].shape[:-1]


def _result(
    outcomes: Outcomes, shape: tuple[int, ...], subject: str, ranks: Ranked | None
) -> KstestResult[Any, Any, Any]:
    return result_of(outcomes, shape, subject, ranks.locations(outcomes.location) if ranks else None)


class _Options(TypedDict, total=False):
    ties: Ties
    effort: float


@overload
def ks_1hist(
    counts: Counts, probabilities: object, alternative: Alternative = "two-sided", *, effort: float = 1
) -> KstestResult: ...
@overload
def ks_1hist(
    counts: Counts, probabilities: object, alternative: Alternative = "two-sided", *, axis: int, effort: float = 1
) -> ArrayResult: ...
def ks_1hist(
    counts: Counts,
    probabilities: object,
    alternative: Alternative = "two-sided",
    *,
    axis: int = FIRST_AXIS,
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """Tests counts against a known discrete distribution. The result is that of `ks_1samp` on the values themselves.

    The probabilities must not have been fitted to these counts, or the p-value is far too large. Given the values
    themselves, `ks_fit` allows for a fit.

    Parameters
    ----------
    counts : array_like, Series or dict
        The number of values in each bin. An array has its bins in rising order. Labelled counts, such as those of
        `value_counts()`, are aligned by value.
    probabilities : array_like, Series, dict or distribution
        The probability of each bin. Labelled counts may also be tested against a discrete distribution of SciPy's.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the sample's distribution function rises above the null's. Its values then tend to
        be smaller. "less" tests D-, and "two-sided" the greater of the two.
    axis : int, default 0
        The axis along which the bins lie.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        As for `ks_1samp`. The location is a bin's index, or its label.

    Examples
    --------
    >>> print(smirnov.ks_1hist([10, 11, 7, 2], [1 / 8, 3 / 8, 3 / 8, 1 / 8]).pvalue)
    0.02072397862690855
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    if is_null(probabilities) and (outcome := _against_distribution(counts, probabilities, side, effort)):
        return result_of(outcome, (), f"counts against {Null.of(probabilities, ()).name}")
    bins = {name: bins_of(each, name, axis) for name, each in (("counts", counts), ("probabilities", probabilities))}
    observed = counts_of(bins["counts"].numbers, "counts", axis)
    arrays, ranks = aligned(bins, [observed, probabilities_of(bins["probabilities"].numbers, axis)], axis)
    rows, shape = _rows(*arrays)
    impossible = np.flatnonzero(((rows[0] > 0) & (rows[1] == 0)).any(axis=0))[:1].tolist()
    warn_of_impossible([ranks.value(k) if ranks else f"in bin {k}" for k in impossible])
    outcomes = [of_counts(a, scaled(b), side, effort) for a, b in zip(*rows, strict=True)]
    return _result(Outcomes.joined(outcomes), shape, "counts against their probabilities", ranks)


@overload
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    **options: Unpack[_Options],
) -> KstestResult: ...
@overload
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int,
    **options: Unpack[_Options],
) -> ArrayResult: ...
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int = FIRST_AXIS,
    ties: Ties = "condition",
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """Tests whether two sets of counts come from one distribution. The result is that of `ks_2samp` on the values.

    Parameters
    ----------
    counts1, counts2 : array_like, Series, dict or histogram
        The number of values in each bin. Arrays have their bins in rising order. Labelled counts, such as those of
        `value_counts()`, are aligned by value, and histograms with edges must have the same ones.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the first sample's distribution function rises above the second's. Its values then
        tend to be smaller. "less" tests D-, and "two-sided" the greater of the two.
    method : {"auto", "exact", "asymp"}
        Past the limit on work, "auto" approximates, and "exact" raises a ValueError. "asymp" is SciPy's approximation.
    axis : int, default 0
        The axis along which the bins lie.
    ties : {"condition", "auto", "ignore"}
        The values in one bin are ties, so by default the p-value is conditional on them. See `ks_2samp`.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        As for `ks_2samp`. The location is a bin's index, or its label.

    Examples
    --------
    >>> print(smirnov.ks_2hist([3, 9, 20, 25, 13], [8, 14, 21, 12, 5]).pvalue)
    0.00472919138393674
    """
    side, rule, effort = alternative_number(alternative), tie_rule(ties, method), checked_effort(effort)
    bins = {name: bins_of(each, name, axis) for name, each in (("counts1", counts1), ("counts2", counts2))}
    arrays, ranks = aligned(bins, [counts_of(each.numbers, name, axis) for name, each in bins.items()], axis)
    rows, shape = _rows(*arrays)
    m, n = (each.sum(axis=1) for each in rows)
    fields = [
        _ufuncs.two_histograms(vector(a, np.int64), vector(b, np.int64), side, rule, effort)
        for a, b in zip(*rows, strict=True)
    ]
    outcomes = Outcomes.of(fields)
    apply_method(outcomes, m, n, side, method)
    return _result(outcomes, shape, "two sets of counts", ranks)
