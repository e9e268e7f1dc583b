"""The law of D under a discrete null, without a sample: the p-value of a statistic, and the critical value.

Both search the support and settle its thin tails as `against_discrete` does, and have the same error. A sample would
show where to search. Here the library's answer does, so each question is asked until that answer needs no new end.
"""

from collections.abc import Callable

import numpy as np

from .. import _ufuncs
from .._input.arguments import FLOAT_ROUNDING, vector
from .._result import Outcomes, Reason
from .._types import Doubles
from .._ufuncs import GREATER, LESS, SNAP
from .against_discrete import LOG_HARMLESS, settled
from .discrete import Discrete
from .search import FINE_TAIL, Ends, Wanted, binding, thicker_than


def _with_binding_ends(
    null: Discrete, first: Wanted, answer: Callable[[Doubles], Outcomes], binds: Callable[[float], Wanted]
) -> tuple[Outcomes, Ends] | None:
    """For a question that has no sample to start from. There is nothing if a search fails.

    It searches for the ends that are wanted `first`, and has the answer found from their masses. Then it searches for
    the ends that bind at that answer's statistic, and if any is new, it asks again.
    """
    centre = null.low if np.isfinite(null.low) else min(null.high, 0)
    ends = null.search(null.around(centre, centre), centre, first)
    while ends is not None:
        outcome = answer(vector(ends.masses(), np.float64))
        if (found := null.search(ends, centre, binds(float(outcome.statistic[0])))) is ends:
            return outcome, ends
        ends = found
    return None


def _hides_fine_ends(outcome: Outcomes, ends: Ends, n: int, side: int) -> bool:
    """Near a multiple of 1/n, d may stand for an end in a tail too fine to search, which the library has not seen."""
    d, log_pvalue = float(outcome.statistic[0]), outcome.log_pvalue[0]
    if abs(n * d - round(n * d)) > n * FINE_TAIL:
        return False
    # A gap with points in it may reach into the fine part of either tail. Then that whole part counts as in doubt.
    is_open, error = ends.points[:-1] + 1 < ends.points[1:], np.zeros(len(ends.points))
    error[0] = FINE_TAIL * (is_open & (ends.lower[1:] > 0) & (ends.lower[:-1] < FINE_TAIL)).any()
    error[-1] = FINE_TAIL * (is_open & (ends.upper[:-1] > 0) & (ends.upper[1:] < FINE_TAIL)).any()
    return bool((ends.log_effects(error, n, d, side) > log_pvalue + LOG_HARMLESS).any())


def of_statistic(null: Discrete, n: int, d: float, side: int) -> Outcomes:
    """The library may take d for a value that D can take. The neighbours of that value are then searched for too."""

    def answer(masses: Doubles) -> Outcomes:
        return Outcomes.of(_ufuncs.pvalue_discrete(n, d, masses, side, null.effort))

    def ask() -> tuple[Outcomes, Ends | None]:
        found = _with_binding_ends(null, binding(n, d, side), answer, lambda used: binding(n, used, side))
        if found and _hides_fine_ends(*found, n, side):
            found[0].not_exact(because=Reason.LOST_TAIL)
        return found or (Outcomes.of_statistics(d), None)

    return settled(null, n, side, ask)


def _has_one_value(null: Discrete, n: int, d: float, radius: float, side: int) -> bool:
    """Whether D is known to have one value at most so near d. D+ takes the values i/n - F(k), and D- F(k) - i/n."""
    ends = null.around(null.low, null.high)
    if 2 * radius * n >= 1 or (np.diff(ends.points) > 1).any():
        return False
    offsets = np.concatenate([sign * ends.lower for sign, other in ((1, LESS), (-1, GREATER)) if side != other])
    values = np.round(n * (d + offsets)) / n - offsets
    near = values[abs(values - d) <= radius]
    return not near.size or np.ptp(near) <= SNAP


def of_rounded_statistic(null: Discrete, n: int, d: float, rounding: float, side: int) -> Outcomes:
    """A narrow type may have moved d by `rounding`. That is harmless if the p-value takes one step there at most."""
    own = of_statistic(null, n, d, side)
    is_explained = own.statistic[0] != d
    if not rounding or (is_explained and rounding <= FLOAT_ROUNDING):
        return own
    low, high = (of_statistic(null, n, each, side) for each in (d - rounding, d + rounding))
    low.statistic[0] = d
    outcome = own if is_explained else low
    if low.pvalue[0] != high.pvalue[0] and not _has_one_value(null, n, d, rounding + FLOAT_ROUNDING, side):
        outcome.not_exact(because=Reason.NARROW_STATISTIC)
    return outcome


def critical_value(null: Discrete, n: int, p: float, side: int) -> float:
    """Any end in the bulk may decide it, so all those are listed. The thin tails are searched where it binds.

    Once the ends that bind at the value found are all known, its p-value is right, and so is that of the value before.
    """
    # All n values lie in a tail this thin by a chance under p.
    named_tail = (p / 4) ** (1 / n) if p < 4 * (1 / (16 * n)) ** n else 0

    def answer(masses: Doubles) -> Outcomes:
        """A test whose p-value is p at the critical value, so that `settled` mends the tails which move that.

        A statistic is at most 1. So the critical value itself, which may be infinite, is kept as the location.
        """
        d = _ufuncs.discrete_isf(n, p, masses, side, null.effort)
        outcome = Outcomes.of_statistics(min(d, 1), location=d)
        outcome.set_pvalues(p, np.log(p), because=None)
        return outcome

    def ask() -> tuple[Outcomes, Ends | None]:
        bulk = thicker_than(1 / (16 * n))
        if found := _with_binding_ends(null, bulk, answer, lambda d: binding(n, d, side, named_tail)):
            return found
        raise ValueError(
            "listing the support is past the limit on work, which a greater effort raises, or its points are past 2**53"
        )

    if p == 0:
        return np.inf
    outcome = settled(null, n, side, ask)
    if reason := outcome.why_not_exact():
        raise ValueError(f"The critical value cannot be found. {reason}")
    return float(outcome.location[0])
