"""The test of a sample, or of its counts, against a discrete null. The library searches its support."""

import numpy as np

from .. import _ufuncs
from .._errors import WorkLimitError
from .._input.arguments import vector
from .._input.rows import Rows
from .._outcomes import Outcomes
from .._types import Doubles, Fields, Integers
from .._warnings import warn_of_impossible
from .discrete import Discrete, discrete_of
from .null import Pairing

_NO_COUNTS = np.empty(0, np.int64)


def of_counts(counts: Integers, masses: Doubles, side: int, effort: float, *, has_pvalue: bool = True) -> Outcomes:
    """The library's test of bins. The location is a bin's index."""
    return Outcomes.of(_ufuncs.counted(vector(counts, np.int64), vector(masses, np.float64), has_pvalue, side, effort))


def _tested(null: Discrete, x: Doubles, counts: Integers, side: int, effort: float, *, has_pvalue: bool) -> Fields:
    native = null.native
    if null.is_foreign and native.pmf and (is_off := x != np.floor(x)).any() and np.any(native.pmf(x[is_off]) > 0):
        raise LookupError("its support is not the whole numbers")
    try:
        fields = _ufuncs.test_counted(vector(x, np.float64), counts, native, side, has_pvalue, 0, effort)
    except WorkLimitError:
        cause = f"the distribution has only a pmf, and its sum up to {x.max():.0f} is past the limit on work"
        raise WorkLimitError(cause, "give the distribution a cdf") from None
    if int(fields[-1]) & (_ufuncs.WARNING_IMPOSSIBLE | _ufuncs.WARNING_LOST_TAIL):
        warn_of_impossible(np.sort(x[~null.are_possible(x)]))
    return fields


def of_counted(
    null: Discrete, values: Doubles, counts: Integers, side: int, effort: float, *, has_pvalue: bool = True
) -> Outcomes:
    """The test of one sample, given as its distinct values and how often each occurs."""
    with np.errstate(all="ignore"):
        return Outcomes.of(_tested(null, values, vector(counts, np.int64), side, effort, has_pvalue=has_pvalue))


def _of_rows(null: Discrete, rows: Rows, side: int, effort: float, *, has_pvalue: bool) -> Outcomes:
    null = null.remembering() if len(rows.counts) > 1 else null
    with np.errstate(all="ignore"):
        found = [_tested(null, sample, _NO_COUNTS, side, effort, has_pvalue=has_pvalue) for sample in rows.samples()]
    return Outcomes.of(found).at_rows(rows.counts > 0)


def of_pairing(pairing: Pairing, side: int, effort: float, *, has_pvalue: bool) -> Outcomes | None:
    """There are none if the support cannot be found."""
    rows, outcomes = pairing.rows, []
    parts = {row: slice(row, row + 1) for row in range(len(rows.counts))} if pairing.is_paired else {}
    for row, part in parts.items() or [(None, slice(0, len(rows.counts)))]:
        if (null := discrete_of(pairing.null, pairing.whole, row)) is None:
            return None
        try:
            outcomes.append(_of_rows(null, rows[part], side, effort, has_pvalue=has_pvalue))
        except Exception as error:
            # An unknown object may fail in any way at points that are not its own.
            if not null.is_foreign or isinstance(error, Warning | MemoryError):
                raise
            return None
    return Outcomes.joined(outcomes)
