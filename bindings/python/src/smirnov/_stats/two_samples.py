"""The test of two samples."""

from __future__ import annotations

from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._input.arguments import alternative_number, checked_effort, choice, chosen_method, epsilon_of
from .._input.ordered import comparable
from .._input.rows import Rows, in_blocks, read
from .._result import ArrayResult, KstestResult, Outcomes, Reason
from .._types import Alternative, Axis, Doubles, Method, NanPolicy, Options, Sample, Ties
from .._warnings import warn

_TIES = {"ignore": _ufuncs.IGNORE_TIES, "condition": _ufuncs.CONDITION_ON_TIES}
_NO_PVALUE = -1
# Rounding matters if it moves d·sqrt(mn/(m + n)) by this much, which is about a quarter of a p-value near 0.05.
_NOTICEABLE = 0.05

# The library sorts this many values in less time than it takes to call NumPy.
_FEW_VALUES = 128


class TwoSampleOptions(Options, total=False):
    ties: Ties


def tie_rule(ties: Ties, method: Method) -> int:
    """As in C, after a check of both. For "asymp" the library finds only the statistic."""
    if choice("method", method, ("auto", "exact", "asymp")) == "asymp" and ties == "condition":
        raise ValueError("method='asymp' cannot condition on ties: pass ties='ignore'")
    rule = _TIES[choice("ties", ties, _TIES)]
    return _NO_PVALUE if method == "asymp" else rule


def apply_method(outcomes: Outcomes, m: NDArray[Any], n: NDArray[Any], side: int, method: Method) -> None:
    if method == "asymp":
        outcomes.set_pvalues(*_asymptotic(outcomes.statistic, m, n, side), because=Reason.METHOD)
    elif method == "exact" and (reason := outcomes.why_not_exact()):
        raise ValueError(f"{reason} For an approximation, take method='auto'.")


def _test(side: int, ties: int, effort: float, a: Rows, b: Rows) -> Outcomes:
    """NumPy's sort is vectorised, and the library does not sort again."""
    if a.values.size + b.values.size > _FEW_VALUES:
        a, b = a.sorted(), b.sorted()
    return Outcomes(*_ufuncs.two_samples(a.values, a.counts, b.values, b.counts, side, ties, effort))


def _warn_of_unlike_types(types: list[list[Any]], a: Rows, b: Rows, statistics: Doubles, side: int) -> None:
    """Where two samples have different floating-point types, and differ less once both are in the narrower."""
    spacings = [np.array([epsilon_of(dtype) for dtype in each]) for each in types]
    if any(len(each) not in (1, len(statistics)) for each in spacings):
        spacings = [each.max(initial=0, keepdims=True) for each in spacings]
    is_mixed = (spacings[0] != spacings[1]) & (np.minimum(*spacings) > 0)
    if not is_mixed.any():
        return
    narrow = max(types[0] + types[1], key=epsilon_of)
    with np.errstate(over="ignore"):
        a, b = (Rows(each.values.astype(narrow).astype(np.float64), each.counts) for each in (a, b))
    moved = statistics - _test(side, _NO_PVALUE, 0, a, b).statistic
    m, n = a.counts.clip(1.0), b.counts.clip(1.0)
    if (is_mixed & (moved > np.maximum(_NOTICEABLE * np.sqrt(1 / m + 1 / n), 1 / m + 1 / n))).any():
        warn(f"the samples differ partly because only one is rounded to {narrow}: pass both as .astype('{narrow}')")


def _asymptotic(d: Doubles, m: NDArray[np.intp], n: NDArray[np.intp], side: int) -> tuple[Doubles, Doubles]:
    """p and its logarithm: the one-sample law at the effective size, or Hodges' correction of the one-sided limit."""
    large, small = np.maximum(m, n).clip(1.0), np.minimum(m, n).clip(1.0)
    size = large * small / (large + small)
    if side == _ufuncs.TWO_SIDED:
        size = size.round().clip(1)
        return _ufuncs.two_sided_sf(size, d), _ufuncs.two_sided_logsf(size, d)
    log = -2 * size * d * d - 2 * d * (large + 2 * small) / (3 * (large + small))
    with np.errstate(under="ignore"):
        return np.exp(log), log


@overload
def ks_2samp(
    data1: Sample,
    data2: Sample,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: None = ...,
    **options: Unpack[TwoSampleOptions],
) -> KstestResult: ...
@overload
def ks_2samp(
    data1: Sample,
    data2: Sample,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int | tuple[int, ...],
    **options: Unpack[TwoSampleOptions],
) -> ArrayResult: ...
def ks_2samp(
    data1: Sample,
    data2: Sample,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: Axis = 0,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    ties: Ties = "ignore",
    mode: Method | None = None,
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """Tests whether two samples come from one distribution, as `scipy.stats.ks_2samp` does.

    They may hold anything with an order: numbers of any length, times, durations, intervals or
    ordered categories. NaN, NaT, None and pandas' NA are missing values.

    "greater" tests D+, by which the first sample's distribution function rises above the second's,
    and "less" tests D-. `ties="ignore"` gives the p-value of continuous data, as in SciPy, and
    "condition" the exact one given the pooled values, as in R.

    `method` (or `mode`) "auto" is exact up to the library's limit on work, and past it gives an
    approximation with `exact` false. There "exact" raises a ValueError. "asymp" is SciPy's
    approximation. `effort` multiplies that limit, which is about ten seconds: with 0, only what takes
    under a millisecond is exact. Unlike SciPy's, `nan_policy` is "raise" by default.

    >>> print(smirnov.ks_2samp([1, 2], [3, 4, 5]).pvalue)
    0.2
    """
    side, method = alternative_number(alternative), chosen_method("ks_2samp", method, mode)
    rule, effort = tie_rule(ties, method), checked_effort(effort)
    given = {"the first sample": data1, "the second sample": data2}
    samples, ranks, types = comparable(given, axis)
    (a, b), _, shape = read(samples, axis, nan_policy, keepdims=keepdims, given=given)
    outcomes = in_blocks(lambda part: _test(side, rule, effort, a[part], b[part]), a, b)
    if types:
        _warn_of_unlike_types(types, a, b, outcomes.statistic, side)
    apply_method(outcomes, a.counts, b.counts, side, method)
    return outcomes.result(shape, ranks.locations(outcomes.location) if ranks else None)
