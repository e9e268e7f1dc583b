"""Whether rounded values have more ties than their resolution explains. The rule is derived here.

Let c be the counts of the cells. Compare the pairs in one cell, S = Σ c(c - 1), with those in neighbouring cells,
N = Σ cₖcₖ₊₁. Under the null, N is near r·S, where r = Σ pₖpₖ₊₁ / Σ pₖ². Converted units, mixed rounding, preferred
digits and a mass at one value all leave N far smaller. Each value then has (S - N/r)/n more equals than it should.
"""

from math import sqrt

import numpy as np

from .._input.grid import Grid
from .._types import Doubles, Function, Integers
from .._warnings import warn

# The values are heaped if N is under this fraction of r·S.
_HEAPED = 0.5
# That matters from this many excess equals for each √n, as it does for a continuous null.
_LEAST_EXCESS = 0.1
# The shortfall must also be this many standard deviations, since a small sample has few pairs.
_LEAST_SCORE = 4
# A sample within so many adjacent cells is merely narrower than the null, which the test itself reports.
_FEWEST_CELLS = 5


def warn_of_heaping(pmf: Function, grid: Grid, values: Doubles, counts: Integers) -> None:
    """`pmf` gives the null's probability of each cell. `values` are the sample's distinct ones."""
    cells, indices = np.unique(grid.cells(values), return_inverse=True)
    c, is_adjacent = np.bincount(indices, counts), np.diff(cells) == 1
    n, same, neighbours = c.sum(), c @ (c - 1), (c[:-1] * c[1:]) @ is_adjacent
    if neighbours >= _HEAPED * same or (len(cells) <= _FEWEST_CELLS and is_adjacent.all()):
        return
    with np.errstate(all="ignore"):
        # The sums over p are taken as means over the sample, so that the support need not be listed.
        ratio = min(c @ (pmf(cells - 1) + pmf(cells + 1)) / (2 * c @ pmf(cells)), 1)
    if not neighbours < _HEAPED * ratio * same or (same - neighbours / ratio) / n < _LEAST_EXCESS * sqrt(n):
        return
    # Of the unordered pairs in one cell or in neighbouring ones, a binomial fraction q is in one cell.
    pairs, q = same / 2 + neighbours, 1 / (1 + 2 * ratio)
    if same / 2 - q * pairs > _LEAST_SCORE * sqrt(pairs * q * (1 - q)):
        warn(
            f"The values have more ties than resolution={grid.step:.12g} explains, which speaks against the "
            f"distribution. {_advice(values, counts)}"
        )


def _advice(values: Doubles, counts: Integers) -> str:
    pairs = counts * (counts - 1.0)
    if pairs.max() > pairs.sum() / 2:
        value = values[counts.argmax()]
        return f"{value:g} may be a mass of its own: then test the other values alone, as x[x != {value:g}]."
    return (
        "If they were converted from another unit, leave the resolution out. If some were rounded more coarsely than "
        "others, round all of them to the coarsest step."
    )
