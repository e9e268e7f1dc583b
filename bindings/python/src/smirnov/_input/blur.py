"""What one sample loses by being read as doubles, as long integers with a small spread do."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles
from .._warnings import warn


def may_round(sample: object) -> bool:
    dtype = getattr(sample, "dtype", None)
    return not isinstance(dtype, np.dtype) or dtype.kind == "O" or (dtype.itemsize >= 8 and dtype != np.float64)


def blurred_rows(as_given: Callable[[], NDArray[Any]], values: Doubles, most: float) -> list[int]:
    """The rows whose values were rounded, where the spacing of doubles is over `most` of their range. It warns of them.

    `values` has the doubles nearest to those given, and NaN for those that are left out.
    """
    if not values.size:
        return []
    with np.errstate(all="ignore"):
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        is_narrow = np.spacing(np.maximum(-low, high)) > most * (high - low)
    if not is_narrow.any():
        return []
    given, rows = as_given(), []
    for row in np.flatnonzero(is_narrow).tolist():
        is_kept = ~np.isnan(values[row])
        # Python compares an integer with a float exactly.
        exact = given[row, is_kept].tolist()
        if exact != values[row, is_kept].tolist() and len(set(exact)) > 1:
            rows.append(row)
    if rows:
        warn(
            "The sample's values are too close together for doubles, so the result is that for rounded values. "
            "Subtract a number near them from the sample, and from the distribution's location."
        )
    return rows
