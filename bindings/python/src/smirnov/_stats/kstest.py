"""The test of either one sample or two."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, Unpack, overload

from numpy.typing import ArrayLike

from .._input.arguments import FIRST_AXIS, choice, chosen_method, is_null
from .._input.grid import checked_resolution
from .._result import ArrayResult, KstestResult
from .._scipy import named
from .._types import Alternative, Arguments, Axis, Fitted, Jumps, Method, NanPolicy, Resolution, Sample, Ties
from .one_sample import OneSampleOptions, ks_1samp
from .two_samples import TwoSampleOptions, ks_2samp

_Source: TypeAlias = Sample | Callable[..., ArrayLike]


class _Options(OneSampleOptions, TwoSampleOptions, total=False):
    """The keywords of both tests."""


@overload
def kstest(
    rvs: _Source,
    cdf: object,
    args: Arguments = (),
    N: int = 20,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: None = ...,
    **options: Unpack[_Options],
) -> KstestResult: ...
@overload
def kstest(
    rvs: _Source,
    cdf: object,
    args: Arguments = (),
    N: int = 20,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: int | tuple[int, ...],
    **options: Unpack[_Options],
) -> ArrayResult: ...
def kstest(
    rvs: _Source,
    cdf: object,
    args: Arguments = (),
    N: int = 20,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: Axis = FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    ties: Ties | None = "auto",
    mode: Method | None = None,
    jumps: Jumps = None,
    effort: float = 1,
    resolution: Resolution = "auto",
    fitted: Fitted = "auto",
) -> Any:
    """Tests one sample against a known distribution, or against a second sample, as `scipy.stats.kstest` does.

    Unlike SciPy's, it allows for ties, for rounded values, and for parameters that came from the sample.

    Parameters
    ----------
    rvs : array_like, str or callable
        The sample; or else a function, or the name of a SciPy distribution, that draws `N` values.
    cdf : distribution, str, callable or array_like
        A distribution, which gives the test of `ks_1samp`; or a second sample, which gives that of `ks_2samp`.
    args : tuple, optional
        The parameters of the distribution.
    N : int, default 20
        The number of values to draw, if `rvs` is not a sample.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the sample's distribution function rises above the null's. Its values then tend to
        be smaller. "less" tests D-, and "two-sided" the greater of the two.
    method : {"auto", "exact", "approx", "asymp"}
        As for `ks_1samp` or `ks_2samp`.
    axis : int, tuple of int or None, default 0
        The axis along which each sample lies. None takes all the values as one sample.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a missing value does: NaN, NaT, None or pandas' NA. SciPy's default is "propagate".
    keepdims : bool, default False
        Whether the tested axes stay in the result, with length 1.
    ties : {"auto", "condition", "ignore"}
        For two samples, as for `ks_2samp`.
    mode : str, optional
        SciPy's old name for `method`.
    jumps : dict, optional
        For a plain function with jumps, the probability of each value at which it jumps. A discrete distribution of
        SciPy's needs none.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.
    resolution : float or "auto"
        The step that the values were rounded to, which makes the p-value exact. By default, values whose ties matter
        are read as rounded, each up to the midpoints with its neighbours. 0 takes them as they are, as SciPy does.
    fitted : "auto" or False
        By default, parameters that came from this sample are recognised, and the result is that of `ks_fit`. False
        takes them as known, as SciPy does.

    Returns
    -------
    KstestResult
        The tuple (statistic, pvalue). It also has `statistic_location`, `statistic_sign`, `log_pvalue`, `exact`
        and `method`.

    Examples
    --------
    >>> statistic, pvalue = smirnov.kstest([0.5, 0.125, 0.25, 0.375], "uniform")
    >>> print(statistic, pvalue)
    0.5 0.1875
    """
    if isinstance(args, str):
        raise TypeError(f"args must be a sequence of parameters, not {args!r}. For a one-sided test, pass alternative=")
    if ties is not None:
        choice("ties", ties, ("auto", "condition", "ignore"))
    method = chosen_method("kstest", method, mode)
    data = named(rvs).rvs if isinstance(rvs, str) else rvs
    if callable(data):
        data = data(*args, size=N)
    options: dict[str, Any] = {"axis": axis, "nan_policy": nan_policy, "keepdims": keepdims, "effort": effort}
    first: Any = data
    if is_null(cdf):
        return ks_1samp(
            first, cdf, args, alternative, method, jumps=jumps, resolution=resolution, fitted=fitted, **options
        )
    if jumps is not None or checked_resolution(resolution) > 0:
        raise ValueError("resolution and jumps describe a distribution. Two samples need neither: leave them out")
    second: Any = cdf
    return ks_2samp(first, second, alternative, method, ties=ties, **options)
