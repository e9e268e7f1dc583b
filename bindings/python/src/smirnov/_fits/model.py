"""The likelihood and the statistic, for many samples and many parameters at once.

Values are in standard units, near 1. A point has a coordinate for each free parameter: the logarithm of a positive
one, the log-odds of a probability, and any other as it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._scipy import has_formulas, support_of
from .._types import Doubles
from .family import Family

# So many values are worked on at once, which keeps the arrays in cache and the memory small.
BLOCK = 2**14
# A difference under this fraction of its terms has lost half its digits.
_CANCELLED = 1e-7
# An end that is pinned to an extreme lies this far beyond it, relative to its size, which is more than their rounding.
_PINNED_MARGIN = 2.0**-44
# F is first evaluated at every so many values, where only a large D matters. A cost of 1/8 leaves little to gain.
_SCREENING_STEP = 8


@dataclass(slots=True)
class Samples:
    """Each row has rising values, and `counts` tells how often each occurs, unless each does once."""

    values: Doubles
    counts: Doubles | None = None

    def __getitem__(self, rows: Any) -> "Samples":
        """One row is used for all."""
        if len(self.values) == 1:
            return self
        return Samples(self.values[rows], None if self.counts is None else self.counts[rows])

    @property
    def size(self) -> int:
        return self.values.shape[1] if self.counts is None else int(self.counts[0].sum())

    def quantiles(self, levels: Any) -> Doubles:
        """The quantiles of the first row."""
        ranks = np.round(np.multiply(levels, self.size - 1)).astype(np.intp)
        positions = ranks if self.counts is None else self.counts[0].cumsum().searchsorted(ranks, "right")
        return np.asarray(self.values[0, positions])

    def blocks(self) -> Iterator[tuple[int, Doubles, Doubles | None]]:
        for start in range(0, self.values.shape[1], BLOCK):
            part = slice(start, start + BLOCK)
            yield start, self.values[:, part], None if self.counts is None else self.counts[:, part]


def rows_of(at: dict[str, Any], rows: Any) -> dict[str, Any]:
    """The parameters of some rows. One that all rows share stays as it is."""
    return {name: each[rows] if np.ndim(each) else each for name, each in at.items()}


def solved_parameters(family: Family, sides: tuple[int, ...]) -> dict[int, str]:
    """For each of these ends, the free parameter that is given up to pin it. An end that has none is left out."""
    solved: dict[int, str] = {}
    for side in sides:
        placing = ["loc", *["scale"] * bool(solved or family.ends[side, 0] != 0)]
        unused = [name for name in placing if name in family.free and name not in solved.values()]
        if name := family.end_shape(side) or next(iter(unused), None):
            solved[side] = name
    return solved


@dataclass
class Model:
    """A family in standard units, and how its values were recorded."""

    family: Family
    known: dict[str, float]
    # A value stands for a cell of this width around it: 1 for a count, and 0 if it is not rounded.
    width: float
    # No free shape may exceed this, since the family's formulas lose their digits beyond.
    greatest_shape: float = np.inf
    # The ends of the support, 0 for the lower and 1 for the upper, that are pinned to the extremes of each sample.
    pinned: tuple[int, ...] = ()
    # Whether the cells are so narrow that the probability of an inner one is its width times the density.
    is_fine: bool = False
    # If the cells were inferred, their rising edges. The first and the last cell are then unbounded, and `width` is
    # that of a typical one.
    edges: Doubles | None = None

    def __post_init__(self) -> None:
        family = self.family
        self.formulas = family.formulas
        self.has_cdf = not family.is_discrete or has_formulas(family.dist)[0] or family.name == "zipf"
        self.solved = solved_parameters(family, self.pinned)
        # The parameters that have a coordinate.
        self.free = tuple(name for name in family.free if name not in self.solved.values())

    def parameters(self, points: Doubles, samples: Samples | None = None, margin: float = 0) -> dict[str, Any]:
        """The parameters, with a row of free ones for each point. Pinned ends lie the `margin` beyond the `samples`."""
        found: dict[str, Any] = dict(self.known)
        for name, each in zip(self.free, points.T[:, :, None], strict=True):
            if name in self.family.probabilities:
                each = 1 / (1 + np.exp(-each))
            elif name in self.family.positives:
                each = np.exp(each)
            is_limited = self.greatest_shape < np.inf and name in self.family.shapes
            found[name] = np.where(abs(each) > self.greatest_shape, np.nan, each) if is_limited else each
        if self.pinned:
            assert samples is not None
            self._solve_for_ends(found, samples.values[:, :1], samples.values[:, -1:], margin)
        return found

    def _solve_for_ends(self, at: dict[str, Any], least: Doubles, greatest: Doubles, margin: float) -> None:
        """Fills in the solved parameters, so that each pinned end, loc + scale·end(shapes), is at its extreme."""
        margin = margin + _PINNED_MARGIN * (np.maximum(-least, greatest) + abs(at.get("loc", 0)))
        targets = least - margin, greatest + margin
        by_name = {name: side for side, name in self.solved.items()}
        ends = support_of(self.family.dist, [at.get(name, np.nan) for name in self.family.shapes])
        if "loc" in by_name and "scale" in by_name:
            at["scale"] = (targets[1] - targets[0]) / (ends[1] - ends[0])
        elif (side := by_name.get("scale")) is not None:
            scale = (targets[side] - at["loc"]) / ends[side]
            at["scale"] = np.where(scale > 0, scale, np.nan)
        if (side := by_name.get("loc")) is not None:
            at["loc"] = targets[side] - at["scale"] * ends[side]
        for name in by_name.keys() - {"loc", "scale"}:
            at[name] = (targets[by_name[name]] - at["loc"]) / at["scale"]

    def points(self, parameters: dict[str, Any]) -> Doubles:
        columns = [np.ravel(parameters[name]) for name in self.family.free]
        for k, (name, each) in enumerate(zip(self.family.free, columns, strict=True)):
            if name in self.family.probabilities:
                columns[k] = np.log(each / (1 - each))
            elif name in self.family.positives:
                columns[k] = np.log(each)
        return np.stack(np.broadcast_arrays(*columns), axis=1)[:, [name in self.free for name in self.family.free]]

    def evaluate(self, function: str, y: Doubles, at: dict[str, Any], only: Any = None) -> Doubles:
        """SciPy's function of that name, at all the values or at those that `only` picks."""
        z, shapes = y if self.family.is_discrete else (y - at["loc"]) / at["scale"], [at[s] for s in self.family.shapes]
        if only is not None:
            z, *shapes = (np.broadcast_to(each, only.shape)[only] for each in (z, *shapes))
        return self.formulas(function, z, shapes)

    def log_probabilities(self, y: Doubles, at: dict[str, Any]) -> Doubles:
        """For each value: of its cell, or its density."""
        if self.family.is_discrete:
            return self.evaluate("logpmf", y, at)
        if not self.width:
            return np.asarray(self.evaluate("logpdf", y, at) - np.log(at["scale"]))
        if not self.is_fine:
            return self._log_masses(y, at)
        # An end of the support can lie only in an outer cell, or beyond. So those two get their true probabilities.
        logs: Doubles = self.evaluate("logpdf", y, at) + np.log(self.width / at["scale"])
        outer = self._log_masses(y[:, [0, -1]], at)
        return np.where(y == y[:, :1], outer[:, :1], np.where(y == y[:, -1:], outer[:, 1:], logs))

    def cell_of(self, y: Doubles) -> tuple[Doubles, Doubles]:
        """The two edges of each value's cell."""
        if self.edges is None:
            return y - self.width / 2, y + self.width / 2
        cells, edges = self.edges.searchsorted(y), np.concatenate([[-np.inf], self.edges, [np.inf]])
        return edges[cells], edges[cells + 1]

    def _log_masses(self, y: Doubles, at: dict[str, Any]) -> Doubles:
        ends = self.cell_of(y)
        below, above = (self.evaluate("cdf", end, at) for end in ends)
        logs: Doubles = np.log(above - below)
        if (is_lost := ~(above - below > _CANCELLED * above)).any():
            # The upper tails keep a thin cell on that side. If they too cancel or underflow, the density is used.
            outer, inner = (self.evaluate("sf", end, at, is_lost) for end in ends)
            widths = self.width if self.edges is None else np.nan_to_num(ends[1] - ends[0], posinf=self.width)
            narrow = np.broadcast_to(np.log(widths / at["scale"]), is_lost.shape)[is_lost]
            is_kept = (outer - inner > _CANCELLED * outer) & (outer < 0.5)
            logs[is_lost] = np.where(is_kept, np.log(outer - inner), self.evaluate("logpdf", y, at, is_lost) + narrow)
        return logs

    def likelihoods(self, points: Doubles, samples: Samples, margin: float = 0) -> Doubles:
        """The log likelihood of each point, for its own row. It is -inf wherever it is not finite."""
        totals, step = np.zeros(len(points)), max(1, BLOCK // samples.values.shape[1])
        for rows in (slice(start, start + step) for start in range(0, len(points), step)):
            totals[rows] = self.likelihoods_at(self.parameters(points[rows], samples[rows], margin), samples[rows])
        return totals

    def likelihoods_at(self, at: dict[str, Any], samples: Samples) -> Doubles:
        totals: Any = 0
        for _, values, counts in samples.blocks():
            logs = self.log_probabilities(values, at)
            totals = totals + (logs if counts is None else logs * counts).sum(axis=1)
        return np.where(np.isfinite(totals), totals, -np.inf)

    def _limits(
        self, y: Doubles, at: dict[str, Any], listed: tuple[Doubles, Doubles] | None
    ) -> tuple[Doubles, Doubles]:
        """F at both ends of each value's cell. Without a formula, it sums the masses of the `listed` blocks."""
        if not self.family.is_discrete:
            start, end = self.cell_of(y)
            above = self.evaluate("cdf", end, at)
            return self.evaluate("cdf", start, at) if self.width else above, above
        if self.has_cdf or listed is None:
            above = self.evaluate("cdf", y, at)
        else:
            middles, widths = listed
            positions = (middles + widths / 2).searchsorted(y).clip(max=len(middles) - 1)
            used = slice(0, positions.max() + 1)
            sums = (np.exp(self.evaluate("logpmf", middles[None, used], at)) * widths[used]).cumsum(axis=1)
            above = np.take_along_axis(sums, positions, axis=1)
        return above - np.exp(self.evaluate("logpmf", y, at)), above

    def may_reach(self, at: dict[str, Any], samples: Samples, least: float) -> NDArray[np.bool_]:
        """Whether each row's D can be `least` or more, from F at a few of its values. F and Fₙ rise between those."""
        columns, n = samples.values.shape[1], samples.size
        if self.family.is_discrete or columns < 4 * _SCREENING_STEP or least < 2 * _SCREENING_STEP / n:
            return np.ones(len(samples.values), dtype=np.bool_)
        kept = np.append(np.arange(0, columns - 1, _SCREENING_STEP), columns - 1)
        weights = np.ones((1, columns)) if samples.counts is None else samples.counts
        after = weights.cumsum(axis=1)[:, kept] / n
        before, (below, above) = after - weights[:, kept] / n, self._limits(samples.values[:, kept], at, None)
        bounds = np.maximum(after[:, 1:] - above[:, :-1], below[:, 1:] - before[:, :-1])
        return np.asarray(~(bounds.max(axis=1) < least))

    def distances(
        self, at: dict[str, Any], samples: Samples, listed: tuple[Doubles, Doubles] | None = None
    ) -> tuple[Doubles, Doubles, Doubles]:
        """For each row: D at the ends of its cells, the value where it is reached, and its sign."""
        rows, n = np.arange(len(samples.values)), samples.size
        found, before = np.full((3, len(rows)), -np.inf), np.zeros((len(rows), 1))
        for _, values, counts in samples.blocks():
            weights = np.ones((1, values.shape[1])) if counts is None else counts
            (below, above), sums = self._limits(values, at, listed), before + weights.cumsum(axis=1)
            before = sums[:, -1:]
            for sign, gaps in ((-1, below - (sums - weights) / n), (1, sums / n - above)):
                column = gaps.argmax(axis=1)
                new = np.array([gaps[rows, column], values[rows, column], np.full(len(rows), sign)])
                found = np.where((new[0] > found[0]) | np.isnan(new[0]), new, found)
        return found[0], found[1], found[2]
