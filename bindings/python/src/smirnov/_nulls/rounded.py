"""A continuous null whose values were rounded. Its cells make a discrete null."""

import numpy as np

from .._input.grid import Grid
from .._result import Outcomes
from .._types import Doubles
from .against_discrete import of_counted
from .discrete import Discrete
from .null import Null, Pairing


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
        self.unsummable = {-1, 1}

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        return (cells := self.grid.cells(x)) - 1, cells


def against_rounded(pairing: Pairing, step: float | None, side: int, effort: float, *, has_pvalue: bool) -> Outcomes:
    """With no step, each sample's own is found."""
    if pairing.null.is_discrete:
        raise ValueError("resolution is for a continuous distribution, and this one is discrete: leave it out")
    if pairing.is_paired:
        raise ValueError("with a resolution, the parameters cannot be arrays: test each sample by itself")
    outcomes = []
    for sample in pairing.rows.samples():
        values, counts = np.unique(sample, return_counts=True)
        null = Rounded(pairing.null, Grid.of(values, step), effort)
        outcomes.append(of_counted(null, values, counts, side, has_pvalue=has_pvalue))
    return Outcomes.joined(outcomes).at_rows(pairing.rows.counts > 0)
