"""The test of two samples."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _ufuncs
from ._arguments import TWO_SIDED, alternative_number, choice, chosen_method
from ._interrupt import interruptible
from ._ordered import comparable
from ._result import EXACT, LOCATION, STATISTIC, ArrayResult, KstestResult, result_of, set_approximate
from ._rows import Rows, in_blocks, read
from ._types import Alternative, Axis, Doubles, Method, NanPolicy, Sample, Ties

_NO_PVALUE = -1


def tie_rule(ties: Ties, method: Method) -> int:
    """As in C, after a check of both."""
    choice("method", method, ("auto", "exact", "asymp"))
    if method == "asymp" and ties == "condition":
        raise ValueError("method='asymp' cannot condition on ties: pass ties='ignore'")
    return choice("ties", ties, ("ignore", "condition"))


def apply_method(results: Doubles, m: NDArray[Any], n: NDArray[Any], side: int, method: Method) -> None:
    if method == "asymp":
        _asymptotic(results, m, n, is_two_sided=side == TWO_SIDED)
    elif method == "exact" and not results[~np.isnan(results[:, STATISTIC]), EXACT].all():
        raise ValueError(
            "the exact p-value is past the limit on work: 2**34 cells. method='auto' gives an approximation"
        )


def _test(side: int, ties: int, a: Rows, b: Rows) -> Doubles:
    """NumPy's sort is vectorised, and the library does not sort again."""
    return _ufuncs.two_samples(a.sorted().values, a.counts, b.sorted().values, b.counts, side, ties)


def _asymptotic(results: Doubles, m: NDArray[np.intp], n: NDArray[np.intp], *, is_two_sided: bool) -> None:
    """The one-sample law at the effective size, or Hodges' correction of the one-sided limit."""
    d, large, small = results[:, STATISTIC], np.maximum(m, n).clip(1.0), np.minimum(m, n).clip(1.0)
    size = large * small / (large + small)
    if is_two_sided:
        size = size.round().clip(1)
        set_approximate(results, _ufuncs.two_sided_sf(size, d), _ufuncs.two_sided_logsf(size, d))
        return
    log = -2 * size * d * d - 2 * d * (large + 2 * small) / (3 * (large + small))
    with np.errstate(under="ignore"):
        set_approximate(results, np.exp(log), log)


@overload
def ks_2samp(
    data1: Sample,
    data2: Sample,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: None = ...,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    ties: Ties = "ignore",
    mode: Method | None = None,
) -> KstestResult: ...
@overload
def ks_2samp(
    data1: Sample,
    data2: Sample,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int | tuple[int, ...],
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    ties: Ties = "ignore",
    mode: Method | None = None,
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
) -> KstestResult[Any, Any, Any]:
    """Tests whether two samples come from one distribution, as `scipy.stats.ks_2samp` does.

    They may hold anything with an order: numbers of any length, times, durations, intervals or
    ordered categories. NaN, NaT, None and pandas' NA are missing values.

    "greater" tests D+, by which the first sample's distribution function rises above the second's,
    and "less" tests D-. `ties="ignore"` gives the p-value of continuous data, as in SciPy, and
    "condition" the exact one given the pooled values, as in R.

    `method` (or `mode`) "auto" is exact up to the library's limit on work, and past it gives an
    approximation with `exact` false. There "exact" raises a ValueError. "asymp" is SciPy's
    approximation. Unlike SciPy's, `nan_policy` is "raise" by default.
    """
    side, method = alternative_number(alternative), chosen_method("ks_2samp", method, mode)
    rule = tie_rule(ties, method)
    rule = _NO_PVALUE if method == "asymp" else rule
    samples, ranks = comparable({"the first sample": data1, "the second sample": data2}, axis)
    (a, b), _, shape = read(samples, axis, nan_policy, keepdims=keepdims)
    size = a.values.shape[1] + b.values.shape[1]
    results = in_blocks(lambda part: interruptible(size, _test, side, rule, a[part], b[part]), a, b)
    apply_method(results, a.counts, b.counts, side, method)
    return result_of(results, shape, ranks.locations(results[:, LOCATION]) if ranks else None)
