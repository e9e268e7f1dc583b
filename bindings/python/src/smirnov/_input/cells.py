"""The cells that the library infers from tied values, and the values that it takes for equal."""

from dataclasses import dataclass

import numpy as np

from .. import _ufuncs
from .._types import Doubles, Integers
from .arguments import vector


@dataclass(frozen=True)
class Cells:
    """Cell k lies between `edges[k - 1]` and `edges[k]`. The first and the last are unbounded.

    `values` has what was recorded in each cell, or for an empty one a finite edge of it.
    """

    values: Doubles
    edges: Doubles
    counts: Integers

    @classmethod
    def of(cls, sample: Doubles, *, is_fitted: bool) -> "Cells | None":
        """There are none unless the sample's ties matter."""
        if not (found := _ufuncs.infer_cells(vector(sample, np.float64), is_fitted)):
            return None
        values, edges, counts = np.frombuffer(found).reshape(-1, 3).T.copy()
        return cls(values, edges[:-1], counts.view(np.int64))

    def index(self, x: Doubles) -> Integers:
        return np.asarray(self.edges.searchsorted(x), dtype=np.int64)

    def are_enough_for(self, parameters: int) -> bool:
        """Whether a fit of so many parameters can be tested on them."""
        return bool(np.count_nonzero(self.counts) >= parameters + _ufuncs.SPARE_CELLS)


def masses_between(u: Doubles) -> Doubles:
    """The probability of each cell, from F at the edges."""
    return np.diff(np.maximum.accumulate(u.clip(0, 1)), prepend=0, append=1)


def without_noise(values: Doubles, counts: Integers) -> Doubles:
    """Rising values that occur so often, with those that differ only by the noise of their arithmetic made equal."""
    # All that matters of a count is whether it is a tie.
    copies = counts.clip(1, 2)
    _ufuncs.merge_noise(pooled := values.repeat(copies))
    return np.asarray(pooled[copies.cumsum() - 1])
