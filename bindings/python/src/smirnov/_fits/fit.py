"""The maximum-likelihood fit to one sample, and the same fit to samples that are drawn from its result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._input.cells import Cells
from .._input.grid import Grid
from .._types import Doubles, Integers
from .._ufuncs import SPARE_CELLS
from . import checks
from .closed_forms import closed_form
from .family import Family
from .maximize import Maximum
from .model import Model, Samples, rows_of
from .search import ImpossibleError, local_maxima, plain_units, standard_parameters, trusted_maximum

# The log likelihood that the search may leave for a draw of counts or of coarse cells.
# Its D has atoms, and must be told from the sample's.
_FOR_COUNTS = 1e-4
# The same for any other draw. Newton's last step is still taken, and leaves far less.
_FOR_VALUES = 1e-2
# A closed form may lie on a boundary, so its likelihood is taken with the extremes moved in by this relative rounding.
_ROUNDING = 2.0**-48
# To see whether a draw's maximum is on the boundary, its ends are moved out by this much in standard units, over n.
_OUTWARD_SHIFT = 1e-3


@dataclass
class Fit:
    """All that the p-value needs of a fit. It does not hold the sample, so that a result can keep it."""

    model: Model
    size: int
    # A value x is centre + spread·y in standard units.
    centre: float
    spread: float
    # The least value, the median and the greatest, in standard units.
    landmarks: Doubles
    # The fitted parameters, in standard units.
    standard: dict[str, float]
    best: Maximum
    # Where each draw's search begins. If the maximum is a limit of the family, this lies short of it.
    start: Maximum

    @property
    def parameters(self) -> dict[str, float]:
        family, at = self.model.family, self.standard
        if not family.is_discrete:
            at = at | {"loc": self.centre + self.spread * at["loc"], "scale": self.spread * at["scale"]}
        return {name: (at | family.known)[name] for name in family.names}

    @property
    def log_likelihood(self) -> float:
        return float(self.best.log_likelihoods[0] - (0 if self.model.width else self.size * np.log(self.spread)))

    def as_unrounded(self) -> "Fit":
        """The fit with its parameters unchanged, as if it had been made to unrounded values."""
        return replace(self, model=replace(self.model, width=0, edges=None))

    def refitted(self, draws: Samples, *, is_fine: bool = False) -> tuple[dict[str, Any], NDArray[np.bool_]]:
        """The parameters of each draw, and whether its likelihood has a maximum.

        One that runs off toward a limit of the family keeps its best point.
        """
        model, count = replace(self.model, is_fine=is_fine), len(draws.values)
        if not model.width and (found := closed_form(model.family, model.known, draws.values)):
            return model.parameters(model.points(found)), np.ones(count, dtype=np.bool_)
        points = self.start.points.repeat(count, axis=0)
        if not np.array_equal(self.start.points, self.best.points):
            points[np.isinf(model.likelihoods(points, draws))] = self.best.points
        units = self.start.units * np.sqrt(self.size / draws.size)
        best = local_maxima(model, draws, points, units, _FOR_COUNTS if model.width and not is_fine else _FOR_VALUES)
        at = model.parameters(best.points, draws)
        if model.pinned:
            self._free_the_ends(draws, best, at)
        return at, ~checks.is_unbounded(model, at, draws, count)

    def _free_the_ends(self, draws: Samples, pinned: Maximum, at: dict[str, Any]) -> None:
        """Searches on, without pins, for each draw whose likelihood is greater with its ends further out."""
        shifted = self.model.likelihoods(pinned.points, draws, _OUTWARD_SHIFT / draws.size)
        if (rows := np.flatnonzero(~(shifted < pinned.log_likelihoods))).size:
            free = replace(self.model, pinned=())
            points = free.points(self.standard).repeat(len(rows), axis=0)
            found = local_maxima(free, draws[rows], points, plain_units(free, draws.size), _FOR_VALUES)
            is_better = found.log_likelihoods > pinned.log_likelihoods[rows]
            better = rows_of(free.parameters(found.points), is_better)
            for name in free.free:
                at[name] = np.array(np.broadcast_to(at[name], (len(draws.values), 1)))
                at[name][rows[is_better]] = better[name]


def _from_closed_form(model: Model, sample: Samples, found: dict[str, Any]) -> Maximum:
    values, points = sample.values[0], model.points(found)
    first, last = values[[0, -1]]
    lowest, highest = slice(values.searchsorted(first, "right")), slice(values.searchsorted(last), None)
    margin = _ROUNDING * max(-first, last) * np.array([model.family.end_moves(0), model.family.end_moves(1)])
    # The sample is changed and restored, since a copy would double the memory.
    values[lowest], values[highest] = first + margin[0], last - margin[1]
    best = Maximum(points, model.likelihoods(points, sample), np.eye(points.shape[1])[None], np.array([True]))
    values[lowest], values[highest] = first, last
    if np.isinf(best.log_likelihoods[0]):
        raise ImpossibleError(first)
    return best


def _standardize(family: Family, sample: Samples, step: float, edges: Doubles | None) -> tuple[Model, float, float]:
    """Subtracts the known location or else the median from the sample, and divides it by a power of 2."""
    values, (low, middle, high) = sample.values[0], sample.quantiles([0.25, 0.5, 0.75])
    centre, spread = family.known.get("loc", float(middle)), 1.0
    if not family.is_discrete:
        ends = np.array([low, high] if high > low else values[[0, -1]]) / 2
        reach = abs(ends - centre / 2).max() if "loc" in family.known else ends[1] - ends[0]
        spread = float(np.ldexp(1.0, np.frexp(family.known.get("scale", reach))[1]))
    values -= centre
    values /= spread
    if family.is_discrete:
        values.round(out=values)
    standard = {"loc": 0.0, "scale": family.known.get("scale", 1) / spread}
    known = family.known | {name: standard[name] for name in standard.keys() & family.known}
    return (
        Model(family, known, step / spread, edges=None if edges is None else (edges - centre) / spread),
        centre,
        spread,
    )


def _fitted(family: Family, sample: Samples, step: float, edges: Doubles | None = None, *, is_regular: bool) -> Fit:
    """Checks the sample and fits it, by a closed form or a search. The sample is left in standard units."""
    extremes, least = sample.values[0, [0, -1]], len(family.free) + 2
    if sample.size < least:
        raise ValueError(f"there are too few values: fitting {' and '.join(family.free)} needs {least}")
    family.require_support(extremes, 0 if family.is_discrete else step / 2)
    if extremes[0] == extremes[1]:
        raise ValueError("all the values are equal")
    model, centre, spread = _standardize(family, sample, step, edges)
    on_ends = [side for side in (0, 1) if not step and extremes[side] == family.fixed_end(side)]
    for side in on_ends:
        if checks.has_spike_on_value(model, side):
            raise ValueError(family.on_end(extremes[side]))
    try:
        if not step and (found := closed_form(family, model.known, sample.values)):
            best = start = _from_closed_form(model, sample, found)
        else:
            model, best, start = trusted_maximum(model, sample, is_regular=is_regular)
    except ImpossibleError as impossible:
        raise ValueError(family.outside(centre + spread * impossible.args[0])) from None
    except ValueError as error:
        raise ValueError(family.on_end(extremes[on_ends[0]])) if on_ends else error from None
    standard = standard_parameters(model, best, sample)
    return Fit(model, sample.size, centre, spread, sample.quantiles([0, 0.5, 1]), standard, best, start)


def fit_values(family: Family, x: Doubles, *, is_regular: bool) -> tuple[Fit, Samples]:
    """To unrounded values. For a regular family, SciPy's own fit is a good enough start."""
    sample = Samples(np.sort(x)[None])
    return _fitted(family, sample, 0, is_regular=is_regular), sample


