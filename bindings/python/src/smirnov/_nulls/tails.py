"""The tails of a discrete distribution, as sums of its pmf.

A thin tail that is found as 1 less the other has an error of 2^-53 or more, which may be all of it. A sum of positive
terms keeps its relative accuracy. So each tail is summed from its own end of the support.
"""

import numpy as np

from .._errors import WorkLimitError
from .._types import Doubles, Function

# So many terms of a pmf are kept with their sums. A search goes no further.
KEPT_TERMS = 2**22
# The default limit on the terms that are added up for one value, which is about five seconds.
_MOST_TERMS = 2**25
# A tail is summed over at least so many terms, which takes about a millisecond.
_LEAST_TERMS = 2**13
# What lies past a sum is estimated from the pmf at these distances, which are about 1% apart.
_PROBES = np.unique(np.geomspace(1, 2**26, 26 * 64).round())
# A sum ends where the rest of the tail is under this fraction of it.
_NEGLIGIBLE = 2.0**-64
# The sum from a point on is trusted if the rest is under this fraction of it.
_SOUND = 2.0**-46
# A sum that lacks more than this of the probability that subtraction gives has missed a part of the support.
_MOST_MISSED = 2.0**-46


def running_sum(terms: Doubles) -> Doubles:
    """With each addition's rounding error added back."""
    sums = terms.cumsum()
    before = np.append(0, sums[:-1])
    added = sums - before
    return np.maximum.accumulate(sums + ((before - (sums - added)) + (terms - added)).cumsum())


def sums_from_the_end(terms: Doubles) -> Doubles:
    """The sum of each term and all those after it, and then 0."""
    return np.append(running_sum(terms[::-1])[::-1], 0)


def summed_tail(pmf: Function, first: float, step: int, room: float, expected: float, effort: float) -> Doubles:
    """The sum of the pmf from each of first, first + step, ... outward, as far as those sums can be trusted.

    `room` points are left in that direction, and subtraction gives them the probability `expected`. A sum that stops
    short of the end is trusted only where the pmf further out is negligible beside it, and only if it has found that
    probability.
    """
    most = KEPT_TERMS * min(max(effort, 2**-8), 4)
    distances = np.append(_PROBES[room - 1 > _PROBES], min(room - 1, 2 * _PROBES[-1]))
    probed = np.nan_to_num(pmf(first + step * distances))
    # Past the last probe, the pmf is taken to fall at least as the power 1 + 1/64.
    parts = np.maximum(probed[:-1], probed[1:]) * np.diff(distances)
    rests = sums_from_the_end(np.append(parts, probed[-1] * min(room - distances[-1], 64 * distances[-1])))[:-1]
    scale = max(float(pmf(np.array([first]))[0]), expected * (expected > _MOST_MISSED))
    length = max(np.append(distances, np.inf)[np.searchsorted(-rests, -_NEGLIGIBLE * scale)], _LEAST_TERMS)
    while True:
        length = min(length, most, room)
        rest = 0 if length == room else rests[np.searchsorted(distances, length, "right") - 1]
        if rest > _SOUND * max(rests[0], scale):
            return np.empty(0)
        sums = sums_from_the_end(np.asarray(pmf(first + step * np.arange(length)), dtype=np.float64))
        if length == room or expected - sums[0] <= _MOST_MISSED:
            return sums[rest <= _SOUND * sums]
        if length == most:
            return np.empty(0)
        length *= 8


def first_point(pmf: Function, high: float) -> float:
    """For a support without a lower end: a point below which the pmf has underflowed, and above which it sums to 1."""
    centre, length = min(high, 0), _LEAST_TERMS
    while length <= KEPT_TERMS:
        points = np.arange(centre - length, min(centre + length, high) + 1)
        terms = np.asarray(pmf(points))
        if abs(terms.sum() - 1) < 1e-9 and terms[: length // 8].max() == 0:
            return float(points[terms > 0][0] - 1)
        length *= 8
    raise ValueError(
        "the distribution has only a pmf, and no lower end from which to sum it: give it a cdf, or a finite support"
    )


class SummedCdf:
    """F from a pmf, in time linear in the greatest point. SciPy would start again for each."""

    def __init__(self, pmf: Function, low: float, effort: float) -> None:
        self.pmf, self.low, self.most_terms = pmf, low, max(_MOST_TERMS * effort, KEPT_TERMS)
        self.terms, self.sums, self.is_whole = np.zeros(1), np.zeros(1), False

    def _terms(self, start: int, stop: int) -> Doubles:
        return np.asarray(self.pmf(self.low - 1 + np.arange(start, stop, dtype=np.float64)))

    def __call__(self, k: Doubles) -> Doubles:
        """The points are rising."""
        positions = k - self.low + 1
        # Past the limit, only a short sum can show that nothing is left.
        reach = min(positions[-1], KEPT_TERMS if positions[-1] <= self.most_terms else KEPT_TERMS // 16)
        while not self.is_whole and len(self.sums) <= reach:
            before, known = self.sums[-1], len(self.terms)
            self.terms = np.append(self.terms, self._terms(known, 2 * known + 16))
            self.sums = running_sum(self.terms)
            self.is_whole = self.sums[-1] == before and before > 1 - 1e-9
        results: Doubles = self.sums[positions.clip(max=len(self.sums) - 1).astype(np.intp)]
        if self.is_whole:
            return results
        if positions[-1] > self.most_terms:
            raise WorkLimitError(
                f"the distribution has only a pmf, and its sum up to {k[-1]:.0f} is past the limit on work",
                "give the distribution a cdf",
            )
        total = self.sums[-1]
        for start in range(len(self.sums), int(positions[-1]) + 1, KEPT_TERMS // 4):
            sums = total + running_sum(self._terms(start, start + KEPT_TERMS // 4))
            is_here = (positions >= start) & (positions < start + len(sums))
            results[is_here], total = sums[(positions[is_here] - start).astype(np.intp)], sums[-1]
        return results
