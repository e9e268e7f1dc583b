"""The test of one sample against a discrete distribution. The library finds the statistic from counts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._input.arguments import BY_CDF, BY_PROBABILITIES, GREATER, LESS, MAX_N, STATISTIC_ALONE, TWO_SIDED
from .._input.rows import Rows, in_blocks
from .._result import EXACT, LOCATION, LOG_PVALUE, PVALUE, SIGN, STATISTIC, untested
from .._types import Doubles, Integers
from .._warnings import warn_of_impossible
from .discrete import lattice_of, summed_sf
from .null import Pairing
from .search import Ends, Lattice, binding

# Past an upper tail of this, 1 - F has lost ten bits, and the pmf is summed for it.
_SUMMED_TAIL = 2.0**-10
# A statistic that is reached at a tail over this holds that tail well, so only the gaps that are felt can matter.
_THICK_TAIL = 2.0**-8
# A tail under this may have lost bits to underflow. That matters only to a p-value under the second.
_LEAST_TAIL, _LEAST_PVALUE = 2.0**-1000, 2.0**-900


def set_bound(results: Doubles, n: int | NDArray[np.intp], side: int) -> None:
    """Gives each result the continuous law's p-value, which is an upper bound."""
    sf, logsf = (_ufuncs.two_sided_sf, _ufuncs.two_sided_logsf) if side == TWO_SIDED else (_ufuncs.sf, _ufuncs.logsf)
    d = results[..., STATISTIC]
    results[..., PVALUE], results[..., LOG_PVALUE], results[..., EXACT] = sf(n, d), logsf(n, d), 0


@dataclass(frozen=True)
class _Counted:
    """A sample's distinct values, how often each occurs, and the points of the support around each."""

    values: Doubles
    counts: Integers
    before: Doubles
    at: Doubles

    @classmethod
    def of(cls, sample: Doubles, lattice: Lattice) -> "_Counted":
        values, counts = np.unique(sample, return_counts=True)
        return cls(values, counts, *lattice.points(values))

    def tested(self, ends: Ends, kind: int, side: int, effort: float) -> tuple[Doubles, int]:
        """The library's result, and which value its location is. A value off the support has an empty bin."""
        null = np.maximum.accumulate(ends.lower) if kind == BY_CDF else ends.masses()
        bins = ends.points.searchsorted(self.at)
        if np.count_nonzero(is_off := self.before == self.at):
            null = np.insert(null, bins[is_off] + 1, null[bins[is_off]] if kind == BY_CDF else 0)
            bins = bins + is_off.cumsum()
        counts = np.bincount(bins, self.counts, len(null)).astype(np.int64)
        result = np.array(_ufuncs.counted(counts, null, kind, side, effort))
        which = int(bins.searchsorted(int(result[LOCATION])))
        result[LOCATION] = self.values[which]
        return result, which