def fit_cells(family: Family, values: Doubles, counts: Integers, grid: Grid | None) -> tuple[Fit, Samples]:
    """To distinct values that are rounded to a grid, or that are counts."""
    if grid and 0 < np.ptp(grid.cells(values)) < len(family.free) + SPARE_CELLS - 1:
        raise ValueError(
            f"the values span too few cells of resolution={grid.step:g} to test a fit: almost any family fits so few. "
            "To take them as they are, pass resolution=0"
        )
    if grid is None:
        if family.ends[1].max() - family.ends[0].min() <= len(family.free):
            raise ValueError(f"{family.dist.name} has too few cells to test a fit: it fits any sample of its values")
        whole = values - family.known["loc"]
        if (is_off := abs(whole - np.round(whole)) > 1e-9).any():
            raise ValueError(family.outside(values[is_off][0]) + " Its values are whole numbers.")
        grid = Grid(family.known["loc"], 1)
    cells, indices = np.unique(grid.cells(values), return_inverse=True)
    sample = Samples(grid.origin + grid.step * cells[None], np.bincount(indices, counts).astype(np.float64)[None])
    return _fitted(family, sample, grid.step, is_regular=False), sample


def fit_inferred(family: Family, cells: Cells) -> tuple[Fit, Samples]:
    """To the cells that were inferred from tied values."""
    is_seen = cells.counts > 0
    sample = Samples(cells.values[None, is_seen], cells.counts[None, is_seen].astype(np.float64))
    width = float(np.median(np.diff(cells.edges)[is_seen[1:-1]]))
    return _fitted(family, sample, width, cells.edges, is_regular=False), sample
