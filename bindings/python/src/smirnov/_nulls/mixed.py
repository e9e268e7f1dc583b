"""A null whose jumps the caller declares, and the test against it.

With the sample in rising order, and F(x-) for the limit from the left,

    D+ = max of i/n - F(x[i]),    D- = max of F(x[i]-) - (i - 1)/n.

The library finds both, and the p-value. It takes each jump as the two values of F at its ends, and knows an observation
at a jump by its F. So those must agree to the last bit, which a caller's function and masses do only to their rounding.

This file makes them agree. A jump's upper end is F there, and its lower end is that less the mass. F just before the
jump checks the mass, and stands in for the lower end where the two differ only by rounding. No value of F is moved by
more than the function's noise, which for doubles is 1e-9: a greater disagreement is refused.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._input.arguments import noise_of, real_array, vector
from .._input.rows import Rows, in_blocks
from .._outcomes import Outcomes
from .._types import Doubles
from .continuous import from_limits
from .null import Null, Pairing

# Two ends of a jump that are this near are the same value, rounded differently.
_SAME = 2.0**-46
# How many times the rise of F in the next short step may lie in the one before a jump.
_STEEPNESS = 64


def _values_and_masses(jumps: Mapping[Any, Any]) -> Doubles:
    """Two rows, in the order of the values, without the jumps that have no mass."""
    if not hasattr(jumps, "items"):
        raise ValueError(f"jumps must map each value to its mass, as {{0: 0.5}} does, not be a {type(jumps).__name__}")
    pairs = real_array(list(jumps.items()), "jumps").astype(np.float64).reshape(-1, 2)
    if np.isnan(pairs).any() or (pairs[:, 1] < 0).any():
        raise ValueError("jumps cannot hold a NaN or a negative mass")
    pairs = pairs[pairs[:, 1] > 0]
    return np.asarray(pairs[pairs[:, 0].argsort()].T)


class Declared:
    """F jumps at `values[k]`, from `below[k]` to `above[k]`."""

    def __init__(self, null: Null, jumps: Mapping[Any, Any]) -> None:
        (self.values, masses), self.null, self.start = _values_and_masses(jumps), null, -np.inf
        self.below = self.above = np.empty(0)
        if masses.size:
            above, near, further, self.noise = self._probed(self.values)
            self._set_ends(above, self._checked_starts(masses, above, near, further), near)

    def _checked_starts(self, masses: Doubles, above: Doubles, near: Doubles, further: Doubles) -> Doubles:
        """F just below each jump, after a check that F rises there by its mass."""
        below, slopes = above - masses, np.where(near < above, _STEEPNESS * (near - further), 0)
        agrees = abs(near - below) <= self.noise + slopes.clip(0, masses / 2)
        # A formula for the values from the first jump on need not be 0 before it.
        if not agrees[:, 0].any() and abs(below[0]) <= self.noise:
            self.start, agrees[:, 0], near[:, 0], below[0] = self.values[0], True, 0, 0
        if (wrong := np.flatnonzero(~agrees.any(axis=0))).size:
            k = wrong[0]
            raise ValueError(
                f"jumps gives {self.values[k]} the mass {masses[k]}, but cdf rises by {above[k] - near[1, k]} there"
            )
        return below

    def _set_ends(self, above: Doubles, below: Doubles, near: Doubles) -> None:
        """In rising order. Where F is flat between two jumps, the second starts where the first ends."""
        self.above = np.maximum.accumulate(above.clip(0, 1))
        before = np.append(0, self.above[:-1])
        if (overlaps := np.flatnonzero((below < before - self.noise) | (above > 1 + self.noise))).size:
            raise ValueError(f"the jump at {self.values[overlaps[0]]} overlaps the one before, or leaves [0, 1]")
        below = np.where(abs(near[0] - below) <= _SAME, near[0], below)
        self.below = np.where((below <= before) | (near[1] == before), before, below.clip(max=self.above))

    def _probed(self, values: Doubles) -> tuple[Doubles, Doubles, Doubles, float]:
        """F at each value, one short step before it and two such steps before it, and F's noise.

        A function may round its argument, so there are two lengths of step.
        """
        steps = np.nan_to_num([abs(np.spacing(values.clip(-1e300, 1e300))), _SAME * np.maximum(abs(values), 1)])
        probes = np.array([values, *(values - steps), *(values - 2 * steps)])
        order, found = probes.argsort(axis=None), np.empty(probes.size)
        with np.errstate(invalid="ignore"):
            found[order] = results = self.null.values(self.null.cdf, probes.flat[order])
        table = found.reshape(probes.shape)
        return table[0], table[1:3], table[3:], noise_of(results)

    def check(self, x: Doubles) -> None:
        """Refuses a value before the start, and equal values at a jump that is not declared."""
        if (early := x[x < self.start]).size:
            raise ValueError(
                f"cdf does not fall to 0 below the jump at {self.start}, and the sample has {early[0]} there"
            )
        ordered = np.sort(x)
        tied = np.setdiff1d(ordered[:, 1:][ordered[:, 1:] == ordered[:, :-1]], self.values)
        if tied.size:
            above, near, further, noise = self._probed(tied)
            rises = above - near[0]
            if (missed := np.flatnonzero(rises > _STEEPNESS * (noise + near[1] - further[1]))).size:
                raise ValueError(f"cdf rises by {rises[missed[0]]} at {tied[missed[0]]}, which is not among the jumps")

    def limits(self, rows: Rows, u: Doubles) -> tuple[Doubles, Doubles]:
        """F just below each value and at it, in agreement with the jumps to the last bit."""
        x = rows.padded(np.nan)
        positions = np.searchsorted(self.values, x)
        is_atom = np.append(self.values, np.nan)[positions] == x
        least, below, above = (
            each[positions] for each in (np.append(0, self.above), np.append(self.below, 1), np.append(self.above, 1))
        )
        is_inside = ~is_atom & ~np.isnan(x) & ((u < least - self.noise) | (u > below + self.noise))
        if is_inside.any():
            raise ValueError(
                f"cdf returned {u[is_inside][0]} for {x[is_inside][0]}, which is inside a jump or past one"
            )
        u = np.where(is_atom, above, u.clip(least, below))
        return np.where(is_atom, below, u), u


def against_declared(pairing: Pairing, declared: Declared, side: int, effort: float, *, has_pvalue: bool) -> Outcomes:
    jumps = vector(declared.below, np.float64), vector(declared.above, np.float64)

    def of_sample(left: Doubles, u: Doubles, row: Rows, is_ambiguous: NDArray[np.bool_]) -> Outcomes:
        n = int(row.counts[0])
        if not is_ambiguous[0, :n].any():
            sample = vector(u[0, :n], np.float64), vector(row.values[0, :n], np.float64)
            return Outcomes.of(_ufuncs.with_jumps(*sample, *jumps, side, effort))
        outcome = from_limits(left, u, row, side)
        outcome.take_pvalues(Outcomes.of(_ufuncs.pvalue_with_jumps(n, outcome.statistic[0], *jumps, side, effort)))
        return outcome

    def test(part: slice) -> Outcomes:
        rows = pairing.block(part)
        declared.check(rows.padded(np.nan))
        left, u = declared.limits(rows, pairing.cdf(part, rows))
        if not has_pvalue:
            return from_limits(left, u, rows, side)
        # Where F is flat after a jump, F alone cannot tell a value there from one at the jump. Its left limit can.
        is_ambiguous = (left == u) & np.isin(u, declared.above)
        own = (slice(row, row + 1) for row in np.flatnonzero(rows.counts).tolist())
        outcomes = [of_sample(left[k], u[k], rows[k], is_ambiguous[k]) for k in own]
        return Outcomes.joined(outcomes).at_rows(rows.counts > 0)

    return in_blocks(test, pairing.rows)
