"""The test of two samples."""

from __future__ import annotations

from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._errors import WorkLimitError
from .._input.arguments import FIRST_AXIS, alternative_number, checked_effort, choice, chosen_method, epsilon_of
from .._input.ordered import Ranked, comparable
from .._input.precision import rounded_to, warn_of_unlike_types
from .._input.rows import Rows, in_blocks, read
from .._result import ArrayResult, KstestResult, Outcomes, Reason
from .._types import Alternative, Axis, Doubles, Method, NanPolicy, Options, Sample, Ties
from .._warnings import warn

_TIES = {"ignore": _ufuncs.IGNORE_TIES, "condition": _ufuncs.CONDITION_ON_TIES}
NO_PVALUE = -1

# The library sorts this many values in less time than it takes to call NumPy.
_FEW_VALUES = 128


class TwoSampleOptions(Options, total=False):
    ties: Ties | None


def tie_rule(ties: Ties, method: Method) -> int:
    """As in C, after a check of both. For "asymp" the library finds only the statistic."""
    if choice("method", method, ("auto", "exact", "asymp")) == "asymp" and ties == "condition":
        raise ValueError("method='asymp' cannot condition on ties: pass ties='ignore'")
    rule = _TIES[choice("ties", ties, _TIES)]
    return NO_PVALUE if method == "asymp" else rule


def apply_method(outcomes: Outcomes, m: NDArray[Any], n: NDArray[Any], side: int, method: Method) -> None:
    if method == "asymp":
        outcomes.set_pvalues(*_asymptotic(outcomes.statistic, m, n, side), because=Reason.METHOD)
    elif method == "exact" and outcomes.why_not_exact():
        raise WorkLimitError("the exact p-value is past the limit on work", "take method='auto' for an approximation")


def outcomes_of_rows(side: int, ties: int, effort: float, a: Rows, b: Rows, tied: list[bool] | None = None) -> Outcomes:
    """If the library finds that ignored ties matter in any row, that is noted in `tied`."""
    if a.values.size + b.values.size > _FEW_VALUES:
        # NumPy's sort is vectorised, and the library does not sort again.
        a, b = a.sorted(), b.sorted()
    outcomes = Outcomes(*_ufuncs.two_samples(a.values, a.counts, b.values, b.counts, side, ties, effort))
    if tied is not None and np.count_nonzero(outcomes.has(_ufuncs.WARNING_IGNORED_TIES)):
        tied.append(True)
    return outcomes


def _warn_of_ignored_ties(method: Method) -> None:
    other_method = ", and leave method='asymp' out" * (method == "asymp")
    warn(
        "The samples have so many ties that the p-value, which ignores them as SciPy's does, is too large. For the "
        f'exact one given the ties, pass ties="condition"{other_method}. To keep this one, pass ties="ignore".'
    )


def _mixed_columns(types: list[list[Any]], tests: int) -> Any:
    """Whether each test has a type that is narrower than a double, and than its other sample's."""
    spacings = [np.array([epsilon_of(dtype) for dtype in each]) for each in types]
    if any(len(each) not in (1, tests) for each in spacings):
        spacings = [each.max(initial=0, keepdims=True) for each in spacings]
    return (spacings[0] != spacings[1]) & (np.maximum(*spacings) > np.finfo(np.float64).eps)


def check_precisions(
    ranks: Ranked | None, types: list[list[Any]], a: Rows, b: Rows, statistics: Doubles, side: int, what: str
) -> None:
    """Warns if the samples differ less once both are in the narrower of their types. `comparable` tells those."""
    if ranks and ranks.rounded is not None:
        narrow, is_mixed = ranks.narrow, np.True_
        a, b = (Rows(ranks.rounded[each.padded(0).astype(np.intp)], each.counts) for each in (a, b))
    elif types and (is_mixed := _mixed_columns(types, len(statistics))).any():
        narrow = max(types[0] + types[1], key=epsilon_of)
        a, b = (Rows(rounded_to(narrow, each.values), each.counts) for each in (a, b))
    else:
        return
    fall = statistics - outcomes_of_rows(side, NO_PVALUE, 0, a, b).statistic
    warn_of_unlike_types(narrow, fall * is_mixed, a.counts.clip(1.0), b.counts.clip(1.0), what)


def _asymptotic(d: Doubles, m: NDArray[np.intp], n: NDArray[np.intp], side: int) -> tuple[Doubles, Doubles]:
    """p and ln p: the one-sample distribution at the effective size, or for one side Hodges (1958), equation 5.3."""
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
    axis: Axis = FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    ties: Ties | None = None,
    mode: Method | None = None,
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """Tests whether two samples come from one distribution, as `scipy.stats.ks_2samp` does.

    Parameters
    ----------
    data1, data2 : array_like
        The samples. They may hold anything with an order: numbers of any length, times, durations, intervals or ordered
        categories.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the first sample's distribution function rises above the second's. Its values then
        tend to be smaller. "less" tests D-, and "two-sided" the greater of the two.
    method : {"auto", "exact", "asymp"}
        Past the limit on work, "auto" approximates, and "exact" raises a ValueError. "asymp" is SciPy's approximation.
    axis : int, tuple of int or None, default 0
        The axis along which each sample lies. None takes all the values as one sample.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a missing value does: NaN, NaT, None or pandas' NA. SciPy's default is "propagate".
    keepdims : bool, default False
        Whether the tested axes stay in the result, with length 1.
    ties : {"ignore", "condition"}, optional
        "condition" gives the exact p-value given the pooled values, as in R. "ignore" gives that of continuous data, as
        in SciPy, which is too large if there are ties. By default they are ignored, with a warning where they matter.
    mode : str, optional
        SciPy's old name for `method`.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        The tuple (statistic, pvalue). It also has `statistic_location`, `statistic_sign`, `log_pvalue` and `exact`.

    See Also
    --------
    ks_2hist : The same test from counts.
    ks_frames : A test of each column of two data frames.
    distance_interval : How large the difference is.

    Examples
    --------
    >>> print(smirnov.ks_2samp([1, 2], [3, 4, 5]).pvalue)
    0.2
    """
    side, method = alternative_number(alternative), chosen_method("ks_2samp", method, mode)
    rule, effort = tie_rule("ignore" if ties is None else ties, method), checked_effort(effort)
    given = {"the first sample": data1, "the second sample": data2}
    samples, ranks, types = comparable(given, axis)
    (a, b), _, shape = read(samples, axis, nan_policy, keepdims=keepdims, given=given)
    tied: list[bool] | None = [] if ties is None else None
    outcomes = in_blocks(lambda part: outcomes_of_rows(side, rule, effort, a[part], b[part], tied), a, b)
    if ranks or types:
        check_precisions(ranks, types, a, b, outcomes.statistic, side, "the samples")
    apply_method(outcomes, a.counts, b.counts, side, method)
    if tied:
        _warn_of_ignored_ties(method)
    return outcomes.result(shape, ranks.locations(outcomes.location) if ranks else None)
