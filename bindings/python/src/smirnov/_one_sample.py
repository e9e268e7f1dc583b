"""The test of one sample."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _ufuncs
from ._arguments import TWO_SIDED, alternative_number, choice, chosen_method, warn
from ._mixed import Declared
from ._null import Null, Pairing
from ._result import PVALUE, STATISTIC, ArrayResult, KstestResult, result_of, set_approximate
from ._rows import in_blocks, read
from ._types import Alternative, Arguments, Axis, Doubles, Jumps, Method, NanPolicy
from ._with_jumps import against_declared, against_discrete

# The level at which a run of ties is said to decide a test.
_LEVEL = 0.05


def _against_continuous(pairing: Pairing, side: int) -> Doubles:
    def test(part: slice) -> Doubles:
        rows = pairing.block(part)
        return _ufuncs.one_sample(pairing.cdf(part, rows), rows.counts, rows.values, rows.counts, side)

    return in_blocks(test, pairing.rows)


def _warn_of_ties(pairing: Pairing, results: Doubles, side: int) -> None:
    """Where a test rejects, and one run of equal values is as great a share of the sample as the critical value."""
    rows, is_rejected = pairing.rows, results[:, PVALUE] <= _LEVEL
    if not is_rejected.any() or not pairing.is_one_law:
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
                f"{tied} occurs so often that its ties alone reject a continuous distribution. If the null has "
                f"a mass there, declare it with jumps={{{tied}: mass}}. If it has none, pass jumps={{}}."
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
) -> KstestResult[Any, Any, Any]:
    """Tests whether a sample comes from a distribution, as `scipy.stats.ks_1samp` does.

    `cdf` is a function of an array, an object with such a `cdf` method, or the name of a SciPy
    distribution, and `args` are passed on to it. "greater" tests D+, by which the sample's
    distribution function rises above `cdf`, and "less" tests D-.

    Parameters that are arrays broadcast against the sample with its tested axis last. For a plain
    function that has jumps, `jumps` maps each value to its mass. A discrete distribution needs none.

    The p-value is exact, except where `exact` is false, as with jumps past the limit on work. For a
    two-sided test, `method` (or `mode`) may instead ask for SciPy's approximations, "approx" or
    "asymp". Unlike SciPy's, `nan_policy` is "raise" by default.
    """
    side, method = alternative_number(alternative), chosen_method("ks_1samp", method, mode)
    choice("method", method, ("auto", "exact", "approx", "asymp"))
    null = Null.of(cdf, args)
    (rows,), outer, shape = read({"the sample": x}, axis, nan_policy, keepdims=keepdims)
    pairing, is_approximate = Pairing(null, rows, outer), side == TWO_SIDED and method in ("approx", "asymp")
    if jumps is not None and len(jumps) and pairing.is_paired:
        raise ValueError("jumps describe one distribution, so its parameters cannot be arrays")
    declared = None if jumps is None else Declared(null, jumps)
    if declared and declared.values.size:
        results = against_declared(pairing, declared, side)
    elif null.is_discrete:
        results = against_discrete(pairing, side, is_bound=is_approximate)
    else:
        results = _against_continuous(pairing, side)
        if jumps is None:
            _warn_of_ties(pairing, results, side)
    if is_approximate:
        _approximate(results, rows.counts, method)
    return result_of(results, shape)
