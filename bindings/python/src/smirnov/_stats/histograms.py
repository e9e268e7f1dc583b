"""The tests from counts."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._input.arguments import MAX_N, alternative_number, checked_effort, real_array, vector, whole_array
from .._input.bins import aligned, bins_of
from .._input.ordered import Ranked
from .._input.rows import axes_of
from .._nulls.against_discrete import of_counted, of_counts
from .._nulls.discrete import Listed, discrete_of
from .._nulls.null import Null, is_null, noise_of
from .._result import ArrayResult, KstestResult, Outcomes
from .._types import Alternative, Counts, Doubles, Integers, Method, Ties
from .._warnings import warn_of_impossible
from .two_samples import apply_method, tie_rule

# A float32 has the digits to tell fractions apart up to about this denominator.
_MOST_DENOMINATOR = 1000
_NOT_WEIGHTS = ": the p-value depends on how many observations there are, which weights and densities do not tell"


def _counts(values: Any, name: str, axis: int) -> Integers:
    counts = _bins_last(whole_array(values, name, _NOT_WEIGHTS), axis)
    if (counts < 0).any():
        raise ValueError(f"{name} has a negative count, {counts.min()}")
    # The sum in doubles shows that the exact one cannot overflow.
    if (counts.sum(axis=-1, dtype=np.float64) > 2 * MAX_N).any() or (counts.sum(axis=-1) > MAX_N).any():
        raise ValueError(f"the total of {name} is past 2**53")
    if not counts.any(axis=-1).all():
        raise ValueError(f"the total of {name} is 0")
    return counts


def _as_fractions(row: NDArray[Any]) -> Doubles:
    """Narrow floats stand for simple fractions that round to them and add up to 1. So equal distances stay equal."""
    distinct, back, times = np.unique(row, return_inverse=True, return_counts=True)
    if len(distinct) <= _MOST_DENOMINATOR:
        fractions = [Fraction(each).limit_denominator(_MOST_DENOMINATOR) for each in distinct.tolist()]
        doubles = np.array(fractions, dtype=np.float64)
        if (doubles.astype(row.dtype) == distinct).all() and np.dot(times.astype(object), np.array(fractions)) == 1:
            return doubles[back]
    return row.astype(np.float64)


def _probabilities(values: Any, axis: int) -> Doubles:
    if is_null(values):
        raise ValueError(
            "probabilities must be numbers: pass the pmf at each value, or the rise of the cdf over each bin. "
            "A discrete distribution serves only for counts that are labelled with their values"
        )
    given = _bins_last(real_array(values, "probabilities"), axis)
    if not (given >= 0).all():
        raise ValueError("probabilities cannot be negative or NaN")
    totals = np.asarray(given.sum(axis=-1, dtype=np.float64))
    if (wrong := totals[abs(totals - 1) > noise_of(given)]).size:
        raise ValueError(f"the probabilities sum to {wrong[0]}, not 1: the bins must hold every possible value")
    is_narrow = given.dtype.kind == "f" and given.itemsize < 8 and given.size
    return np.apply_along_axis(_as_fractions, -1, given) if is_narrow else given.astype(np.float64)


def probabilities_in_order(given: Any) -> Doubles:
    """Those of one null. If they have labels, they are put in the order of those."""
    bins = bins_of(given, "probabilities", 0)
    masses = _probabilities(bins.numbers, 0)
    if masses.ndim != 1:
        raise ValueError("probabilities must be a vector")
    return vector(aligned({"probabilities": bins, "the same": bins}, [masses, masses], 0)[0][0], np.float64)


def _bins_last(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A vector serves for every test, whatever the axis."""
    return np.atleast_1d(array) if array.ndim <= 1 else np.moveaxis(array, axes_of(axis, array.ndim)[0], -1)


