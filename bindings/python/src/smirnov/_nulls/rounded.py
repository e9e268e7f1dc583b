"""The test of values that were rounded to a stated step. The library takes the null's cells as a discrete null."""

from functools import partial

import numpy as np

from .. import _ufuncs
from .._input.arguments import vector
from .._input.grid import Grid
from .._outcomes import Outcomes, Reason
from .._types import Doubles, Integers
from .._warnings import warn_of_impossible
from .heaping import warn_of_heaping
from .null import Null, Pairing


def _masses(null: Null, grid: Grid, cells: Doubles) -> Doubles:
    lower, upper = (
        np.clip(null.values(null.cdf, grid.origin + (cells + side) * grid.step), 0, 1) for side in (-0.5, 0.5)
    )
    return np.asarray(upper - lower)


def on_grid(
    null: Null, grid: Grid, values: Doubles, counts: Integers, side: int, effort: float, *, has_pvalue: bool
) -> Outcomes:
    """The test of a sample's distinct values, each of which is moved to the middle of its cell."""
    cells, firsts, places = np.unique(grid.cells(values), return_index=True, return_inverse=True)
    middles, totals = grid.origin + cells * grid.step, vector(np.bincount(places, counts), np.int64)
    with np.errstate(all="ignore"):
        outcome = Outcomes.of(_ufuncs.test_counted(middles, totals, null.native(), side, has_pvalue, grid.step, effort))
        warn_of_heaping(partial(_masses, null, grid), grid, values, counts)
        # A cell is possible though its mass has underflowed.
        if (logpdf := null.method("logpdf")) and (is_empty := _masses(null, grid, cells) == 0).any():
            warn_of_impossible(values[firsts][is_empty][null.values(logpdf, middles[is_empty]) == -np.inf])
    outcome.unmark(_ufuncs.READ_ROUNDED)
    outcome.location[0] = values[firsts[cells.searchsorted(grid.cells(outcome.location))[0]]]
    return outcome


def against_rounded(pairing: Pairing, step: float, side: int, effort: float, *, has_pvalue: bool) -> Outcomes:
    if pairing.null.is_discrete:
        raise ValueError("resolution is for a continuous distribution, and this one is discrete: leave it out")
    if pairing.is_paired:
        raise ValueError("with a resolution, the parameters cannot be arrays: test each sample by itself")
    outcomes, continuous = [], pairing.null.with_decimal_parameters()
    for sample in pairing.rows.samples():
        values, counts = np.unique(sample, return_counts=True)
        grid = Grid.of(values, step)
        outcomes.append(on_grid(continuous, grid, values, counts, side, effort, has_pvalue=has_pvalue))
        if grid.is_inferred:
            outcomes[-1].not_exact(because=Reason.INFERRED_CELLS)
    return Outcomes.joined(outcomes).at_rows(pairing.rows.counts > 0)
