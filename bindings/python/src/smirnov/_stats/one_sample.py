"""The test of one sample."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import GREATER, LESS, TWO_SIDED, alternative_number, checked_effort, chosen_method
from .._input.rows import in_blocks, read
from .._nulls.against_discrete import off_lattice, on_lattice
from .._nulls.mixed import Declared, against_declared
from .._nulls.null import Null, Pairing
from .._result import EXACT, LOG_PVALUE, PVALUE, SIGN, STATISTIC, ArrayResult, KstestResult, result_of, set_approximate
from .._types import Alternative, Arguments, Axis, Doubles, Jumps, Method, NanPolicy
from .._warnings import warn

_METHODS = ("auto", "exact", "approx", "asymp")
# The level at which a run of ties is said to decide a test.
_LEVEL = 0.05
# A statistic this near to 1 has the whole sample in one tail, and a p-value that is a power of that tail. If that is
# the upper one, F has lost ten bits of it. From the second on, it has lost so many that the p-value is not exact.
_THIN_TAIL, _LOST_TAIL = 2.0**-10, 2.0**-30
# Values that are rounded by this share of their range move F as much, and so leave the p-value under half its digits.
_MOST_BLUR = 2.0**-30


def _against_continuous(pairing: Pairing, side: int) -> Doubles:
    def test(part: slice) -> Doubles:
        rows = pairing.block(part)
        return _ufuncs.one_sample(pairing.cdf(part, rows), rows.counts, rows.values, rows.counts, side)

    return in_blocks(test, pairing.rows)


def _mend_far_tails(pairing: Pairing, results: Doubles, side: int, *, is_continuous: bool) -> None:
    """Tests the mirror image where F rounds towards 1, and marks as not exact what has still lost its tail."""
    null = pairing.null
    for row in np.flatnonzero(results[:, STATISTIC] > 1 - _THIN_TAIL).tolist():
        part, result = slice(row, row + 1), results[row]
        rows, is_high = pairing.rows[part], result[SIGN] < 0
        if is_high and is_continuous and (sf := null.method("sf", "ccdf")):
            tails = pairing.evaluate(sf, part, rows)[0].clip(0, 1)
            mirrored = {TWO_SIDED: TWO_SIDED, GREATER: LESS, LESS: GREATER}[side]
            fields = _ufuncs.one_sample(tails, rows.counts, rows.values, rows.counts, mirrored)[0]
            result[[PVALUE, LOG_PVALUE]] = fields[[PVALUE, LOG_PVALUE]]
            # An `sf` that is only 1 - F gives multiples of 2^-53, which any other is by one chance in 2^23 at most.
            result[EXACT] = not (0 < tails.max() < _LOST_TAIL and (tails.max() * 2**53).is_integer())
        elif is_high:
            result[EXACT] *= result[STATISTIC] < 1 - _LOST_TAIL
        if result[LOG_PVALUE] == -np.inf and (logpdf := null.method("logpdf")):
            with np.errstate(all="ignore"):
                result[EXACT] *= not np.isfinite(pairing.evaluate(logpdf, part, rows)[0][0, : rows.counts[0]]).any()


def _tested(pairing: Pairing, jumps: Jumps, side: int, effort: float, *, has_pvalue: bool) -> Doubles:
    if jumps is not None and len(jumps) and pairing.is_paired:
        raise ValueError("jumps describe one distribution, so its parameters cannot be arrays")
    declared = None if jumps is None else Declared(pairing.null, jumps)
    is_declared = declared is not None and declared.values.size > 0
    if pairing.null.is_discrete:
        # It knows all its jumps, whichever of them are declared.
        if (results := on_lattice(pairing, side, effort, has_pvalue=has_pvalue)) is not None:
            return results
        if not is_declared:
            return off_lattice(pairing, side)
    if declared is not None and is_declared:
        results = against_declared(pairing, declared, side, effort, has_pvalue=has_pvalue)
    else:
        results = _against_continuous(pairing, side)
    if np.count_nonzero(results[:, PVALUE] <= _LEVEL):
        _mend_far_tails(pairing, results, side, is_continuous=not is_declared)
        if jumps is None:
            _warn_of_ties(pairing, results, side)
    return results


def _warn_of_ties(pairing: Pairing, results: Doubles, side: int) -> None:
    """Where a test rejects, and one value is repeated so often that those ties alone would reject the null."""
    rows, is_rejected = pairing.rows, results[:, PVALUE] <= _LEVEL
    if not pairing.is_one_law:
        return
    counts = rows.counts * is_rejected
    bounds = _ufuncs.most_ties(rows.values, counts, rows.values, counts, 0)[:, STATISTIC]
    sf = _ufuncs.two_sided_sf if side == TWO_SIDED else _ufuncs.sf
    # The critical value is never under 0.9/sqrt(n).
    for row in np.flatnonzero((bounds > 1) & (bounds > 0.9 * np.sqrt(counts))):
        values, runs = np.unique(rows.values[row, : counts[row]], return_counts=True)
        if runs.max() > 1 and sf(counts[row], runs.max() / counts[row]) <= _LEVEL:
            tied = values[runs.argmax()]
            warn(
                f"{tied} occurs so often that its ties alone reject a continuous distribution. If the values "
                "were rounded, count them and use ks_1hist with the chance of each rounded value. If the null has "
                f"a mass there, declare it with jumps={{{tied}: mass}}. If neither, pass jumps={{}}."
            )
            return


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
    jumps: Jumps = None,
    effort: float = 1,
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
    jumps: Jumps = None,
    effort: float = 1,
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
    jumps: Jumps = None,
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """Tests whether a sample comes from a distribution, as `scipy.stats.ks_1samp` does.

    `cdf` is a function of an array, an object with such a `cdf` method, or the name of a SciPy
    distribution, and `args` are passed on to it. "greater" tests D+, by which the sample's
    distribution function rises above `cdf`, and "less" tests D-.

    Parameters that are arrays broadcast against the sample with its tested axis last. For a plain
    function that has jumps, `jumps` maps each value to its mass. A discrete distribution needs none.

    The parameters must not have been fitted to this sample: the p-value would be far too large. For
    that, use `lilliefors` or `ks_fit`.

    The p-value is exact, except where `exact` is false, as with jumps past the limit on work. `effort`
    multiplies that limit, and there `method` (or `mode`) "exact" warns. For a two-sided test, "approx"
    and "asymp" are SciPy's approximations. Unlike SciPy's, `nan_policy` is "raise" by default.
    """
    side, method = alternative_number(alternative), chosen_method("ks_1samp", method, mode)
    if method not in _METHODS:
        raise ValueError(f"Invalid value for method: {method!r}. It must be one of {', '.join(map(repr, _METHODS))}")
    null, x = Null.of(cdf, args).in_unit_of(x)
    (rows,), outer, shape = read({"the sample": x}, axis, nan_policy, keepdims=keepdims, most_blur=_MOST_BLUR)
    is_approximate = side == TWO_SIDED and method in ("approx", "asymp")
    results = _tested(Pairing(null, rows, outer), jumps, side, checked_effort(effort), has_pvalue=not is_approximate)
    for row in rows.blurred:
        results[row, EXACT] = 0
    if is_approximate:
        _approximate(results, rows.counts, method)
    elif method == "exact" and not results[rows.counts > 0, EXACT].all():
        warn("method='exact' could only approximate the p-value. If it is past the limit on work, raise the effort.")
    return result_of(results, shape)
