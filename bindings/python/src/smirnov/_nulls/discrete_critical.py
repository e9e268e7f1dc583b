"""The critical value of D under a discrete null.

Each end of a jump gives values |i/n - F| that D can take, and the library bisects among those of the ends that it is
given. Any end in the bulk of the distribution may give the critical value. A short support is therefore listed. For a
long one the critical value is first bracketed by p-values, which need only the 2n binding ends each, and then only the
ends with a value in that bracket are listed. Around all that is the loop of `thin_tails`, as for a sample.
"""

from dataclasses import replace

import numpy as np

from .. import _ufuncs
from .._errors import WorkLimitError
from .._input.arguments import vector
from .._result import Reason
from .continuous import continuous_critical_value
from .discrete import Discrete
from .discrete_statistic import searched_pvalue
from .search import Binding, Bulk, Ends
from .thin_tails import MOST_PASSES, is_in_doubt, with_better_tails

# An end is in the bulk if both of its tails expect at least this many values.
_BULK_COUNT = 1 / 16
# Up to this many ends are listed for each value of the sample. Beyond that, listing them costs more than a p-value.
_ENDS_PER_VALUE = 16
# So many ends are listed for any sample, which takes a few milliseconds.
_FEW_ENDS = 2**13
# After so many halvings the bracket is as narrow as doubles allow.
_MOST_HALVINGS = 53


def _deciding_ends(null: Discrete, bulk: Bulk, p: float) -> Ends | None:
    """Some ends, among them all those of the bulk that may give the critical value. It is None if the search fails."""
    n, side, most = bulk.n, bulk.side, max(_ENDS_PER_VALUE * bulk.n, _FEW_ENDS)
    ends = null.search(Binding(n, (), side, bulk.tail))
    if ends is None or bulk.in_gaps(ends).sum() <= most:
        return ends and null.search(bulk, ends)
    # A discrete D is at most the continuous one, so the p-value there is at most p.
    bulk = replace(bulk, high=float(continuous_critical_value(n, p, side)))
    # It falls short of the continuous one by at most one jump, so the first probe is likely to be too low.
    ends = null.search(Binding(n, (bulk.high,), side, bulk.tail), ends) or ends
    d = max(bulk.high - 2 * ends.masses()[1:].max(where=~ends.are_open, initial=0), bulk.high / 2)
    for _ in range(_MOST_HALVINGS):
        if ends is None or bulk.in_gaps(ends).sum() <= most:
            break
        if (found := searched_pvalue(null, n, d, 0, side)) is None or found[0].why_not_exact():
            break
        outcome, ends = found
        used = float(outcome.statistic[0])
        bulk = replace(bulk, high=used) if outcome.pvalue[0] <= p else replace(bulk, low=used)
        d = (bulk.low + bulk.high) / 2
    return ends and null.search(bulk, ends)


def _searched_critical_value(null: Discrete, n: int, p: float, side: int) -> tuple[float, Ends]:
    """The critical value, and the ends that it came from.

    Once the ends that bind at the value found are known, its p-value is right, and so is that of the value before it.
    """
    bulk = Bulk(n, side, _BULK_COUNT / n)
    # For a tiny p, the critical sample has all n values in one thin tail T, and T^n is near p. The statistic 1 - T
    # cannot tell the search where that is, so it is told of a tail just beyond.
    named_tail = (p / 4) ** (1 / n) if p < 4 * bulk.tail**n else 0
    ends = _deciding_ends(null, bulk, p)
    while ends is not None:
        d = _ufuncs.discrete_isf(n, p, vector(ends.masses(), np.float64), side, null.effort)
        more = null.search(Binding(n, (min(d, 1),), side, named_tail), ends)
        if more is ends:
            return d, ends
        ends = more
    raise WorkLimitError("listing the support is past the limit on work, or its points are past 2**53")


def critical_value(null: Discrete, n: int, p: float, side: int) -> float:
    """The least statistic of n values whose p-value is at most p, or infinity if there is none."""
    if p == 0:
        return np.inf
    for _ in range(MOST_PASSES):
        d, ends = _searched_critical_value(null, n, p, side)
        if (better := with_better_tails(null, ends, n, min(d, 1), np.log(p), side)) is None:
            break
        null = better
    if is_in_doubt(null, ends, n, min(d, 1), np.log(p), side):
        cause = f"The p-value is not exact, because {Reason.LOST_TAIL.value}."
        raise ValueError(f"The critical value cannot be found. {cause}")
    return d
