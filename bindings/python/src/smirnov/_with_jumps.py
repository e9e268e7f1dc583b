"""The test of one sample against a null that is discrete or mixed."""

from functools import lru_cache

import numpy as np

from . import _ufuncs
from ._arguments import GREATER, LESS, TWO_SIDED, vector
from ._discrete import lattice_of
from ._interrupt import interruptible
from ._lattice import Lattice, warn_of_impossible
from ._mixed import Declared
from ._null import Pairing, noise_of
from ._result import EXACT, LOG_PVALUE, PVALUE, STATISTIC
from ._rows import Rows, in_blocks
from ._types import Doubles, Fields

_FROM_THE_LAW = [PVALUE, LOG_PVALUE, EXACT]


def _bounded(rows: Rows, left: Doubles, u: Doubles, side: int) -> Doubles:
    """D+ is reached at a jump of F and D- just below one. The continuous law's p-value is an upper bound."""
    plus = _ufuncs.one_sample(u, rows.counts, rows.values, rows.counts, GREATER)
    minus = _ufuncs.one_sample(left, rows.counts, rows.values, rows.counts, LESS)
    results = (np.where(plus[:, [STATISTIC]] > minus[:, [STATISTIC]], plus, minus), plus, minus)[side]
    if side == TWO_SIDED:
        results[:, PVALUE] = _ufuncs.two_sided_sf(rows.counts, results[:, STATISTIC])
        results[:, LOG_PVALUE] = _ufuncs.two_sided_logsf(rows.counts, results[:, STATISTIC])
    results[:, EXACT] = 0
    return results


def _off_lattice(pairing: Pairing, part: slice, side: int) -> Doubles:
    """Where the left limits are F's values 1 lower, those have no rounding error."""
    null, rows = pairing.null, pairing.block(part)
    u, masses = pairing.cdf(part, rows), np.nan_to_num(pairing.evaluate(null.owner.pmf, part, rows)[0])
    warn_of_impossible(rows.values[Rows(masses, rows.counts).padded(1.0) == 0])
    lower = pairing.evaluate(null.cdf, part, rows, -1)[0]
    return _bounded(rows, np.where(abs(u - masses - lower) < 1e-13, lower, u - masses).clip(0, 1), u, side)


def against_discrete(pairing: Pairing, side: int, *, is_bound: bool) -> Doubles:
    """With `is_bound` the caller wants only the statistic."""
    null = pairing.null

    @lru_cache(maxsize=1)
    def lattice_for(row: int | None) -> Lattice | None:
        return lattice_of(null, pairing.whole, row) if pairing.is_one_law else None

    # Samples of one size share few statistics.
    @lru_cache(maxsize=4096)
    def law(lattice: Lattice, n: int, d: float) -> Fields:
        below, above, is_exact = lattice.jumps(n, d, side)
        fields = interruptible(n, _ufuncs.pvalue_with_jumps, n, d, below, above, side)
        return fields[PVALUE], fields[LOG_PVALUE], fields[EXACT] * is_exact

    def test(part: slice, lattice: Lattice | None) -> Doubles:
        if lattice is None:
            return _off_lattice(pairing, part, side)
        rows = pairing.rows[part]
        is_value = np.arange(rows.values.shape[1]) < rows.counts[:, None]
        limits = np.zeros((2, *is_value.shape))
        limits[:, is_value] = lattice.limits(rows.values[is_value])
        u, left = (null.checked(rows, each, noise_of(each), is_one_law=True) for each in limits[::-1])
        results = _bounded(rows, left, u, side)
        for result, n in zip(results, rows.counts.tolist(), strict=True):
            if n and not is_bound:
                result[_FROM_THE_LAW] = law(lattice, n, float(result[STATISTIC]))
        return results

    if pairing.is_paired and pairing.is_one_law and len(pairing.rows.counts):
        return np.concatenate([test(slice(row, row + 1), lattice_for(row)) for row in range(len(pairing.rows.counts))])
    return in_blocks(lambda part: test(part, lattice_for(None)), pairing.rows)


def against_declared(pairing: Pairing, declared: Declared, side: int) -> Doubles:
    jumps = vector(declared.below, np.float64), vector(declared.above, np.float64), side

    def test(part: slice) -> Doubles:
        rows = pairing.block(part)
        left, u = declared.limits(rows, pairing.cdf(part, rows))
        results = _bounded(rows, left, u, side)
        # Where F is flat after a jump, the library would take a value there for one at the jump.
        is_ambiguous = (left == u) & np.isin(u, declared.above)
        for row, n in enumerate(rows.counts.tolist()):
            if n == 0:
                continue
            if is_ambiguous[row, :n].any():
                fields = interruptible(n, _ufuncs.pvalue_with_jumps, n, results[row, STATISTIC], *jumps)
            else:
                fields = interruptible(n, _ufuncs.with_jumps, vector(u[row, :n], np.float64), *jumps)
            results[row, _FROM_THE_LAW] = np.take(fields, _FROM_THE_LAW)
        return results

    return in_blocks(test, pairing.rows)
