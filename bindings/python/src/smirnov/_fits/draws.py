"""Samples that are drawn from a fit, and recorded as the data were."""

from dataclasses import replace

import numpy as np

from .._input.cells import masses_between
from .._types import Doubles
from .fit import Fit
from .model import BLOCK, Samples

# A greater sample is represented by draws of this size. For the built-in families, that moves p by under 1% at 0.05.
_MOST_VALUES = 500
# The same where the fit is not regular, and D converges more slowly to its limiting distribution.
_MOST_IRREGULAR_VALUES = 2000
# Cells are listed singly this far from the median.
_SINGLE_CELLS = 1024
# Further out they are listed in blocks, each of which reaches this factor further.
_GROWTH = 1.01
# Counts are drawn only if no block has a probability of this multiple of 1/√n, which would blur D.
_HEAVIEST_BLOCK = 0.02
# And only if the listed probabilities add up to within this of 1.
_MISSING_MASS = 1e-3
# The list ends where a sample has a value beyond it with this probability.
_UNSEEN = 1e-7
# Cells are fine if the density gives the logarithms of their probabilities to within this, divided by √n. That moves a
# fit by about as many standard errors.
_FINE_ERROR = 0.02


def _runs(values: Doubles, counts: Doubles) -> Samples:
    """Keeps the values whose count is not 0. A short row repeats its last one, with a count of 0."""
    rows, columns = np.nonzero(counts)
    lengths = np.bincount(rows)
    ranks, firsts = np.arange(lengths.max()), lengths.cumsum() - lengths
    kept = columns[firsts[:, None] + np.minimum(ranks, lengths[:, None] - 1)]
    values, counts = (np.take_along_axis(each, kept, axis=1) for each in (values, counts))
    return Samples(values, np.where(ranks < lengths[:, None], counts, 0.0))


class Source:
    """Draws the counts of cells where those can be listed, so that the cost does not depend on n, and else values."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.size, self.origin = fit, fit.size, fit.landmarks[1]
        # The middle and the width of each listed block of cells.
        self.listed: tuple[Doubles, Doubles] | None = None
        self.masses: Doubles | None = None
        if fit.model.edges is not None:
            self._list_inferred_cells(fit.model.edges)
        elif fit.model.width:
            self._list_cells()
        if self.masses is None:
            is_regular = fit.best.is_smooth[0] and not any(map(fit.model.family.end_moves, (0, 1)))
            self.size = min(self.size, _MOST_VALUES if is_regular else _MOST_IRREGULAR_VALUES)
        columns = self.size if self.masses is None else min(self.size, len(self.masses))
        # A batch's arrays have some blocks of values.
        self.batch = int(np.clip(8 * BLOCK // columns, 64, 1000))
        self.is_fine = self._has_fine_cells()

    def _has_fine_cells(self) -> bool:
        """Whether the draws can be fitted through the density, which is far cheaper than two values of F."""
        model, at = self.fit.model, self.fit.standard
        if model.family.is_discrete or model.edges is not None or self.listed is None or self.masses is None:
            return False
        middles = self.listed[0][None]
        errors = replace(model, is_fine=True).log_probabilities(middles, at) - model.log_probabilities(middles, at)
        return bool(
            np.minimum(abs(np.nan_to_num(errors[0], nan=1)), 1) @ self.masses < _FINE_ERROR / np.sqrt(self.size)
        )

    def _list_inferred_cells(self, edges: Doubles) -> None:
        model = self.fit.model
        middles = np.concatenate(
            [edges[:1] - model.width / 2, (edges[1:] + edges[:-1]) / 2, edges[-1:] + model.width / 2]
        )
        self.masses = masses_between(model.evaluate("cdf", edges[None], self.fit.standard)[0])
        self.listed = middles, np.ones(len(middles))

    def _list_cells(self) -> None:
        model, at, (least, _, greatest) = self.fit.model, self.fit.standard, self.fit.landmarks
        far = np.round(_SINGLE_CELLS * _GROWTH ** np.arange(np.log(2.0**40) / np.log(_GROWTH)))
        outward = np.append(np.arange(_SINGLE_CELLS), far) + 0.5
        edges = np.append(-outward[::-1], outward)
        middles, widths = self.origin + np.round((edges[1:] + edges[:-1]) / 2) * model.width, np.diff(edges)
        # Going outward, the list stops at the first mass that is negligible: formulas may fail far beyond that.
        masses, centre = np.zeros(len(middles)), len(middles) // 2
        for order in (np.arange(centre, len(masses)), np.arange(centre - 1, -1, -1)):
            for part in np.array_split(order, 32):
                masses[part] = np.nan_to_num(np.exp(model.log_probabilities(middles[None, part], at)[0]) * widths[part])
                if masses[part].sum() * self.size < _UNSEEN and not least <= middles[part[-1]] <= greatest:
                    break
        total, used = masses.sum(), np.flatnonzero(masses * self.size > _UNSEEN / _SINGLE_CELLS)
        used = np.arange(used[0], used[-1] + 1) if used.size else used
        self.listed = middles[used], widths[used]
        is_fine = masses[widths > 1].max() < _HEAVIEST_BLOCK / np.sqrt(self.size)
        if is_fine and abs(total - 1) < _MISSING_MASS:
            self.masses = masses[used] / masses[used].sum()
        elif not model.has_cdf:
            raise ValueError(
                f"the fitted {model.family.dist.name} with {self.fit.parameters} cannot be listed: its masses do not "
                "add up to 1 or are spread over too many points. Give the family an _argcheck and a _cdf."
            )

    def draw(self, count: int, rng: np.random.Generator) -> Samples:
        model = self.fit.model
        if self.masses is not None and self.listed is not None:
            if len(self.masses) > self.size:
                # Most cells would be empty, so each value's cell is drawn instead.
                cells = self.masses.cumsum()[:-1].searchsorted(np.sort(rng.random((count, self.size))))
                return Samples(self.listed[0][cells])
            counts = rng.multinomial(self.size, self.masses, count).astype(np.float64)
            return _runs(np.broadcast_to(self.listed[0], counts.shape), counts)
        values = np.sort(model.family.dist.rvs(**self.fit.standard, size=(count, self.size), random_state=rng))
        if model.width:
            values = self.origin + np.round((values - self.origin) / model.width) * model.width
        return Samples(values.astype(np.float64))
