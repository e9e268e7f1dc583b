"""The one-sample law against a discrete null, for those who have only the statistic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import TWO_SIDED, alternative_number, checked_effort, shares, sizes
from .._nulls.against_discrete import set_bound
from .._nulls.discrete import lattice_of
from .._nulls.null import Null, is_null
from .._nulls.search import Ends, binding, every_end
from .._result import EXACT, STATISTIC, ArrayResult, KstestResult, result_of
from .._types import Alternative, Arguments, Doubles, Number
from .histograms import probabilities_in_order

_Wanted = Callable[[Ends], Doubles]


def _masses_of(null: object, args: Arguments, effort: float) -> Callable[[_Wanted], Doubles | None] | None:
    """A function that gives bins with the wanted ends, or nothing past the limit on work. None if continuous."""
    if not is_null(null):
        masses = probabilities_in_order(null)
        return lambda _: masses
    law = Null.of(null, args)
    if law.is_scipys and not law.is_discrete:
        return None
    lattice = lattice_of(law, (1,), None, effort) if law.is_scipys and not law.shape() else None
    if lattice is None:
        raise ValueError("null must be one distribution of SciPy's, or the probability of each value")
    start = lattice.low if np.isfinite(lattice.low) else min(lattice.high, 0)
    listed = lattice.around(start, start)
    return lambda wanted: ends.masses() if (ends := lattice.search(listed, start, wanted, effort)) else None


@overload
def ks_1samp_from_stats(
    statistic: Number,
    n: Number,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> KstestResult: ...
@overload
def ks_1samp_from_stats(
    statistic: ArrayLike,
    n: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> ArrayResult: ...
def ks_1samp_from_stats(
    statistic: ArrayLike,
    n: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> KstestResult[Any, Any, Any]:
    """The result of `ks_1samp` or `ks_1hist` for n values whose statistic is given.

    `null` is a SciPy distribution or its name, with `args`, or the probability of each value as for
    `ks_1hist`. The statistic and n broadcast. Against a discrete null, pass every digit of the
    statistic: one that is rounded up leaves out its own value. The location is NaN and the sign is 0.
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    given, rounding = shares(statistic, "the statistic", _ufuncs.SNAP)
    given, counts = np.broadcast_arrays(given, sizes(n, "n"))
    masses_for, results = _masses_of(null, args, effort), np.zeros((given.size, 6))
    for result, d, size in zip(results, given.ravel().tolist(), counts.ravel().tolist(), strict=True):
        if masses_for is None or (masses := masses_for(binding(size, d - rounding, side, []))) is None:
            result[:] = d, np.nan, np.nan, np.nan, 0, 0
            set_bound(result, size, side)
            result[EXACT] = masses_for is None
        else:
            result[:] = _ufuncs.pvalue_discrete(size, d - rounding, masses, side, effort)
            # Each end gives a value of D in every 1/n on each side. The rounding may be too coarse to say which.
            result[STATISTIC], result[EXACT] = d, result[EXACT] * (4 * rounding * size * len(masses) < 1)
    return result_of(results, given.shape)


@overload
def one_sample_isf(
    n: Number,
    p: Number,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> np.float64: ...
@overload
def one_sample_isf(
    n: ArrayLike,
    p: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> Doubles: ...
def one_sample_isf(
    n: ArrayLike,
    p: ArrayLike,
    null: object,
    alternative: Alternative = "two-sided",
    *,
    args: Arguments = (),
    effort: float = 1,
) -> Any:
    """The critical value: the least statistic of n values whose p-value is at most p, or infinity if none is.

    `null` is as for `ks_1samp_from_stats`, and n and p broadcast. Past the limit on work, which
    `effort` multiplies, it raises a ValueError.
    """
    side, effort = alternative_number(alternative), checked_effort(effort)
    counts, levels = np.broadcast_arrays(sizes(n, "n"), shares(p, "p")[0])
    if (masses_for := _masses_of(null, args, effort)) is None:
        return (_ufuncs.two_sided_isf if side == TWO_SIDED else _ufuncs.isf)(counts, levels)
    if (masses := masses_for(every_end)) is None:
        raise ValueError(
            "listing the support is past the limit on work, which a greater effort raises, or its points are past 2**53"
        )
    calls = zip(counts.ravel().tolist(), levels.ravel().tolist(), strict=True)
    return np.reshape([_ufuncs.discrete_isf(size, level, masses, side, effort) for size, level in calls], counts.shape)[
        ()
    ]
