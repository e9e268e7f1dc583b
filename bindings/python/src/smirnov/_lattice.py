"""A discrete distribution's values at a sample, and the jumps that a p-value needs.

At most 2n values of F can bind: those next to each i/n - d and i/n + d. So a support that is too
long to list is searched for them.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import GREATER, LESS, MAX_N, warn
from ._types import Doubles

Function: TypeAlias = Callable[[Doubles], Any]
# Stretches of the support, one in each column: the first and last point, and F at both.
_Stretches: TypeAlias = Doubles

# The library counts a distance this near to d as reaching it. So F within a quarter of it of 0 or 1 binds nothing.
_SNAP = 2.0**-44
_NEGLIGIBLE = _SNAP / 4
# A support with up to this many points that matter is listed, once for all the samples.
_LISTED = 4096
# More jumps than this are past the library's limit on work.
_MOST_JUMPS = 2**22


def warn_of_impossible(values: Doubles) -> None:
    if values.size:
        warn(f"the distribution gives the observation {values[0]} probability 0")


class Lattice:
    """A distribution on the whole numbers from `low` to `high`, moved by `loc`."""

    def __init__(self, cdf: Function, pmf: Function, support: tuple[float, float], loc: float = 0) -> None:
        self._cdf, self.pmf, (self.low, self.high), self.loc = cdf, pmf, map(float, support), loc
        # Whether each jump is compared with the pmf, and how far from its start the support may be searched.
        self.is_checked, self.octaves = False, 1020

    def cdf(self, k: Doubles) -> Doubles:
        with np.errstate(all="ignore"):
            return np.asarray(self._cdf(k), dtype=np.float64)

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        """The last point of the support below each value, and the last that is not above it."""
        shifted = x - self.loc
        nearest = np.round(shifted)
        is_point = (nearest + self.loc == x) | (nearest == shifted)
        if (rounded := x[is_point & (nearest != shifted)]).size:
            warn(
                f"SciPy gives the observation {rounded[0]} probability 0, since subtracting loc={self.loc} rounds. "
                "It counts here as a point of the support. To be sure of that, test whole numbers without loc."
            )
        return np.where(is_point, nearest - 1, np.floor(shifted)), np.where(is_point, nearest, np.floor(shifted))

    def limits(self, x: Doubles) -> tuple[Doubles, Doubles]:
        """F just below each value, and at it."""
        distinct, back = np.unique(x, return_inverse=True)
        before, at = self.points(distinct)
        left, u = self.cdf(np.concatenate([before, at])).reshape(2, -1)
        if (flat := np.flatnonzero(left >= u)).size:
            with np.errstate(all="ignore"):
                masses = np.where((before[flat] < at[flat]) | (abs(at[flat]) >= MAX_N), self.pmf(at[flat]), 0)
            warn_of_impossible(distinct[flat[~(masses > 0)]])
        return left[back].reshape(x.shape), u[back].reshape(x.shape)

    def _reach(self, start: float, end: float) -> Doubles:
        """Points ever further from `start`, until what lies beyond them is negligible."""
        sign, found = 1 if end > start else -1, [np.empty((2, 0))]
        for octave in range(0, self.octaves, 2):
            k = (start + sign * 2.0 ** np.arange(octave, octave + 2)).clip(self.low - 1, self.high)
            found.append(np.array([k, self.cdf(k)]))
            beyond = 1 - found[-1][1, -1] if sign > 0 else found[-1][1, -1]
            if not beyond > _NEGLIGIBLE or sign * k[-1] >= sign * end:
                break
        return np.concatenate(found, axis=1)

    @cached_property
    def _outline(self) -> tuple[Doubles, _Stretches]:
        """The values of F that serve every sample, and the stretches that are still to be searched."""
        start = self.low - 1 if np.isfinite(self.low) else min(self.high, 0)
        own = np.array([[start], self.cdf(np.array([start]))])
        probes = np.concatenate([self._reach(start, self.low - 1)[:, ::-1], own, self._reach(start, self.high)], axis=1)
        stretches = np.array([probes[0, :-1], probes[0, 1:], probes[1, :-1], probes[1, 1:]])
        values, rest = self._search(stretches, lambda low, high: np.ones(len(low), dtype=np.bool_), _LISTED)
        return np.unique(np.concatenate([probes[1], values])), rest

    def _search(
        self, stretches: _Stretches, may_bind: Callable[[Doubles, Doubles], NDArray[np.bool_]], most: int
    ) -> tuple[Doubles, _Stretches]:
        """Splits the stretches that may hold a value that binds, until none is left or there are over `most`."""
        found, count = [], 0
        while True:
            stretches = stretches[:, may_bind(stretches[2], stretches[3])]
            first, last, low, high = stretches
            middle, is_step = np.floor(0.5 * first + 0.5 * last), last == first + 1
            if self.is_checked and not np.allclose((high - low)[is_step], self.pmf(last[is_step]), 0, 1e-9):
                raise LookupError("its support is not the whole numbers")
            is_open = (first < middle) & (middle < last) & (high - low > 2.0**-52)
            is_open &= (high > _NEGLIGIBLE) & (low < 1 - _NEGLIGIBLE)
            found.append(stretches[2:, ~is_open].ravel())
            stretches, count = stretches[:, is_open], count + int((~is_open).sum())
            if stretches.size == 0 or count + stretches.shape[1] > most:
                return np.concatenate(found), stretches
            # While there are few, a call costs more than its points do.
            first, last, low, high = stretches[:, :, None]
            k = np.floor(first + (last - first) * np.linspace(0, 1, 1 + min(max(512 // len(first), 2), 32)))
            k[:, -1:] = last
            distinct, back = np.unique(k[:, 1:-1], return_inverse=True)
            values = np.concatenate([low, self.cdf(distinct)[back].reshape(len(k), -1), high], axis=1)
            stretches = np.array([each.ravel() for each in (k[:, :-1], k[:, 1:], values[:, :-1], values[:, 1:])])

    def jumps(self, n: int, d: float, side: int) -> tuple[Doubles, Doubles, bool]:
        """The two ends of jumps that give this statistic its p-value, and whether that is exact.

        What cannot be searched is taken as continuous, which gives an upper bound.
        """
        offsets = [sign * (d - _SNAP) for sign, other in ((1, GREATER), (-1, LESS)) if side != other]

        def may_bind(low: Any, high: Any) -> Any:
            margin = _SNAP / 16
            passes = (
                np.floor(n * (high - offset + margin)) >= np.maximum(n * (low - offset - margin), 0)
                for offset in offsets
            )
            return np.logical_or.reduce(list(passes))

        values, rest = self._outline
        if np.isnan(values).any():
            raise ValueError("cdf returned NaN at a point of its support")
        found, rest = self._search(rest, may_bind, _MOST_JUMPS) if rest.size else (values[:0], rest)
        if rest.size:
            return values[:0], values[:0], False
        ends = np.unique(np.concatenate([[0], values, found]).clip(0, 1))
        is_exact = ends[-1] >= 1 - 1e-9 or not may_bind(ends[-1], 1 - _NEGLIGIBLE)
        ends = np.append(ends, 1) if is_exact else ends
        return ends[:-1], ends[1:], is_exact
