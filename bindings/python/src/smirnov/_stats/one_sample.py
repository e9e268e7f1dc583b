"""The test of one sample."""

from __future__ import annotations

from typing import Any, Unpack, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._fits.recognition import Estimate, Recognizer
from .._input.arguments import FIRST_AXIS, alternative_number, checked_effort, chosen_method
from .._input.grid import checked_resolution
from .._input.rows import Rows, read
from .._nulls import against_discrete, continuous
from .._nulls.checks import OWN_DISCRETE_PARAMETERS
from .._nulls.mixed import Declared, against_declared
from .._nulls.null import Null, Pairing
from .._nulls.rounded import against_rounded
from .._outcomes import Outcomes, Reason
from .._result import ArrayResult, KstestResult, result_of
from .._types import Alternative, Arguments, Axis, Fitted, Jumps, Method, NanPolicy, Options, Resolution
from .._warnings import warn

_METHODS = ("auto", "exact", "approx", "asymp")
# Values that are rounded by this fraction of their range move F as much, and so leave the p-value under half its
# digits.
_MOST_BLUR = 2.0**-30


class OneSampleOptions(Options, total=False):
    jumps: Jumps
    resolution: Resolution
    fitted: Fitted


def _with_jumps(pairing: Pairing, jumps: Jumps, side: int, effort: float, *, has_pvalue: bool) -> Outcomes | None:
    """Against a null that is discrete, or has declared jumps. There are none for a continuous one."""
    if jumps is not None and len(jumps) and pairing.is_paired:
        raise ValueError("jumps describe one distribution, so its parameters cannot be arrays")
    declared = None if jumps is None else Declared(pairing.null, jumps)
    if pairing.null.is_discrete:
        if not pairing.is_one_distribution:
            raise ValueError(OWN_DISCRETE_PARAMETERS)
        # It knows all its jumps, whichever of them are declared.
        if outcomes := against_discrete.of_pairing(pairing, side, effort, has_pvalue=has_pvalue):
            return outcomes
    if declared is not None and declared.values.size:
        continuous.mark_lost_tails(outcomes := against_declared(pairing, declared, side, effort, has_pvalue=has_pvalue))
        return outcomes
    return continuous.against_unknown_support(pairing, side) if pairing.null.is_discrete else None


def _refitted(found: dict[int, Estimate], rows: Rows, step: float, side: int) -> dict[int, Any]:
    """The fits of the samples whose null came from themselves."""
    from .fitted import fits_of

    first = next(iter(found.values()))
    cause = f"{' and '.join(first.free)} of {first.name} seem{'s' * (len(first.free) < 2)} to come from this sample"
    advice = "If the parameters were known beforehand, pass fitted=False"
    if side != _ufuncs.TWO_SIDED:
        raise ValueError(f"{cause}, and only the two-sided test can allow for that. {advice}")
    try:
        return {row: fits_of(rows[row : row + 1], each.dist, each.known, step) for row, each in found.items()}
    except ValueError as error:
        raise ValueError(f"{cause}, and the test cannot allow for that: {str(error).rstrip('.')}. {advice}") from error


def _approximate(outcomes: Outcomes, n: ArrayLike, method: str) -> None:
    d, t = outcomes.statistic, outcomes.statistic * np.sqrt(n)
    if method == "approx":
        outcomes.set_pvalues(2 * _ufuncs.sf(n, d), np.log(2) + _ufuncs.logsf(n, d), because=Reason.METHOD)
        return
    # From t = 3 on, the first term of the limit distribution is all of it.
    log = np.where(t > 3, np.log(2) - 2 * t * t, np.log(_ufuncs.kolmogorov(np.minimum(t, 3))))
    log = np.where(t < 0.8, np.log1p(-_ufuncs.kolmogc(np.minimum(t, 0.8))), log)
    outcomes.set_pvalues(_ufuncs.kolmogorov(t), log, because=Reason.METHOD)


