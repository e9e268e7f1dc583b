"""What one sample loses by being read as doubles, as long integers with a small spread do."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles

TOO_CLOSE = (
    "the values are too close together for doubles, which cannot tell the points of the sample or of the support "
    "apart. Subtract a number near them from the sample, and from any distribution"
)


def may_round(sample: object) -> bool:
    dtype = getattr(sample, "dtype", None)
    return not isinstance(dtype, np.dtype) or dtype.kind == "O" or (dtype.itemsize >= 8 and dtype != np.float64)


def is_blurred(values: Doubles, density: Doubles, most: float) -> NDArray[np.bool_]:
    """Whether over `most` of the probability lies between each value and the next double."""
    return np.asarray(np.spacing(abs(values)) * density > most)


def blurred_rows(as_given: Callable[[], NDArray[Any]], values: Doubles, most: float) -> list[int]:
    """The rows whose values were rounded and are blurred, taking them to be spread evenly over their range.

    `values` has the doubles nearest to those given, and NaN for those that are left out.
    """
    if not values.size:
        return []
    with np.errstate(all="ignore"):
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        is_narrow = is_blurred(np.maximum(-low, high), 1 / (high - low), most)
    if not is_narrow.any():
        return []
    given, rows = as_given(), []
    for row in np.flatnonzero(is_narrow).tolist():
        is_kept = ~np.isnan(values[row])
        # Python compares an integer with a float exactly.
        exact = given[row, is_kept].tolist()
        if exact != values[row, is_kept].tolist() and len(set(exact)) > 1:
            rows.append(row)
    return rows
