"""The test of a sample, or of its counts, against a discrete null.

With N(k) values at or below the point k of the support,

    D+ = max of N(k)/n - F(k),    D- = max of F(k) - N(k)/n.

Only some points can decide whether D reaches a given d, as `search` explains. So the test searches for those,
joins the others into bins, and hands the bins' masses to the library. That changes no p-value.

The error is then the library's, and that of the null's own tails, which `thin_tails` bounds.
"""

from dataclasses import dataclass

import numpy as np

from .. import _ufuncs
from .._input.arguments import MAX_N, vector
from .._input.blur import TOO_CLOSE, is_blurred
from .._input.rows import Rows
from .._result import Outcomes, Reason
from .._types import Doubles, Integers
from .._warnings import warn_of_impossible
from .continuous import set_continuous_pvalues
from .discrete import Discrete, Listed, discrete_of
from .null import Pairing
from .search import MOST_BLURRED, Binding, Ends
from .thin_tails import MOST_PASSES, is_in_doubt, with_better_tails

# A statistic that is reached at a tail over this keeps that tail's digits, so no gap in a finer tail can matter.
_THICK_TAIL = 2.0**-8


def of_counts(counts: Integers, masses: Doubles, side: int, effort: float, *, has_pvalue: bool = True) -> Outcomes:
    """The library's test of bins. The location is a bin's index."""
    return Outcomes.of(_ufuncs.counted(vector(counts, np.int64), vector(masses, np.float64), has_pvalue, side, effort))


@dataclass(frozen=True)
class Counted:
    """A sample's distinct values, how often each occurs, and the points of the support below each and at it."""

    values: Doubles
    counts: Integers
    before: Doubles
    at: Doubles

    @classmethod
    def of(cls, values: Doubles, counts: Integers, null: Discrete) -> "Counted":
        return cls(values, counts, *null.points(values))

    def centre(self, null: Discrete) -> float:
        """Where a search of the support starts: at the sample's first finite point, or else as near 0 as it can."""
        return min(max(next(iter(self.at[np.isfinite(self.at)]), 0.0), null.low - 1), null.high)

    def _tested(self, ends: Ends, side: int, effort: float, *, has_pvalue: bool) -> tuple[Outcomes, int]:
        """The outcome, and the index of the end where D is reached. A value off the support has an empty bin."""
        masses, bins = ends.masses(), ends.points.searchsorted(self.at)
        if np.count_nonzero(is_off := self.before == self.at):
            masses, bins = np.insert(masses, bins[is_off] + 1, 0), bins + is_off.cumsum()
        counts = np.bincount(bins, self.counts, len(masses)).astype(np.int64)
        outcome = Outcomes.of(_ufuncs.counted(counts, masses, has_pvalue, side, effort))
        which = bins.searchsorted(outcome.location[0])
        outcome.location[0] = self.values[which]
        return outcome, int(ends.points.searchsorted((self.at if outcome.sign[0] > 0 else self.before)[which]))

    def tested(self, null: Discrete, ends: Ends, side: int, *, has_pvalue: bool) -> tuple[Outcomes, float]:
        """The outcome, and the thinner tail where D is reached."""
        if has_pvalue:
            n = int(self.counts.sum())
            ends = null.with_equal_distances(ends, n, lambda: self._tested(ends, side, 0, has_pvalue=False)[1])
        outcome, own = self._tested(ends, side, null.effort, has_pvalue=has_pvalue)
        return outcome, float(min(ends.lower[own], ends.upper[own]))


