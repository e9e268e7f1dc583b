"""The bins of a discrete distribution that a p-value needs.

Joining neighbouring points of the support into one bin changes nothing, as long as the ends that bind remain. At
most 2n ends bind: those next to each i/n - d and i/n + d. So the support is not listed but searched. Each end has both
its tails, since a double near 1 cannot hold the upper one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._input.arguments import GREATER, LESS, MAX_N
from .._types import Doubles
from .._warnings import warn

Function: TypeAlias = Callable[[Doubles], Any]

# Up to this many points around a sample are listed at once, which costs little more than one call of SciPy.
_LISTED = 4096
# The default limit on a search, in points, which is about five seconds. No effort makes it less than the second.
_MOST_POINTS, _LEAST_LIMIT = 2**24, 2**13
# Ends that are this close are one to the library.
_RESOLUTION = 2.0**-52
# A tail under this is searched only for the statistic's own tail, since d is not known well enough to point into it.
_FINE_TAIL = 2.0**-46
# So much chance between two neighbouring doubles is within the library's allowance for the rounding of F.
_MOST_BLURRED = 2.0**-46
# A pmf and the rise of the distribution function agree if they are this near.
_AGREEMENT = 1e-9


@dataclass(frozen=True)
class Ends:
    """Rising points of the support, from before its first to its last, and the chance up to each and past each."""

    points: Doubles
    lower: Doubles
    upper: Doubles

    @property
    def has_no_points(self) -> bool:
        """Whether it has only the two ends of the whole support."""
        return len(self.points) == 2

    def masses(self) -> Doubles:
        """The chance from the end before to each. It is a difference of the smaller tails."""
        lower, upper = self.lower, self.upper
        rises = np.where(lower[:-1] < 0.5, lower[1:] - lower[:-1], upper[:-1] - upper[1:])
        return np.concatenate([[0.0], np.maximum(rises, 0)])

    @cached_property
    def are_felt(self) -> NDArray[np.bool_]:
        """Whether each gap has points within it that a statistic could single out."""
        lower, points = self.lower, self.points
        is_open = (points[:-1] + 1 < points[1:]) & (lower[1:] - lower[:-1] > _RESOLUTION)
        return is_open & (np.minimum(lower[1:], self.upper[:-1]) > _FINE_TAIL)


class Lattice:
    """A distribution on the whole numbers from `low` to `high`, moved by `loc`."""

    def __init__(
        self, cdf: Function, sf: Function | None, pmf: Function, support: tuple[float, float], loc: float = 0
    ) -> None:
        self.cdf, self.sf, self.pmf, (self.low, self.high), self.loc = cdf, sf, pmf, map(float, support), loc
        self.logpmf: Function | None = None
        # Whether each step is compared with the pmf, and how far from the sample the support may be searched.
        self.is_checked, self.farthest = False, 1e300

    def points(self, x: Doubles) -> tuple[Doubles, Doubles]:
        """The last point of the support below each value, and the last that is not above it."""
        shifted = x - self.loc if self.loc else x
        at = np.floor(shifted)
        is_point = at == shifted
        if self.loc and (is_rounded := ~is_point & (np.round(shifted) + self.loc == x)).any():
            warn(
                f"SciPy gives the observation {x[is_rounded][0]} probability 0, since subtracting loc={self.loc} "
                "rounds. It counts here as a point of the support. To be sure of that, test whole numbers without loc."
            )
            at, is_point = np.where(is_rounded, np.round(shifted), at), is_point | is_rounded
        before, at = np.minimum(np.maximum([at - is_point, at], self.low - 1), self.high)
        return before, at

    def is_possible(self, points: Doubles) -> NDArray[np.bool_]:
        with np.errstate(all="ignore"):
            return np.asarray(self.logpmf(points) > -np.inf if self.logpmf else self.pmf(points) > 0)

    def are_blurred(self, x: Doubles, points: Doubles) -> bool:
        """Whether one of these rising values stands for several points, whose chance matters. If so, it warns."""
        if max(-x[0], x[-1]) < MAX_N or not (is_vast := np.isfinite(x) & (abs(x) >= MAX_N)).any():
            return False
        with np.errstate(all="ignore"):
            is_blurred = bool(np.any(self.pmf(points[is_vast]) * np.spacing(abs(x[is_vast])) > _MOST_BLURRED))
        if is_blurred:
            warn(
                "Past 2**53 a double cannot tell the points of the support apart, so the result is not exact. "
                "Subtract one whole number from both the sample and the distribution."
            )
        return is_blurred

    def around(self, first: float, last: float) -> Ends:
        """Every point from one to the other and some way beyond. If they are too many or too large, there is none."""
        margin = 24 + float(last) - float(first)
        if not (margin < _LISTED / 3 and max(-first, last) < MAX_N - _LISTED):
            return self.ends_at(np.empty(0))
        return self.ends_at(np.arange(max(first - margin, self.low), min(last + margin, self.high)))

    def _tails(self, points: Doubles) -> tuple[Doubles, Doubles]:
        if not points.size:
            return points, points
        with np.errstate(all="ignore"):
            lower = np.array(self.cdf(points), dtype=np.float64)
            upper = 1 - lower
            if self.sf and np.count_nonzero(is_high := lower >= 0.5):
                upper[is_high] = self.sf(points[is_high])
        if not (is_sound := (np.minimum(lower, upper) >= -_AGREEMENT) & (lower <= 1 + _AGREEMENT)).all():
            wrong = lower[~is_sound][0] + 0 * upper[~is_sound][0]
            raise ValueError(f"cdf returned {'NaN' if np.isnan(wrong) else wrong} at a point of its support")
        return np.minimum(np.maximum(lower, 0), 1), np.minimum(np.maximum(upper, 0), 1)

    def ends_at(self, points: Doubles) -> Ends:
        """Those of the whole support and these, which are distinct, rising and between the two."""
        table = np.empty((3, len(points) + 2))
        table[:, 0], table[:, -1] = (self.low - 1, 0, 1), (self.high, 1, 0)
        table[0, 1:-1], (table[1, 1:-1], table[2, 1:-1]) = points, self._tails(points)
        return Ends(table[0], table[1], table[2])

    def with_points(self, ends: Ends, points: Doubles) -> Ends:
        """With these too, which are distinct and rising."""
        places = ends.points.searchsorted(points)
        if not np.count_nonzero(is_new := ends.points[places] != points):
            return ends
        points = points[is_new]
        merged = np.empty((3, len(ends.points) + len(points)))
        is_old = np.ones(merged.shape[1], dtype=np.bool_)
        is_old[places[is_new] + np.arange(len(points))] = False
        merged[:, is_old], merged[:, ~is_old] = (ends.points, ends.lower, ends.upper), (points, *self._tails(points))
        return Ends(*merged)

    def check(self, ends: Ends) -> None:
        """Raises a LookupError if a step of the distribution function is not the pmf's."""
        if not self.is_checked:
            return
        is_step = np.append(False, np.diff(ends.points) == 1)
        if not np.allclose(ends.masses()[is_step], self.pmf(ends.points[is_step]), 0, _AGREEMENT):
            raise LookupError("its support is not the whole numbers")

    def search(self, ends: Ends, centre: float, wanted: Callable[[Ends], Doubles], effort: float) -> Ends | None:
        """Splits each gap that holds wanted ends, outward from a point.

        There is nothing past the limit on work, or if the ends are too close for doubles.
        """
        budget = max(_MOST_POINTS * effort, _LEAST_LIMIT)
        ends = self.with_points(ends, np.array([centre]))
        while True:
            (gaps,) = ((counts := wanted(ends)) * (ends.points[:-1] + 1 < ends.points[1:])).nonzero()
            if not gaps.size:
                return ends
            first, last = ends.points[gaps], ends.points[gaps + 1]
            is_up = first >= centre
            near, far = np.where(is_up, first, last), np.where(is_up, last, first)
            # Far from the sample a distribution may be slow, or fail. So the search creeps outward.
            distance, grain = abs(near - centre), np.maximum(np.spacing(abs(near)), 1)
            creep = np.minimum(distance + 16 * grain, 1e240) * np.maximum(distance**0.25, 8)
            length = np.minimum(last - first, creep)
            # Each wanted end takes a bisection of its share of the gap.
            needed = np.minimum(length, counts[gaps] * np.log2(2 + length / counts[gaps])).sum()
            if needed > budget or distance.max() >= self.farthest:
                return None
            # While there are few gaps, a call costs more than its points do.
            parts = min(max(512 // len(gaps), 2), 32)
            steps = np.minimum(length, self.farthest - distance)[:, None] * (np.arange(1, parts + 1) / parts)
            probes = np.floor(near[:, None] + np.where(far > near, 1, -1)[:, None] * steps)
            probes = np.unique(probes[(probes > first[:, None]) & (probes < last[:, None])])
            if not probes.size:  # no double lies between
                return ends if ends.masses()[gaps + 1].max() <= _MOST_BLURRED else None
            ends, budget = self.with_points(ends, probes), budget - len(probes) - len(ends.points) / 16


def binding(n: int, d: float, side: int, own_tails: list[float]) -> Callable[[Ends], Doubles]:
    """How many ends that bind lie in each gap.

    Where the statistic is reached in a far tail, d cannot hold that tail. So `own_tails` are looked for on both sides.
    """

    def count(ends: Ends) -> Doubles:
        lower, upper = ends.lower, ends.upper
        counts = np.zeros(len(lower) - 1)
        if np.count_nonzero(ends.are_felt):
            for offset in (sign * d for sign, other in ((1, GREATER), (-1, LESS)) if side != other):
                passed = n * (lower - offset)
                counts += np.floor(passed[1:] + 4 * n * _RESOLUTION) - np.ceil(passed[:-1] - 4 * n * _RESOLUTION) + 1
            counts *= ends.are_felt
        for tail in own_tails:
            counts += (lower[:-1] < tail) & (tail < lower[1:]) | (upper[1:] < tail) & (tail < upper[:-1])
        return counts

    return count


def every_end(ends: Ends) -> Doubles:
    """The same for a critical value, which any end may decide. A gap that is endless counts as one, until it is cut."""
    return np.where(ends.are_felt, np.nan_to_num(np.diff(ends.points), posinf=1), 0)
