"""The numbers of a histogram: counts, or the probabilities of a null. `bins` reads what the bins stand for."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles, Integers
from .arguments import FIRST_AXIS, MAX_N, is_null, noise_of, real_array, vector, whole_array
from .bins import aligned, bins_of
from .rows import axes_of

# A float32 has the digits to tell fractions apart up to about this denominator.
_MOST_DENOMINATOR = 1000
_NOT_WEIGHTS = ": the p-value depends on how many observations there are, which weights and densities do not tell"


def counts_of(values: Any, name: str, axis: int) -> Integers:
    """With the bins last. Each total is from 1 to 2**53."""
    counts = _bins_last(whole_array(values, name, _NOT_WEIGHTS), axis)
    if (counts < 0).any():
        raise ValueError(f"{name} has a negative count, {counts.min()}")
    # The sum in doubles shows that the exact one cannot overflow.
    if (counts.sum(axis=-1, dtype=np.float64) > 2 * MAX_N).any() or (counts.sum(axis=-1) > MAX_N).any():
        raise ValueError(f"the total of {name} is past 2**53")
    if not counts.any(axis=-1).all():
        raise ValueError(f"the total of {name} is 0")
    return counts


def _as_fractions(row: NDArray[Any]) -> Doubles:
    """Narrow floats stand for simple fractions that round to them and add up to 1. So equal distances stay equal."""
    distinct, back, times = np.unique(row, return_inverse=True, return_counts=True)
    if len(distinct) <= _MOST_DENOMINATOR:
        fractions = [Fraction(each).limit_denominator(_MOST_DENOMINATOR) for each in distinct.tolist()]
        doubles = np.array(fractions, dtype=np.float64)
        if (doubles.astype(row.dtype) == distinct).all() and np.dot(times.astype(object), np.array(fractions)) == 1:
            return doubles[back]
    return row.astype(np.float64)


def probabilities_of(values: Any, axis: int) -> Doubles:
    """With the bins last. Each total is 1, but for rounding."""
    if is_null(values):
        raise ValueError(
            "probabilities must be numbers: pass the pmf at each value, or the rise of the cdf over each bin. "
            "A discrete distribution is used only for counts that are labelled with their values"
        )
    given = _bins_last(real_array(values, "probabilities"), axis)
    if not (given >= 0).all():
        raise ValueError("probabilities cannot be negative or NaN")
    totals = np.asarray(given.sum(axis=-1, dtype=np.float64))
    if (wrong := totals[abs(totals - 1) > noise_of(given)]).size:
        raise ValueError(f"the probabilities sum to {wrong[0]}, not 1: the bins must hold every possible value")
    is_narrow = given.dtype.kind == "f" and given.itemsize < 8 and given.size
    return np.apply_along_axis(_as_fractions, -1, given) if is_narrow else given.astype(np.float64)


def probabilities_in_order(given: Any) -> Doubles:
    """The probabilities of one null. If they have labels, they are put in the order of those."""
    bins = bins_of(given, "probabilities", FIRST_AXIS)
    masses = probabilities_of(bins.numbers, 0)
    if masses.ndim != 1:
        raise ValueError("probabilities must be a vector")
    return vector(aligned({"probabilities": bins, "the same": bins}, [masses, masses], 0)[0][0], np.float64)


def _bins_last(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A vector is used for every test, whatever the axis."""
    return np.atleast_1d(array) if array.ndim <= 1 else np.moveaxis(array, axes_of(axis, array.ndim)[0], -1)