class SampleTests:
    """The tests of some samples against one null."""

    def __init__(self, null: Discrete, samples: list[Counted], side: int, *, has_pvalue: bool = True) -> None:
        self.null, self.samples, self.side, self.has_pvalue = null, samples, side, has_pvalue
        self.range = min(each.before[0] for each in samples), max(each.at[-1] for each in samples)
        # Samples of one size share few statistics.
        self.known: dict[tuple[float, ...], Outcomes] = {}

    def outcomes(self) -> Outcomes:
        outcomes = Outcomes.joined(list(map(self._outcome, self.samples)))
        if self.null.is_blurred or any(map(self._is_blurred, self.samples)):
            raise ValueError(TOO_CLOSE)
        return outcomes

    def _outcome(self, sample: Counted) -> Outcomes:
        n, ends = int(sample.counts.sum()), self._ends_of(sample)
        self._warn_of_impossible(sample, ends)
        if self.has_pvalue and len(self.samples) == 1:
            return self._with_pvalue(sample, n)
        outcome = sample.tested(self.null, ends, self.side, has_pvalue=False)[0]
        key = n, outcome.statistic[0], outcome.location[0], outcome.sign[0]
        if self.has_pvalue and key not in self.known:
            self.known[key] = self._with_pvalue(sample, n)
        return self.known.get(key, outcome)

    def _with_pvalue(self, sample: Counted, n: int) -> Outcomes:
        """The loop of `thin_tails`. Later samples start from the null that it ends with, so no tail is summed twice."""
        for _ in range(MOST_PASSES):
            outcome, ends = self._searched(sample, n)
            if ends is None:
                set_continuous_pvalues(outcome, n, self.side, because=Reason.NO_SUPPORT)
                return outcome
            d, log_pvalue = float(outcome.statistic[0]), float(outcome.log_pvalue[0])
            if (better := with_better_tails(self.null, ends, n, d, log_pvalue, self.side)) is None:
                break
            self.null = better
        assert ends is not None, "the loop makes at least one pass"
        if is_in_doubt(self.null, ends, n, d, log_pvalue, self.side):
            outcome.not_exact(because=Reason.LOST_TAIL)
        return outcome

    def _searched(self, sample: Counted, n: int) -> tuple[Outcomes, Ends | None]:
        """The outcome, and the ends that it came from. If the search fails, there is a statistic but no ends."""
        null, side, ends = self.null, self.side, self._ends_of(sample)
        # The statistic tells which ends to search for. If none can be missing, the p-value comes with it.
        is_complete = not np.count_nonzero(ends.are_splittable)
        outcome, tail = sample.tested(null, ends, side, has_pvalue=is_complete)
        if is_complete and tail > _THICK_TAIL:
            return outcome, ends
        found = null.search(Binding(n, (outcome.statistic[0],), side, tail), ends, sample.centre(null))
        if found is None or (found is ends and is_complete):
            return outcome, found
        return sample.tested(null, found, side, has_pvalue=True)[0], found

    def _ends_of(self, sample: Counted) -> Ends:
        """A list has the points of every sample, unless it has only the two ends of the support."""
        ends = self.null.around(*self.range)
        return ends if len(ends.points) > 2 else ends.with_points(np.union1d(sample.before, sample.at), self.null.tails)

    def _warn_of_impossible(self, sample: Counted, ends: Ends) -> None:
        null, positions = self.null, self.null.checked(ends).points.searchsorted(sample.at)
        is_off = (sample.before == sample.at) & (abs(sample.at) < MAX_N) | np.isinf(sample.values)
        if null.is_checked and np.any(null.pmf(sample.values[is_off]) > 0):
            raise LookupError("its support is not the whole numbers")
        is_flat = (ends.lower[positions] <= ends.lower[positions - 1]) & (
            ends.upper[positions] >= ends.upper[positions - 1]
        )
        if np.count_nonzero(is_flat := is_flat & ~is_off):
            is_off[is_flat] = ~null.is_possible(sample.at[is_flat])
        warn_of_impossible(sample.values[is_off])

    def _is_blurred(self, sample: Counted) -> bool:
        """Whether a value stands for several points of the support. Listed values are doubles themselves."""
        x, null = sample.values, self.null
        if max(-x[0], x[-1]) < MAX_N or (isinstance(null, Listed) and null.values is not None):
            return False
        is_vast = np.isfinite(x) & (abs(x) >= MAX_N) & (sample.at >= null.low)
        with np.errstate(all="ignore"):
            return bool(is_blurred(x[is_vast], null.pmf(sample.at[is_vast]), MOST_BLURRED).any())


def of_counted(null: Discrete, values: Doubles, counts: Integers, side: int, *, has_pvalue: bool = True) -> Outcomes:
    """The test of one sample, given as its distinct values and how often each occurs."""
    return SampleTests(null, [Counted.of(values, counts, null)], side, has_pvalue=has_pvalue).outcomes()


def of_rows(null: Discrete, rows: Rows, side: int, *, has_pvalue: bool) -> Outcomes:
    samples = [Counted.of(*np.unique(sample, return_counts=True), null) for sample in rows.samples()]
    tested = SampleTests(null, samples, side, has_pvalue=has_pvalue).outcomes() if samples else Outcomes.of([])
    return tested.at_rows(rows.counts > 0)


def of_pairing(pairing: Pairing, side: int, effort: float, *, has_pvalue: bool) -> Outcomes | None:
    """There are none if the support cannot be found, or if each value has a distribution of its own."""
    if not pairing.is_one_distribution:
        return None
    rows, outcomes = pairing.rows, []
    parts = {row: slice(row, row + 1) for row in range(len(rows.counts))} if pairing.is_paired else {}
    for row, part in parts.items() or [(None, slice(0, len(rows.counts)))]:
        if (null := discrete_of(pairing.null, pairing.whole, row, effort)) is None:
            return None
        try:
            outcomes.append(of_rows(null, rows[part], side, has_pvalue=has_pvalue))
        except Exception as error:
            # An unknown object may fail in any way at points that are not its own.
            if not null.is_checked or isinstance(error, Warning | MemoryError):
                raise
            return None
    return Outcomes.joined(outcomes)