def _against_distribution(given: Any, distribution: object, side: int, effort: float) -> Outcomes | None:
    """Counts whose labels are their values, against one discrete distribution of SciPy's. Others have no outcome."""
    bins, law = bins_of(given, "counts", 0), Null.of(distribution, ())
    if bins.labels is None or not (law.is_scipys and law.is_discrete) or law.shape():
        return None
    counts, labels = _counts(bins.numbers, "counts", 0), real_array(bins.labels, "the index of counts")
    if counts.ndim != 1 or (null := discrete_of(law, (1,), None, effort)) is None or np.isnan(labels).any():
        return None
    values, places = np.unique(labels[counts > 0].astype(np.float64), return_inverse=True)
    totals = np.bincount(places, counts[counts > 0]).astype(np.int64)
    return of_counted(null, values, totals, side)


def _rows(first: NDArray[Any], second: NDArray[Any]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
    if first.shape[-1] != second.shape[-1]:
        raise ValueError(f"the lengths differ: {first.shape[-1]} bins against {second.shape[-1]}")
    arrays = np.broadcast_arrays(first, second)
    return [array.reshape(-1, first.shape[-1]) for array in arrays], arrays[0].shape[:-1]


def _result(outcomes: Outcomes, shape: tuple[int, ...], ranks: Ranked | None) -> KstestResult[Any, Any, Any]:
    return outcomes.result(shape, ranks.locations(outcomes.location) if ranks else None)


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
    counts: Counts, probabilities: object, alternative: Alternative = "two-sided", *, axis: int = 0, effort: float = 1
) -> KstestResult[Any, Any, Any]:
    """`ks_1samp` for `counts[k]` values in bin k, which the null gives `probabilities[k]`.

    The bins lie along `axis` in rising order, and the location is a bin's index. Series, dicts and
    `value_counts()` are aligned by value, and the location is then a value. Those may also be tested
    against a discrete distribution of SciPy's, in place of the probabilities. Past the limit on work,
    which `effort` multiplies, the p-value is an approximation, with `exact` false.

    The probabilities must not have been fitted to these counts: the p-value would be far too large.
    Given the values themselves, `ks_fit` allows for a fit.

    >>> print(smirnov.ks_1hist([10, 11, 7, 2], [1 / 8, 3 / 8, 3 / 8, 1 / 8]).pvalue)
    0.02072397862690855
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    if is_null(probabilities) and (outcome := _against_distribution(counts, probabilities, side, effort)):
        return outcome.result(())
    bins = {name: bins_of(each, name, axis) for name, each in (("counts", counts), ("probabilities", probabilities))}
    observed = _counts(bins["counts"].numbers, "counts", axis)
    arrays, ranks = aligned(bins, [observed, _probabilities(bins["probabilities"].numbers, axis)], axis)
    rows, shape = _rows(*arrays)
    impossible = np.flatnonzero(((rows[0] > 0) & (rows[1] == 0)).any(axis=0))[:1].tolist()
    warn_of_impossible([ranks.value(k) if ranks else f"in bin {k}" for k in impossible])
    outcomes = [of_counts(a, Listed(b, effort).masses, side, effort) for a, b in zip(*rows, strict=True)]
    return _result(Outcomes.joined(outcomes), shape, ranks)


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
    axis: int = 0,
    ties: Ties = "condition",
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """`ks_2samp` for `counts1[k]` and `counts2[k]` values in bin k. Bins are ties, so it conditions on them.

    The bins lie along `axis` in rising order, and the location is a bin's index. Series, dicts and
    `value_counts()` are aligned by value, and the location is then a value. Histograms that know
    their edges must have the same ones.

    >>> print(smirnov.ks_2hist([3, 9, 20, 25, 13], [8, 14, 21, 12, 5]).pvalue)
    0.00472919138393674
    """
    side, rule, effort = alternative_number(alternative), tie_rule(ties, method), checked_effort(effort)
    bins = {name: bins_of(each, name, axis) for name, each in (("counts1", counts1), ("counts2", counts2))}
    arrays, ranks = aligned(bins, [_counts(each.numbers, name, axis) for name, each in bins.items()], axis)
    rows, shape = _rows(*arrays)
    m, n = (each.sum(axis=1) for each in rows)
    fields = [
        _ufuncs.two_histograms(vector(a, np.int64), vector(b, np.int64), side, rule, effort)
        for a, b in zip(*rows, strict=True)
    ]
    outcomes = Outcomes.of(fields)
    apply_method(outcomes, m, n, side, method)
    return _result(outcomes, shape, ranks)
