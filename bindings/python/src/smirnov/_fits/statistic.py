"""The fit of any family to one sample, and its statistic, for each way in which the values can be read."""

from contextlib import suppress
from dataclasses import dataclass
from math import log, sqrt

import numpy as np

from .. import _ufuncs
from .._input.cells import Cells, masses_between
from .._input.grid import Grid
from .._nulls.against_discrete import of_counted
from .._nulls.discrete import discrete_of
from .._nulls.null import Null
from .._nulls.rounded import on_grid
from .._outcomes import Outcomes
from .._types import Doubles
from .._ufuncs import TWO_SIDED
from .checks import containing
from .family import Family
from .fit import Fit, fit_cells, fit_inferred, fit_values
from .scores import is_measured

# The location of D is looked for among so many values at once, which bounds the memory.
_BLOCK = 2**20
# The level at which a test is said to reject, as in the library's own warning of truncated values.
_LEVEL = 0.05


@dataclass(frozen=True)
class Statistic:
    """A fit, its parameters, and an outcome that has no p-value yet."""

    fit: Fit
    parameters: dict[str, float]
    outcome: Outcomes
    # For inferred cells: what to add to D, for the D of unrounded values with about the same p-value.
    correction: float = 0


def _checked(family: Family, d: float) -> float:
    if not 0 <= d <= 1:
        raise ValueError(f"the fitted {family.dist.name} has a distribution function outside [0, 1]")
    return d


def _of_values(family: Family, x: Doubles) -> Statistic:
    fit, sample = fit_values(family, x, is_regular=is_measured(family, len(x)))
    (d,), (y,), (sign,) = fit.model.distances(fit.standard, sample)
    _checked(family, d)
    if (parameters := containing(family, fit.parameters, np.array([x.min(), x.max()]))) is None:
        raise ValueError(f"the fitted {family.dist.name} gives an extreme of the sample a density of 0: give its ends")
    parts = (x[start : start + _BLOCK] for start in range(0, len(x), _BLOCK))
    location = next(found[0] for part in parts if (found := part[(part - fit.centre) / fit.spread == y]).size)
    return Statistic(fit, parameters, Outcomes.of_statistics(d, location, sign))


def _of_grid(family: Family, x: Doubles, step: float) -> Statistic:
    """For a stated step, or for counts. The statistic is the one that `kstest` finds against the fit."""
    values, counts = np.unique(x, return_counts=True)
    grid = None if family.is_discrete else Grid.of(values, step)
    fit, _ = fit_cells(family, values, counts, grid)
    fitted = Null.of(family.dist(**fit.parameters), ())
    if grid:
        return Statistic(fit, fit.parameters, on_grid(fitted, grid, values, counts, TWO_SIDED, 1, has_pvalue=False))
    if (null := discrete_of(fitted, (len(x),), None)) is None:
        raise ValueError(f"the support of {family.dist.name} cannot be found")
    return Statistic(fit, fit.parameters, of_counted(null, values, counts, TWO_SIDED, 1, has_pvalue=False))


def _of_cells(family: Family, cells: Cells) -> Statistic:
    fit, sample = fit_inferred(family, cells)
    model, at, values = fit.model, fit.standard, cells.values[cells.counts > 0]
    assert model.edges is not None
    (d,), (y,), (sign,) = model.distances(at, sample)
    outcome = Outcomes.of_statistics(_checked(family, d), values[sample.values[0].searchsorted(y)], sign)
    outcome.mark(_ufuncs.READ_ROUNDED)
    correction = _ufuncs.cell_correction(fit.size, masses_between(model.evaluate("cdf", model.edges[None], at)[0]))
    return Statistic(fit, fit.parameters, outcome, correction)


def statistic_of(family: Family, x: Doubles, step: float) -> Statistic:
    """`step` is the resolution, as the library takes it."""
    if family.is_discrete or step > 0:
        return _of_grid(family, x, step)
    cells = Cells.of(x, is_fitted=True) if step else None
    if cells and cells.are_enough_for(len(family.free)):
        return _of_cells(family, cells)
    found = _of_values(family, x)
    if cells:
        found.outcome.mark(_ufuncs.WARNING_TIES)
    return found


def may_be_truncated(found: Statistic, family: Family, x: Doubles) -> bool:
    """Whether the test rejects, but would not with half a step added to each value or taken from it.

    A fitted location makes up for that by itself. ln p is taken to be proportional to D², as it is in a tail.
    """
    fit, log_pvalue = found.fit, found.outcome.log_pvalue[0]
    if fit.model.edges is None or "loc" in family.free or log_pvalue > log(_LEVEL):
        return False
    passing = (found.outcome.statistic[0] + found.correction) * sqrt(log(_LEVEL) / log_pvalue)
    for sign in (1, -1):
        with suppress(ValueError):
            other = statistic_of(family, x + sign * fit.model.width * fit.spread / 2, _ufuncs.INFER_RESOLUTION)
            if other.outcome.statistic[0] + other.correction < passing:
                return True
    return False