@overload
def ks_1samp(
    x: ArrayLike,
    cdf: object,
    args: Arguments = (),
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: None = ...,
    **options: Unpack[OneSampleOptions],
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
    **options: Unpack[OneSampleOptions],
) -> ArrayResult: ...
def ks_1samp(
    x: ArrayLike,
    cdf: object,
    args: Arguments = (),
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    *,
    axis: Axis = FIRST_AXIS,
    nan_policy: NanPolicy = "raise",
    keepdims: bool = False,
    mode: Method | None = None,
    jumps: Jumps = None,
    effort: float = 1,
    resolution: Resolution = "auto",
    fitted: Fitted = "auto",
) -> KstestResult[Any, Any, Any]:
    """Tests whether a sample comes from a known distribution, as `scipy.stats.ks_1samp` does.

    Unlike SciPy's, it allows for rounded values, and for parameters that came from the sample, as those of z-scores do.

    Parameters
    ----------
    x : array_like
        The sample.
    cdf : distribution, str or callable
        A SciPy distribution, continuous or discrete; its name; or a distribution function that takes an array.
    args : tuple, optional
        The parameters of the distribution. Arrays broadcast against the sample, with its tested axis last.
    alternative : {"two-sided", "greater", "less"}
        "greater" tests D+, by which the sample's distribution function rises above the null's. Its values then tend to
        be smaller. "less" tests D-, and "two-sided" the greater of the two.
    method : {"auto", "exact", "approx", "asymp"}
        The first two are exact wherever they can be, and "exact" warns where it cannot. For a two-sided test, the
        others are SciPy's approximations.
    axis : int, tuple of int or None, default 0
        The axis along which each sample lies. None takes all the values as one sample.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a missing value does: NaN, NaT, None or pandas' NA. SciPy's default is "propagate".
    keepdims : bool, default False
        Whether the tested axes stay in the result, with length 1.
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

    See Also
    --------
    ks_1hist : The same test from counts.
    ks_fit : The test against a distribution that is fitted to the sample.

    Examples
    --------
    >>> print(smirnov.ks_1samp([0.5, 0.125, 0.25, 0.375], "uniform", alternative="greater").pvalue)
    0.09375
    """
    side, method = alternative_number(alternative), chosen_method("ks_1samp", method, mode)
    if method not in _METHODS:
        raise ValueError(f"Invalid value for method: {method!r}. It must be one of {', '.join(map(repr, _METHODS))}")
    null, x = Null.of(cdf, args).in_unit_of(x)
    (rows,), outer, shape = read({"the sample": x}, axis, nan_policy, keepdims=keepdims, most_blur=_MOST_BLUR)
    is_approximate = side == _ufuncs.TWO_SIDED and method in ("approx", "asymp")
    pairing, effort, step = Pairing(null, rows, outer), checked_effort(effort), checked_resolution(resolution)
    if fitted is not False and fitted != "auto":
        raise ValueError(f"fitted must be 'auto' or False, not {fitted!r}. To have parameters fitted, call ks_fit")
    # One who asks for SciPy's formula, or says where the jumps are, wants nothing inferred.
    infers = method not in ("approx", "asymp") and jumps is None
    recognizer = Recognizer(pairing) if infers and fitted else None
    subject = f"one sample against {null.name}"
    if step > 0:
        if jumps is not None:
            raise ValueError("with a resolution, each jump lies in a cell already: leave jumps out")
        outcomes = against_rounded(pairing, step, side, effort, has_pvalue=not is_approximate)
        subject += f"; values rounded to {step:g}"
    elif found := _with_jumps(pairing, jumps, side, effort, has_pvalue=not is_approximate):
        outcomes = found
    else:
        test = continuous.ContinuousTest(pairing, side, step if infers else 0, effort)
        test.observer = recognizer.observer if recognizer else None
        outcomes = test.outcomes()
    fits = _refitted(estimates, rows, step, side) if recognizer and (estimates := recognizer.estimates()) else {}
    for row, fit in fits.items():
        outcomes.take(slice(row, row + 1), fit.outcomes)
    if is_approximate:
        _approximate(outcomes, rows.counts, method)
    elif method == "exact" and np.any(outcomes.has(_ufuncs.NOT_EXACT) * rows.counts):
        inferred = Reason.FITTED if fits else Reason.INFERRED_CELLS
        reason = outcomes.why_not_exact() or f"The p-value is not exact, because {inferred.value}."
        warn(f"method='exact' could only approximate the p-value. {reason}")
    if fits and not shape:
        return cast("KstestResult[Any, Any, Any]", fits[0].result(shape))
    if rows.blurred:
        outcomes.not_exact(rows.blurred, because=Reason.BLUR)
    return result_of(outcomes, shape, subject + f", with parameters fitted in {len(fits)} of the samples" * bool(fits))
