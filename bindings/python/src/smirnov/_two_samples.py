"""The test of two samples."""

from functools import partial
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ufuncs
from ._result import EXACT, LOCATION, STATISTIC, ArrayResult, KstestResult, result_of, set_approximate
from ._rows import Rows, alternative_number, choice, chosen_method, in_blocks, read, real_array
from ._types import Alternative, Axis, Doubles, Method, NanPolicy, Ties

_NO_PVALUE = -1


def _is_rounded(array: NDArray[Any]) -> bool:
    """Whether values that differ may be one double, as timestamps in nanoseconds are."""
    if array.dtype.kind == "f":
        return array.dtype.itemsize > 8
    return array.size > 0 and max(int(array.max()), -int(array.min())) > 2**53


def _ranked(samples: dict[str, ArrayLike]) -> Doubles | None:
    """Where doubles would make ties, replaces the samples by their ranks, and returns the value of each rank."""
    arrays = [real_array(sample, name) for name, sample in samples.items()]
    if not any(map(_is_rounded, arrays)):
        return None
    values, ranks = np.unique(np.concatenate([array.ravel() for array in arrays]), return_inverse=True)
    for name, array, part in zip(samples, arrays, np.split(ranks, [arrays[0].size]), strict=True):
        ranked = np.where(np.isnan(array), np.nan, part.reshape(array.shape))
        samples[name] = np.ma.array(ranked, mask=np.ma.getmask(samples[name]))
    return values.astype(np.float64)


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
    data1: ArrayLike,
    data2: ArrayLike,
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
    data1: ArrayLike,
    data2: ArrayLike,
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
    data1: ArrayLike,
    data2: ArrayLike,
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

    "greater" tests D+, by which the first sample's distribution function rises above the second's,
    and "less" tests D-. `ties="ignore"` gives the p-value of continuous data, as in SciPy, and
    "condition" the exact one given the pooled values, as in R.

    `method` (or `mode`) "auto" is exact up to the library's limit on work, and past it gives an
    approximation with `exact` false. There "exact" raises a ValueError. "asymp" is SciPy's
    approximation. Unlike SciPy's, `nan_policy` is "raise" by default.
    """
    side, method, rule = (
        alternative_number(alternative),
        chosen_method("ks_2samp", method, mode),
        choice("ties", ties, ("ignore", "condition")),
    )
    choice("method", method, ("auto", "exact", "asymp"))
    if method == "asymp" and ties == "condition":
        raise ValueError("method='asymp' cannot condition on ties")
    samples = {"the first sample": data1, "the second sample": data2}
    value_of_rank = _ranked(samples)
    (a, b), shape = read(samples, axis, nan_policy, keepdims=keepdims)
    results = in_blocks(partial(_test, side, _NO_PVALUE if method == "asymp" else rule), a, b)
    is_tested = ~np.isnan(results[:, STATISTIC])
    if method == "asymp":
        _asymptotic(results, a.counts, b.counts, is_two_sided=side == 0)
    elif method == "exact" and not results[is_tested, EXACT].all():
        raise ValueError(
            "the exact p-value is past the limit on work: 2**34 cells, where a test takes about 2*D*m*n. "
            "method='auto' gives an approximation"
        )
    if value_of_rank is not None:
        results[is_tested, LOCATION] = value_of_rank[results[is_tested, LOCATION].astype(np.intp)]
    return result_of(results, shape)
