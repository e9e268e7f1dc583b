"""A null whose jumps the caller declares."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arguments import real_array
from ._null import Null, noise_of
from ._rows import Rows
from ._types import Doubles

# Two ends of a jump that are this near are the same value, rounded differently.
_SAME = 2.0**-46
# How many times the rise of F in the next short step may lie in the one before a jump.
_STEEPNESS = 64


class Declared:
    """F jumps at `values[k]`, from `below[k]` to `above[k]`."""

    def __init__(self, null: Null, jumps: Mapping[Any, Any]) -> None:
        if not hasattr(jumps, "items"):
            raise ValueError(
                f"jumps must map each value to its mass, as {{0: 0.5}} does, not be a {type(jumps).__name__}"
            )
        pairs = real_array(list(jumps.items()), "jumps").astype(np.float64).reshape(-1, 2)
        if np.isnan(pairs).any() or (pairs[:, 1] < 0).any():
            raise ValueError("jumps cannot hold a NaN or a negative mass")
        pairs = pairs[pairs[:, 1] > 0]
        self.values, masses = pairs[pairs[:, 0].argsort()].T
        self.below = self.above = np.empty(0)
        if not masses.size:
            return
        # A function may round its argument, so it is also tried a little further away.
        steps = np.nan_to_num(
            [abs(np.spacing(self.values.clip(-1e300, 1e300))), _SAME * np.maximum(abs(self.values), 1)]
        )
        probes = np.array([self.values, *(self.values - steps), *(self.values - 2 * steps)])
        order, found = probes.argsort(axis=None), np.empty(probes.size)
        found[order] = results = null.values(null.cdf, probes.flat[order])
        table, self.noise = found.reshape(probes.shape), noise_of(results)
        above, near, further = table[0], table[1:3], table[3:]
        below, is_left = above - masses, near < above
        agrees = abs(near - below) <= self.noise + np.where(is_left, _STEEPNESS * (near - further), 0).clip(
            0, masses / 2
        )
        if (wrong := np.flatnonzero(~agrees.any(axis=0))).size:
            k = wrong[0]
            raise ValueError(
                f"jumps gives {self.values[k]} the mass {masses[k]}, but cdf rises by {above[k] - near[1, k]} there"
            )
        self.above = np.maximum.accumulate(above.clip(0, 1))
        before = np.append(0, self.above[:-1])
        if (overlaps := np.flatnonzero((below < before - self.noise) | (above > 1 + self.noise))).size:
            raise ValueError(f"the jump at {self.values[overlaps[0]]} overlaps the one before, or leaves [0, 1]")
        below = np.where(abs(near[0] - below) <= _SAME, near[0], below)
        self.below = np.where((below <= before) | (near[1] == before), before, below.clip(max=self.above))

    def limits(self, rows: Rows, u: Doubles) -> tuple[Doubles, Doubles]:
        """F just below each value and at it, in agreement with the jumps to the last bit."""
        x = rows.padded(np.nan)
        places = np.searchsorted(self.values, x)
        is_atom = np.append(self.values, np.nan)[places] == x
        least, below, above = (
            each[places] for each in (np.append(0, self.above), np.append(self.below, 1), np.append(self.above, 1))
        )
        is_inside = ~is_atom & ~np.isnan(x) & ((u < least - self.noise) | (u > below + self.noise))
        if is_inside.any():
            raise ValueError(
                f"cdf returned {u[is_inside][0]} for {x[is_inside][0]}, which is inside a jump or past one"
            )
        u = np.where(is_atom, above, u.clip(least, below))
        return np.where(is_atom, below, u), u