class _Tests:
    """Those of many samples against one lattice."""

    def __init__(self, lattice: Lattice, side: int, effort: float, *, has_pvalue: bool) -> None:
        self.lattice, self.side, self.effort, self.has_pvalue = lattice, side, effort, has_pvalue
        # Samples of one size share few statistics.
        self.known: dict[tuple[float, ...], Doubles] = {}

    def of_rows(self, rows: Rows) -> Doubles:
        results = untested(len(rows.counts))
        samples = {
            row: _Counted.of(rows.values[row, :n], self.lattice) for row, n in enumerate(rows.counts.tolist()) if n
        }
        if samples:
            listed = self._listed(
                min(each.before[0] for each in samples.values()), max(each.at[-1] for each in samples.values())
            )
            for row, sample in samples.items():
                results[row] = self._of_sample(sample, listed, int(rows.counts[row]), is_alone=len(samples) == 1)
                if self.lattice.are_blurred(sample.values, sample.at):
                    results[row, EXACT] = 0
        return results

    def _listed(self, first: float, last: float) -> Ends:
        """The ends around the samples. If they reach a thin tail, an upper one without a formula is summed first."""
        lattice = self.lattice
        if lattice.sf is None and np.isfinite([first, last]).all():
            outermost = np.unique([min(first + 1, last), last])
            ends = lattice.with_points(lattice.ends_at(np.empty(0)), outermost)
            places = np.searchsorted(ends.points, outermost)
            lower, upper = ends.lower[places[0]], ends.upper[places[-1]]
            if (lower < _SUMMED_TAIL or (upper < _SUMMED_TAIL and last < lattice.high)) and (
                found := lattice.search(ends, last, _holds_summed_tail, self.effort / 16)
            ):
                start = found.points[found.upper < _SUMMED_TAIL][0]
                lattice.sf = summed_sf(lattice, start, max(start, last), lower or 1, self.effort)
        return lattice.around(first, last)

    def _of_sample(self, sample: _Counted, ends: Ends, n: int, *, is_alone: bool) -> Doubles:
        lattice, side = self.lattice, self.side
        if ends.has_no_points:
            ends = lattice.with_points(ends, np.union1d(sample.before, sample.at))
        self._check(sample, ends)
        # The statistic alone tells which ends to search for, and whether another sample has had the same p-value.
        kind = BY_PROBABILITIES if lattice.sf else BY_CDF
        is_at_once = self.has_pvalue and is_alone and not np.count_nonzero(ends.are_felt)
        result, which = sample.tested(ends, kind if is_at_once else STATISTIC_ALONE, side, self.effort)
        if not self.has_pvalue:
            return result
        if (key := (n, result[STATISTIC], result[LOCATION], result[SIGN])) not in self.known:
            own = ends.points.searchsorted((sample.at if result[SIGN] > 0 else sample.before)[which])
            tail = float(min(ends.lower[own], ends.upper[own]))
            if is_at_once and tail > _THICK_TAIL:
                return result
            centre = sample.at[np.isfinite(sample.at)][:1].sum().clip(lattice.low - 1, lattice.high)
            if found := lattice.search(ends, centre, binding(n, result[STATISTIC], side, [tail]), self.effort):
                lattice.check(found)
                if found is not ends or not is_at_once:
                    result = sample.tested(found, kind, side, self.effort)[0]
            else:
                set_bound(result, n, side)
            if tail < _LEAST_TAIL and result[PVALUE] < _LEAST_PVALUE and sample.before[which] < sample.at[which]:
                result[EXACT] *= not lattice.is_possible(sample.at[which : which + 1])[0]
            self.known[key] = result
        return self.known[key]

    def _check(self, sample: _Counted, ends: Ends) -> None:
        """Warns of a value that has no mass."""
        lattice, places = self.lattice, ends.points.searchsorted(sample.at)
        is_off = (sample.before == sample.at) & (abs(sample.at) < MAX_N) | np.isinf(sample.values)
        lattice.check(ends)
        if lattice.is_checked and np.any(lattice.pmf(sample.values[is_off]) > 0):
            raise LookupError("its support is not the whole numbers")
        is_flat = (ends.lower[places] <= ends.lower[places - 1]) & (ends.upper[places] >= ends.upper[places - 1])
        if np.count_nonzero(is_flat := is_flat & ~is_off):
            is_off[is_flat] = ~lattice.is_possible(sample.at[is_flat])
        warn_of_impossible(sample.values[is_off])


def _holds_summed_tail(ends: Ends) -> Doubles:
    return ((ends.upper[1:] < _SUMMED_TAIL) & (ends.upper[:-1] >= _SUMMED_TAIL)).astype(np.float64)


def on_lattice(pairing: Pairing, side: int, effort: float, *, has_pvalue: bool) -> Doubles | None:
    """There are no results if the support cannot be found, or if each value has a distribution of its own."""
    rows = pairing.rows
    if not pairing.is_one_law:
        return None
    parts = {row: slice(row, row + 1) for row in range(len(rows.counts))} if pairing.is_paired else {}
    results = []
    for row, part in parts.items() or [(None, slice(0, len(rows.counts)))]:
        if (lattice := lattice_of(pairing.null, pairing.whole, row, effort)) is None:
            return None
        try:
            results.append(_Tests(lattice, side, effort, has_pvalue=has_pvalue).of_rows(rows[part]))
        except Exception as error:
            # An unknown object may fail in any way at points that are not its own.
            if not lattice.is_checked or isinstance(error, Warning | MemoryError):
                raise
            return None
    return np.concatenate(results)


def off_lattice(pairing: Pairing, side: int) -> Doubles:
    """The greater of D+ from F at each value and D- from F just below it, with a bound for a p-value."""
    null = pairing.null

    def test(part: slice) -> Doubles:
        rows = pairing.block(part)
        u, masses = pairing.cdf(part, rows), np.nan_to_num(pairing.evaluate(null.owner.pmf, part, rows)[0])
        warn_of_impossible(rows.values[Rows(masses, rows.counts).padded(1.0) == 0])
        # Where the left limits are F's values 1 lower, those have no rounding error.
        lower = pairing.evaluate(null.cdf, part, rows, -1)[0]
        left = np.where(abs(u - masses - lower) < _ufuncs.SNAP, lower, u - masses).clip(0, 1)
        plus = _ufuncs.one_sample(u, rows.counts, rows.values, rows.counts, GREATER)
        minus = _ufuncs.one_sample(left, rows.counts, rows.values, rows.counts, LESS)
        results = (np.where(plus[:, [STATISTIC]] > minus[:, [STATISTIC]], plus, minus), plus, minus)[side]
        set_bound(results, rows.counts, side)
        return results

    return in_blocks(test, pairing.rows)
