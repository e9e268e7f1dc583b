"""The test of one sample against a continuous null, and the statistic for any null whose left limits are known."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _ufuncs
from .._input.arguments import noise_of
from .._input.rows import Rows, in_blocks
from .._outcomes import Outcomes, Reason
from .._types import Doubles
from .._ufuncs import GREATER, LESS, TWO_SIDED
from .._warnings import warn_of_impossible
from .checks import refuse_ecdf
from .null import Pairing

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


def _of_values(u: Doubles, rows: Rows, side: int) -> Outcomes:
    """The statistic, where `u` is F at each value."""
    return Outcomes(*_ufuncs.one_sample(u, rows.values, rows.counts, side))


def _within_noise(results: NDArray[Any]) -> NDArray[Any]:
    """The library allows for the noise of a float32, so this allows for that of a narrower type."""
    if results.itemsize >= 4:
        return results
    return np.where(abs(results - 0.5) <= 0.5 + noise_of(results), results.clip(0, 1), results)


class ContinuousTest:
    """The library's test of each sample, which calls back for F. It reads tied values as the `resolution` says."""

    def __init__(self, pairing: Pairing, side: int, resolution: float, effort: float) -> None:
        self.pairing, self.side, self.resolution, self.effort = pairing, side, resolution, effort
        # For a function of unknown kind: a function that is shown each block, with F at its values.
        self.observer: Callable[[slice, Rows, Doubles], None] | None = None
        # What the library added to each statistic of the last block.
        self.corrections = np.empty(0)

    def outcomes(self) -> Outcomes:
        return in_blocks(self._of_block, self.pairing.rows)

    def _tails(self, function: Any, part: slice, rows: Rows, row: int, points: Doubles | None) -> NDArray[Any]:
        if points is not None:
            return _within_noise(self.pairing.at_points(function, part.start + row, points))
        own = slice(part.start + row, part.start + row + 1)
        return _within_noise(self.pairing.evaluate(function, own, rows[row : row + 1])[0][0])

    def _of_block(self, part: slice) -> Outcomes:
        pairing, null, rows = self.pairing, self.pairing.null, self.pairing.block(part)
        # One call of F serves a whole block. But a single sample that is read as rounded needs it only at its cells.
        is_lazy = len(rows.counts) == 1 and null.is_scipys_cdf and not self.observer and pairing.is_one_distribution
        u = None if is_lazy else null.checked(rows, *pairing.evaluate(null.cdf, part, rows))
        if u is not None and pairing.is_one_distribution:
            self._inspect(part, rows, u)
        sf = null.method("sf", "ccdf")
        cdf, upper = partial(self._tails, null.cdf, part, rows), sf and partial(self._tails, sf, part, rows)
        # If each value has its own distribution, the values of F are a sample from the uniform one.
        x, resolution = (rows.values, self.resolution) if pairing.is_one_distribution or u is None else (u, 0)
        try:
            *fields, self.corrections = _ufuncs.sample(
                x, rows.counts, u, cdf, upper, self.side, resolution, self.effort
            )
        except ValueError:
            if u is None:
                # If F is at fault at a value, this error names that value.
                null.checked(rows, *pairing.evaluate(null.cdf, part, rows))
            raise
        outcomes = Outcomes(*fields)
        if u is not None and x is u:
            outcomes.location = _of_values(u, rows, self.side).location
        if outcomes.log_pvalue.size and not outcomes.log_pvalue.item(outcomes.log_pvalue.argmin()) > -np.inf:
            self._mark_underflow(part, rows, outcomes)
        return outcomes

    def _inspect(self, part: slice, rows: Rows, u: Doubles) -> None:
        null = self.pairing.null
        if self.observer:
            self.observer(part, rows, u)
        is_first = part.start == 0 and len(u) and (count := rows.counts[0]) > 1
        if is_first and self.resolution and not (null.is_elementwise or self.pairing.is_paired):
            source = null.owner or null.cdf
            refuse_ecdf(partial(null.values, null.cdf), source, rows.values[0, :count], u[0, :count])

    def _mark_underflow(self, part: slice, rows: Rows, outcomes: Outcomes) -> None:
        """A p-value of 0 is not exact if the density shows that a value is possible."""
        if logpdf := self.pairing.null.method("logpdf"):
            with np.errstate(all="ignore"):
                logs = Rows(self.pairing.evaluate(logpdf, part, rows)[0], rows.counts).padded(-np.inf)
            is_lost = (outcomes.log_pvalue == -np.inf) & np.isfinite(logs).any(axis=1)
            outcomes.not_exact(is_lost, because=Reason.LOST_TAIL)


def from_limits(left: Doubles, u: Doubles, rows: Rows, side: int) -> Outcomes:
    """D+ from F at each value, and D- from F just below it, with the continuous distribution's p-value as a bound."""
    outcomes = _of_values(u, rows, GREATER) if side == GREATER else _of_values(left, rows, LESS)
    if side == TWO_SIDED:
        plus = _of_values(u, rows, GREATER)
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


def mark_lost_tails(outcomes: Outcomes) -> None:
    """For a null with jumps that is known only by F: a sample that is wholly where F rounds towards 1."""
    outcomes.not_exact((outcomes.sign < 0) & (outcomes.statistic >= 1 - _LOST_TAIL), because=Reason.LOST_TAIL)
