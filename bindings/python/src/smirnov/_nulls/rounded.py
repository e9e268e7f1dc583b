"""A continuous null whose values were rounded. Its cells make a discrete null.

Two distances are often equal, as at the mirror cells of a symmetric null, and D then has one atom for both. But the
edges of the cells are rounded as doubles, which moves F by its density times that rounding. Far from 0 that is more
than the library allows for. So the tails that would give a distance of D, but for that rounding, are made to give it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._input.grid import Grid
from .._result import Outcomes, Reason
from .._types import Doubles
from .against_discrete import of_counted
from .checks import require_rising
from .discrete import Discrete
from .heaping import warn_of_heaping
from .null import Null, Pairing
from .search import Ends

# The relative error of an edge less the null's location: the origin, the step, their sum and the location are rounded.
_EDGE_ROUNDING = 4 * float(np.finfo(np.float64).eps)
# The library itself takes tails for equal if they differ by this fraction, with room to spare.
_ALLOWED = 2.0**-47
# No tail is moved by more than this fraction of one observation.
_MOST_MOVED = 2.0**-6
# If one is moved by more than this fraction, the two distances may have been as near by chance.
_SURELY_EQUAL = 2.0**-10


class Rounded(Discrete):
    """Point k is the grid's cell k."""

    def __init__(self, null: Null, grid: Grid, effort: float) -> None:
        self.grid, sf = grid, null.method("sf", "ccdf")

        def lower(k: Doubles) -> Doubles:
            u = np.asarray(null.values(null.cdf, ends := grid.origin + (k + 0.5) * grid.step), dtype=np.float64)
            if (is_wrong := ~(abs(u - 0.5) <= 0.5 + 1e-9)).any():
                raise ValueError(
                    f"cdf returned {u[is_wrong][0]} for {ends[is_wrong][0]}. With a resolution it must be a "
                    "distribution function at every number, so also 0 below its support and 1 above."
                )
            return u

        def upper(k: Doubles) -> Doubles:
            return np.asarray(null.values(sf, grid.origin + (k + 0.5) * grid.step)) if sf else 1 - lower(k)

        def pmf(k: Doubles) -> Doubles:
            return np.where((below := lower(k - 1)) < 0.5, lower(k) - below, upper(k - 1) - upper(k))

        super().__init__(pmf, (-np.inf, np.inf), lower, upper if sf else None, effort)
        if logpdf := null.method("logpdf"):
            # A cell is possible though its mass has underflowed.
            self.logpmf = lambda k: np.fmax(np.log(pmf(k)), null.values(logpdf, grid.origin + k * grid.step))
        # The masses are differences of the tails, so their sums would know no more than the tails do.
        self.unsummable = frozenset((-1, 1))

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        return (cells := self.grid.cells(x)) - 1, cells

    def _errors(self, points: Doubles) -> Doubles:
        """How far the rounding of the upper edge of each of these rising cells may move its tails."""
        grid = self.grid
        shifts = (grid.noise + _EDGE_ROUNDING * (abs(grid.origin) + (abs(points) + 1) * grid.step)) / grid.step
        before, after = (np.minimum(*self.tails(points + sign * shifts)[:2]) for sign in (-1, 1))
        tails = np.minimum(*self.tails(points)[:2])
        return np.asarray(np.maximum(abs(before - tails), abs(after - tails)))

    def with_equal_distances(self, ends: Ends, n: int, reached: Callable[[], int]) -> Ends:
        """With T for the thinner tail of an end, its distances are those at the end of D if n·T ≡ ±n·T₀ (mod 1)."""
        tails, own = np.minimum(ends.lower, ends.upper), reached()
        (own_error,) = self._errors(ends.points[[own]]) if np.isfinite(ends.points[own]) else (0.0,)
        offset = float(tails[own])
        if abs(offset - round(n * offset) / n) <= own_error:
            offset, own_error = 0.0, 0.0
        ahead, behind = (np.round(n * (tails - each)) / n + each for each in (offset, -offset))
        wanted = np.where(abs(ahead - tails) <= abs(behind - tails), ahead, behind)
        moves = abs(wanted - tails)
        is_near = (moves > _ALLOWED * tails) & (n * moves < _MOST_MOVED) & (wanted >= 0) & np.isfinite(ends.points)
        # A thin tail near 0 is no rounded 0, unless the support ends there. Then the next tail further out is 0 itself.
        is_near &= (wanted > 0) | (np.minimum(np.roll(tails, 1), np.roll(tails, -1)) == 0)
        if is_near.any():
            is_near[is_near] = moves[is_near] <= self._errors(ends.points[is_near]) + own_error * (wanted[is_near] > 0)
        if not is_near.any():
            return ends
        self.is_blurred |= bool(n * moves[is_near].max() > _SURELY_EQUAL)
        is_upper = ends.upper < ends.lower
        lower = np.where(is_near, np.where(is_upper, 1 - wanted, wanted), ends.lower)
        return replace(ends, lower=lower, upper=np.where(is_near, np.where(is_upper, wanted, 1 - wanted), ends.upper))


def against_rounded(pairing: Pairing, step: float, side: int, effort: float, *, has_pvalue: bool) -> Outcomes:
    if pairing.null.is_discrete:
        raise ValueError("resolution is for a continuous distribution, and this one is discrete: leave it out")
    if pairing.is_paired:
        raise ValueError("with a resolution, the parameters cannot be arrays: test each sample by itself")
    outcomes, continuous = [], pairing.null.with_decimal_parameters()
    for sample in pairing.rows.samples():
        values, counts = np.unique(sample, return_counts=True)
        null = Rounded(continuous, Grid.of(values, step), effort)
        if not continuous.is_scipys_cdf:
            cells = np.unique(null.grid.cells(values))
            require_rising(null.grid.origin + (cells + 0.5) * null.grid.step, null.cdf(cells))
        warn_of_heaping(null.pmf, null.grid, values, counts)
        outcomes.append(of_counted(null, values, counts, side, has_pvalue=has_pvalue))
        if null.grid.is_inferred:
            outcomes[-1].not_exact(because=Reason.INFERRED_CELLS)
    return Outcomes.joined(outcomes).at_rows(pairing.rows.counts > 0)
