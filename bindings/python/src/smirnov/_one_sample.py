"""The test of one sample."""

from functools import partial
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _ufuncs
from ._null import Null
from ._result import EXACT, LOG_PVALUE, PVALUE, STATISTIC, ArrayResult, KstestResult, result_of, set_approximate
from ._rows import Rows, alternative_number, choice, chosen_method, in_blocks, read
from ._types import Alternative, Arguments, Axis, Doubles, Method, NanPolicy

_TWO_SIDED, _GREATER, _LESS = range(3)


def _against_discrete(null: Null, rows: Rows, u: Doubles, side: int) -> Doubles:
    """D+ is reached at a jump of F and D- just below one. The continuous law's p-value is an upper bound."""
    plus = _ufuncs.one_sample(u, rows.counts, rows.values, rows.counts, _GREATER)
    minus = _ufuncs.one_sample(null.just_below(rows, u), rows.counts, rows.values, rows.counts, _LESS)
    results = (np.where(plus[:, [STATISTIC]] > minus[:, [STATISTIC]], plus, minus), plus, minus)[side]
    if side == _TWO_SIDED:
        results[:, PVALUE] = _ufuncs.two_sided_sf(rows.counts, results[:, STATISTIC])
        results[:, LOG_PVALUE] = _ufuncs.two_sided_logsf(rows.counts, results[:, STATISTIC])
    results[:, EXACT] = 0
    return results


def _test(null: Null, side: int, rows: Rows) -> Doubles:
    rows = null.ordered(rows)
    u = null.at(rows)
    if null.pmf is not None:
        return _against_discrete(null, rows, u, side)
    return _ufuncs.one_sample(u, rows.counts, rows.values, rows.counts, side)


def _approximate(results: Doubles, n: ArrayLike, method: str) -> None:
    d = results[:, STATISTIC]
    if method == "approx":
        set_approximate(results, 2 * _ufuncs.sf(n, d), np.log(2) + _ufuncs.logsf(n, d))
        return
    t = d * np.sqrt(n)
    # From t = 3 on, the first term of the limit law is all of it.
    log = np.where(t > 3, np.log(2) - 2 * t * t, np.log(_ufuncs.kolmogorov(np.minimum(t, 3))))
    set_approximate(
        results, _ufuncs.kolmogorov(t), np.where(t < 0.8, np.log1p(-_ufuncs.kolmogc(np.minimum(t, 0.8))), log)
    )


@overload
def ks_1samp(
    x: ArrayLike,
    cdf: object,
    args: Arguments = (),
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: None = ...,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    mode: Method | None = None,
) -> KstestResult: ...
@overload
def ks_1samp(
    x: ArrayLike,
    cdf: object,
    args: Arguments = (),
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int | tuple[int, ...],
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    mode: Method | None = None,
) -> ArrayResult: ...
def ks_1samp(
    x: ArrayLike,
    cdf: object,
    args: Arguments = (),
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: Axis = 0,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    mode: Method | None = None,
) -> KstestResult[Any, Any, Any]:
    """Tests whether a sample comes from a distribution, as `scipy.stats.ks_1samp` does.

    `cdf` is a function of an array, an object with such a `cdf` method, or the name of a SciPy
    distribution, and `args` are passed on to it. "greater" tests D+, by which the sample's
    distribution function rises above `cdf`, and "less" tests D-.

    The p-value is exact at every size. For a two-sided test, `method` (or `mode`) may instead ask
    for SciPy's approximations, "approx" or "asymp". For a discrete distribution the statistic is
    right and the p-value is conservative. Unlike SciPy's, `nan_policy` is "raise" by default.
    """
    side, method = alternative_number(alternative), chosen_method("ks_1samp", method, mode)
    choice("method", method, ("auto", "exact", "approx", "asymp"))
    null = Null.of(cdf, args)
    (rows,), shape = read({"the sample": x}, axis, nan_policy, keepdims=keepdims)
    results = in_blocks(partial(_test, null, side), rows)
    if side == _TWO_SIDED and method in ("approx", "asymp"):
        _approximate(results, rows.counts, method)
    return result_of(results, shape)
