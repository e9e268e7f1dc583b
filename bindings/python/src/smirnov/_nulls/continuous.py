"""The test of one sample against a continuous null, and the statistic for any null whose left limits are known."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _ufuncs
from .._input.grid import advice_on_rounding
from .._input.rows import Rows, in_blocks
from .._result import Outcomes, Reason
from .._types import Doubles
from .._ufuncs import GREATER, LESS, TWO_SIDED
from .._warnings import warn, warn_of_impossible
from .null import Pairing

# The level at which a run of ties is said to decide a test.
LEVEL = 0.05
# A statistic this near to 1 has the whole sample in one tail, and a p-value that is a power of that tail. If that is
# the upper one, F has lost ten bits of it.
_THIN_TAIL = 2.0**-10
# Of an upper tail this thin, F has lost so many bits that the p-value is not exact.
_LOST_TAIL = 2.0**-30


def set_continuous_pvalues(
    outcomes: Outcomes, n: int | NDArray[np.integer], side: int, *, because: Reason | None
) -> None:
    """Against a null with jumps, these are upper bounds."""
    sf, logsf = (_ufuncs.two_sided_sf, _ufuncs.two_sided_logsf) if side == TWO_SIDED else (_ufuncs.sf, _ufuncs.logsf)
    outcomes.set_pvalues(sf(n, outcomes.statistic), logsf(n, outcomes.statistic), because=because)


def continuous_critical_value(n: ArrayLike, alpha: ArrayLike, side: int) -> Doubles:
    return (_ufuncs.two_sided_isf if side == TWO_SIDED else _ufuncs.isf)(n, alpha)


def of_values(u: Doubles, rows: Rows, side: int, tied: list[Doubles] | None = None) -> Outcomes:
    """`u` is F at each value. The first sample whose ties the library warns of is put in `tied`."""
    outcomes = Outcomes(*_ufuncs.one_sample(u, rows.counts, rows.values, rows.counts, side))
    if tied == [] and np.count_nonzero(has_ties := outcomes.has(_ufuncs.WARNING_TIES)):
        tied.append(rows.values[row := has_ties.argmax(), : rows.counts[row]])
    return outcomes


def against_continuous(pairing: Pairing, side: int, tied: list[Doubles] | None = None) -> Outcomes:
    def test(part: slice) -> Outcomes:
        return of_values(pairing.cdf(part, rows := pairing.block(part)), rows, side, tied)

    return in_blocks(test, pairing.rows)


def warn_of_rounding(sample: Doubles, *, needs_grid: bool) -> None:
    """For a sample whose ties the library warns of. Those may be only F's, where it rounds to 0 or 1."""
    values, counts = np.unique(sample, return_counts=True)
    # One value that is repeated is a mass of the distribution, and no sign of rounding.
    advice = advice_on_rounding(values) if np.count_nonzero(counts > 1) > 1 or not needs_grid else ""
    if len(values) < len(sample) and (advice or not needs_grid):
        if 2 * counts[0] ** 2 > counts @ counts:
            advice += f" If {values[0]:g} is a mass of its own, test the other values alone, as x[x > {values[0]:g}]."
        warn(f"So many values are equal that the p-value for a continuous distribution is too small. {advice}".strip())


def from_limits(left: Doubles, u: Doubles, rows: Rows, side: int) -> Outcomes:
    """D+ from F at each value, and D- from F just below it, with the continuous distribution's p-value as a bound."""
    outcomes = of_values(u, rows, GREATER) if side == GREATER else of_values(left, rows, LESS)
    if side == TWO_SIDED:
        plus = of_values(u, rows, GREATER)
        outcomes.take(is_plus := plus.statistic > outcomes.statistic, plus, is_plus)
    set_continuous_pvalues(outcomes, rows.counts, side, because=Reason.NO_SUPPORT)
    return outcomes


def against_unknown_support(pairing: Pairing, side: int) -> Outcomes:
    """A discrete null whose support cannot be searched. Its pmf still gives the left limits."""

    def test(part: slice) -> Outcomes:
        null, rows = pairing.null, pairing.block(part)
        u, masses = pairing.cdf(part, rows), np.nan_to_num(pairing.evaluate(null.owner.pmf, part, rows)[0])
        warn_of_impossible(rows.values[Rows(masses, rows.counts).padded(1.0) == 0])
        # Where the left limits are F's values 1 lower, those have no rounding error.
        lower = pairing.evaluate(null.cdf, part, rows, -1)[0]
        left = np.where(abs(u - masses - lower) < _ufuncs.SNAP, lower, u - masses).clip(0, 1)
        return from_limits(left, u, rows, side)

    return in_blocks(test, pairing.rows)


def mend_far_tails(pairing: Pairing, outcomes: Outcomes, side: int, *, is_continuous: bool) -> None:
    """Tests the mirror image where F rounds towards 1, and marks as not exact what has still lost its tail."""
    null, mirrored = pairing.null, {TWO_SIDED: TWO_SIDED, GREATER: LESS, LESS: GREATER}[side]
    for row in np.flatnonzero(outcomes.statistic > 1 - _THIN_TAIL).tolist():
        part, is_high = slice(row, row + 1), outcomes.sign[row] < 0
        rows, is_lost = pairing.rows[part], is_high and outcomes.statistic[row] >= 1 - _LOST_TAIL
        if is_high and is_continuous and (sf := null.method("sf", "ccdf")):
            tails = pairing.evaluate(sf, part, rows)[0].clip(0, 1)
            outcomes.take_pvalues(of_values(tails, rows, mirrored), part)
            # An `sf` that is only 1 - F gives multiples of 2^-53, which any other is with a probability of 2^-23 at
            # most.
            is_lost = 0 < tails.max() < _LOST_TAIL and (tails.max() * 2**53).is_integer()
        if outcomes.log_pvalue[row] == -np.inf and (logpdf := null.method("logpdf")):
            with np.errstate(all="ignore"):
                is_lost |= np.isfinite(pairing.evaluate(logpdf, part, rows)[0][0, : rows.counts[0]]).any()
        if is_lost:
            outcomes.not_exact(row, because=Reason.LOST_TAIL)


def warn_of_ties(pairing: Pairing, outcomes: Outcomes, side: int) -> bool:
    """Where a test rejects, and one value is repeated so often that those ties alone would reject the null.

    It tells whether it has warned.
    """
    rows, is_rejected = pairing.rows, outcomes.pvalue <= LEVEL
    if not pairing.is_one_distribution:
        return False
    counts = rows.counts * is_rejected
    bounds = _ufuncs.most_ties(rows.values, counts, rows.values, counts, 0)[0]
    sf = _ufuncs.two_sided_sf if side == TWO_SIDED else _ufuncs.sf
    # The critical value is never under 0.9/sqrt(n).
    for row in np.flatnonzero((bounds > 1) & (bounds > 0.9 * np.sqrt(counts))):
        values, runs = np.unique(rows.values[row, : counts[row]], return_counts=True)
        if runs.max() > 1 and sf(counts[row], runs.max() / counts[row]) <= LEVEL:
            tied = values[runs.argmax()]
            warn(
                f"{tied} occurs so often that its ties alone reject a continuous distribution. "
                f"{advice_on_rounding(values) or 'If the values were rounded, pass their resolution.'} If the null has "
                f"a mass there, declare it with jumps={{{tied}: mass}}. If neither, pass jumps={{}}."
            )
            return True
    return False
