"""The test of two samples."""

from __future__ import annotations

from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._errors import WorkLimitError
from .._input.arguments import FIRST_AXIS, alternative_number, checked_effort, choice, chosen_method, epsilon_of
from .._input.ordered import Ranked, comparable
from .._input.precision import is_explained, rounded_to
from .._input.rows import Rows, in_blocks, read
from .._outcomes import Outcomes, Reason
from .._result import ArrayResult, KstestResult, result_of
from .._types import Alternative, Axis, Doubles, Method, NanPolicy, Options, Sample, Ties

_TIES = {"auto": _ufuncs.AUTO_TIES, "ignore": _ufuncs.IGNORE_TIES, "condition": _ufuncs.CONDITION_ON_TIES}
NO_PVALUE = -1

# The library sorts this many values in less time than it takes to call NumPy.
_FEW_VALUES = 128


class TwoSampleOptions(Options, total=False):
    ties: Ties | None


def tie_rule(ties: Ties, method: Method) -> int:
    """As in C, after a check of both. For "asymp" the library finds only the statistic."""
    if choice("method", method, ("auto", "exact", "asymp")) == "asymp" and ties == "condition":
        raise ValueError("method='asymp' cannot condition on ties: pass ties='ignore'")
    rule = _TIES["condition" if choice("ties", ties, _TIES) == "auto" and method == "exact" else ties]
    return NO_PVALUE if method == "asymp" else rule


def apply_method(outcomes: Outcomes, m: NDArray[Any], n: NDArray[Any], side: int, method: Method) -> None:
    if method == "asymp":
        outcomes.set_pvalues(*_asymptotic(outcomes.statistic, m, n, side), because=Reason.METHOD)
    elif method == "exact" and outcomes.why_not_exact():
        raise WorkLimitError("the exact p-value is past the limit on work", "take method='auto' for an approximation")


def outcomes_of_rows(side: int, ties: int, effort: float, a: Rows, b: Rows) -> Outcomes:
    if a.values.size + b.values.size > _FEW_VALUES:
        # NumPy's sort is vectorised, and the library does not sort again.
        a, b = a.sorted(), b.sorted()
    return Outcomes(*_ufuncs.two_samples(a.values, a.counts, b.values, b.counts, side, ties, effort))


def _mixed_columns(types: list[list[Any]], tests: int) -> Any:
    """Whether each test has a type that is narrower than a double, and than its other sample's."""
    spacings = [np.array([epsilon_of(dtype) for dtype in each]) for each in types]
    if any(len(each) not in (1, tests) for each in spacings):
        spacings = [each.max(initial=0, keepdims=True) for each in spacings]
    return (spacings[0] != spacings[1]) & (np.maximum(*spacings) > np.finfo(np.float64).eps)


def with_equal_values(ranks: Ranked | None, types: list[list[Any]], a: Rows, b: Rows) -> tuple[Rows, Rows]:
    """The samples, with what differs only by its type made equal. `comparable` tells the ranks and the types.

    The library merges the noise of doubles itself, but cannot see it in ranks.
    """
    if ranks and ranks.doubles is not None:
        indices = [each.padded(ranks.count).astype(np.intp) for each in (a, b)]
        counts = np.bincount(np.append(*indices), minlength=ranks.count + 1)[:-1]
        if (same_as := ranks.same_as(counts)) is None:
            return a, b
        alike, is_mixed = [np.append(same_as, np.nan)[each] for each in indices], np.True_
        if not ranks.has_two_precisions:
            return Rows(alike[0], a.counts), Rows(alike[1], b.counts)
    elif types and (is_mixed := _mixed_columns(types, len(a.counts))).any():
        alike = [rounded_to(max(types[0] + types[1], key=epsilon_of), each.values) for each in (a, b)]
    else:
        return a, b
    exact, rounded = (
        outcomes_of_rows(_ufuncs.TWO_SIDED, NO_PVALUE, 0, Rows(first, a.counts), Rows(second, b.counts)).statistic
        for first, second in ((a.values, b.values), alike)
    )
    is_taken = (is_explained(exact, rounded, a.counts.clip(1.0), b.counts.clip(1.0)) & is_mixed)[:, None]
    first, second = (
        Rows(np.where(is_taken, new, old.values), old.counts) for old, new in zip((a, b), alike, strict=True)
    )
    return first, second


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
    ties: Ties | None = "auto",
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
    ties : {"auto", "condition", "ignore"}
        "condition" gives the exact p-value given the pooled values, as in R. Tied values that differ only by their
        type, or by the noise of their arithmetic, are then equal. "auto" is the same, but within 1% where that is slow
        and the ties hardly matter. "ignore" is SciPy's p-value, which is too large if there are ties.
    mode : str, optional
        SciPy's old name for `method`.
    effort : float, default 1
        A multiple of the limit on work, which is about ten seconds. Past it the p-value is an approximation, and
        `exact` is false. With 0, only what takes under about a millisecond is exact.

    Returns
    -------
    KstestResult
        The tuple (statistic, pvalue). It also has `statistic_location`, `statistic_sign`, `log_pvalue`, `exact`
        and `method`.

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
    rule, effort = tie_rule("auto" if ties is None else ties, method), checked_effort(effort)
    given = {"the first sample": data1, "the second sample": data2}
    samples, ranks, types = comparable(given, axis)
    (a, b), _, shape = read(samples, axis, nan_policy, keepdims=keepdims, given=given)
    if (ranks or types) and rule not in (_ufuncs.IGNORE_TIES, NO_PVALUE):
        a, b = with_equal_values(ranks, types, a, b)
    outcomes = in_blocks(lambda part: outcomes_of_rows(side, rule, effort, a[part], b[part]), a, b)
    apply_method(outcomes, a.counts, b.counts, side, method)
    return result_of(outcomes, shape, "two samples", ranks.locations(outcomes.location) if ranks else None)
