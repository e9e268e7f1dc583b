"""Two samples that hold the same values in types of different precision.

0.1 as a float32, as a double and as a Decimal are three numbers, so values that should tie do not, and D grows. The
rule: round both samples to the narrower type, and take that test if its D is noticeably smaller, or is 0.
"""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import Doubles, Integers
from .arguments import epsilon_of

# A change of D·√(mn/(m + n)) by this much moves a p-value near 0.05 by about a quarter.
_NOTICEABLE = 0.05


def stored_type(values: NDArray[Any]) -> Any:
    """The type of an array, or of most of its objects if those are floating-point numbers."""
    if values.dtype.kind != "O" or not values.size:
        return values.dtype
    ((kind, _),) = Counter(map(type, values.flat)).most_common(1)
    return np.dtype(kind) if issubclass(kind, float | np.floating) else values.dtype


def narrower_type(types: list[Any]) -> Any:
    """The narrowest floating-point type among these. There is none if all have one precision."""
    return max(types, key=epsilon_of) if len(set(map(epsilon_of, types))) > 1 else None


def rounded_to(narrow: Any, values: NDArray[Any]) -> Doubles:
    with np.errstate(over="ignore", under="ignore"):
        return values.astype(np.float64).astype(narrow).astype(np.float64)


def is_explained(exact: Doubles, rounded: Doubles, m: Any, n: Any) -> NDArray[np.bool_]:
    """Whether rounding explains D, in each test of m and n values. It may always move one value by coincidence."""
    noticeable = np.maximum(_NOTICEABLE * np.sqrt(1 / m + 1 / n), 1 / m + 1 / n)
    return np.asarray((exact - rounded > noticeable) | ((rounded == 0) & (exact > 0) & (np.minimum(m, n) > 1)))


def explains_bins(same_as: Integers, arrays: list[NDArray[Any]]) -> bool:
    """`is_explained` for two aligned histograms with their bins last. One may be a null."""
    sums = [array.cumsum(axis=-1, dtype=np.float64) for array in arrays]
    gaps = abs(sums[0] / sums[0][..., -1:] - sums[1] / sums[1][..., -1:])
    is_kept = np.append(same_as[1:] != same_as[:-1], True)
    m, n = (np.inf if array.dtype.kind == "f" else each[..., -1] for array, each in zip(arrays, sums, strict=True))
    return bool(is_explained(gaps.max(axis=-1), gaps[..., is_kept].max(axis=-1), m, n).any())
