"""The tests from counts."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _ufuncs
from ._arguments import MAX_N, alternative_number, real_array, vector, whole_array
from ._discrete import running_sum
from ._interrupt import interruptible
from ._keys import pandas_class
from ._null import noise_of
from ._ordered import Ranked, ranked
from ._result import LOCATION, ArrayResult, KstestResult, result_of
from ._rows import axes_of
from ._two_samples import apply_method, tie_rule
from ._types import Alternative, Counts, Doubles, Integers, Method, Ties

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


def _probabilities(values: Any, axis: int) -> Doubles:
    given = _bins_last(real_array(values, "probabilities"), axis)
    if not (given >= 0).all():
        raise ValueError("probabilities cannot be negative or NaN")
    totals = np.asarray(given.sum(axis=-1, dtype=np.float64))
    if (wrong := totals[abs(totals - 1) > noise_of(given)]).size:
        raise ValueError(f"the probabilities sum to {wrong[0]}, not 1: the bins must hold every possible value")
    return given.astype(np.float64)


def _bins_last(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A vector serves for every test, whatever the axis."""
    return np.atleast_1d(array) if array.ndim <= 1 else np.moveaxis(array, axes_of(axis, array.ndim)[0], -1)


def _labelled(given: Any, axis: int) -> tuple[Any, Any]:
    """The values that are counted, if it names them, and the counts."""
    if isinstance(given, Mapping):
        return np.fromiter(given, dtype=object, count=len(given)), list(given.values())
    if isinstance(given, pandas_class("Series")):
        return given.index, given
    return given.axes[axes_of(axis, 2)[0]] if isinstance(given, pandas_class("DataFrame")) else None, given


def _aligned(labels: dict[str, Any], arrays: list[NDArray[Any]]) -> tuple[list[NDArray[Any]], Ranked | None]:
    """With one bin for each value that either names, in rising order."""
    named = {f"the index of {name}": each for name, each in labels.items() if each is not None}
    is_by_position = all(
        isinstance(each, pandas_class("RangeIndex")) and each.start == 0 and each.step == 1 for each in named.values()
    )
    if is_by_position:
        return arrays, None
    ranks = ranked(named)
    if any(np.isnan(each).any() for each in ranks.samples):
        raise ValueError("a missing value is counted: drop it, as value_counts() does by default")
    if ranks.count and hasattr(ranks.value(0), "overlaps"):
        for earlier, later in pairwise(map(ranks.value, range(ranks.count))):
            if earlier.overlaps(later):
                raise ValueError(f"the bins {earlier} and {later} overlap: count both on the same edges")
    if len(named) == 1:
        if (np.diff(ranks.samples[0]) <= 0).any():
            raise ValueError(
                f"{next(iter(named))} is not in rising order, and the other argument has none to align it with: "
                "pass both as Series or dicts, or call .reindex(values, fill_value=0) with the values of the bins"
            )
        return arrays, ranks
    spread = [np.zeros((*array.shape[:-1], ranks.count), dtype=array.dtype) for array in arrays]
    for result, array, places in zip(spread, arrays, ranks.samples, strict=True):
        np.add.at(result.T, places.astype(np.intp), array.T)
    return spread, ranks


def _rows(first: NDArray[Any], second: NDArray[Any]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
    if first.shape[-1] != second.shape[-1]:
        raise ValueError(f"the lengths differ: {first.shape[-1]} bins against {second.shape[-1]}")
    arrays = np.broadcast_arrays(first, second)
    return [array.reshape(-1, first.shape[-1]) for array in arrays], arrays[0].shape[:-1]


def _result(results: Doubles, shape: tuple[int, ...], ranks: Ranked | None) -> KstestResult[Any, Any, Any]:
    return result_of(results, shape, ranks.locations(results[:, LOCATION]) if ranks else None)


@overload
def ks_1hist(counts: Counts, probabilities: Counts, alternative: Alternative = "two-sided") -> KstestResult: ...
@overload
def ks_1hist(
    counts: Counts, probabilities: Counts, alternative: Alternative = "two-sided", *, axis: int
) -> ArrayResult: ...
def ks_1hist(
    counts: Counts, probabilities: Counts, alternative: Alternative = "two-sided", *, axis: int = 0
) -> KstestResult[Any, Any, Any]:
    """`ks_1samp` for `counts[k]` values in bin k, which the null gives `probabilities[k]`.

    The bins lie along `axis` in rising order, and the location is a bin's index. Series and dicts
    are aligned by value, and the location is then a value. Past the limit on work the p-value is
    an approximation, with `exact` false.
    """
    side = alternative_number(alternative)
    (values, counts), (others, probabilities) = _labelled(counts, axis), _labelled(probabilities, axis)
    arrays: list[NDArray[Any]] = [_counts(counts, "counts", axis), _probabilities(probabilities, axis)]
    arrays, ranks = _aligned({"counts": values, "probabilities": others}, arrays)
    cdf = running_sum(arrays[1])
    rows, shape = _rows(arrays[0], cdf / cdf[..., -1:])
    results = [
        interruptible(int(a.sum()), _ufuncs.histogram, vector(a, np.int64), vector(b, np.float64), side)
        for a, b in zip(*rows, strict=True)
    ]
    return _result(np.reshape(results, (-1, 6)), shape, ranks)


@overload
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    ties: Ties = "condition",
) -> KstestResult: ...
@overload
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int,
    ties: Ties = "condition",
) -> ArrayResult: ...
def ks_2hist(
    counts1: Counts,
    counts2: Counts,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int = 0,
    ties: Ties = "condition",
) -> KstestResult[Any, Any, Any]:
    """`ks_2samp` for `counts1[k]` and `counts2[k]` values in bin k. Bins are ties, so it conditions on them.

    The bins lie along `axis` in rising order, and the location is a bin's index. Series and dicts,
    such as two `value_counts()`, are aligned by value, and the location is then a value.
    """
    side, rule = alternative_number(alternative), tie_rule(ties, method)
    (values, counts1), (others, counts2) = _labelled(counts1, axis), _labelled(counts2, axis)
    arrays = [_counts(counts1, "counts1", axis), _counts(counts2, "counts2", axis)]
    arrays, ranks = _aligned({"counts1": values, "counts2": others}, arrays)
    rows, shape = _rows(*arrays)
    m, n = (each.sum(axis=1) for each in rows)
    calls = zip((m + n).tolist(), *rows, strict=True)
    fields = [
        interruptible(size, _ufuncs.two_histograms, vector(a, np.int64), vector(b, np.int64), side, rule)
        for size, a, b in calls
    ]
    results = np.reshape(fields, (-1, 6))
    apply_method(results, m, n, side, method)
    return _result(results, shape, ranks)
