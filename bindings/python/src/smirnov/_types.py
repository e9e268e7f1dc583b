"""Types for annotations."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Function: TypeAlias = Callable[[Doubles], Any]
Fields: TypeAlias = tuple[float, ...]  # of one result of a native function
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Values: TypeAlias = np.float64 | Doubles
Sample: TypeAlias = ArrayLike | Sequence[object]
Counts: TypeAlias = ArrayLike | Mapping[Any, Any]
Fitted: TypeAlias = Literal["auto", False]
Jumps: TypeAlias = Mapping[Any, Any] | None
Arguments: TypeAlias = tuple[Any, ...] | list[Any] | Sequence[float] | NDArray[Any]
Shape: TypeAlias = tuple[int, ...]
Axes: TypeAlias = int | tuple[int, ...]
Axis: TypeAlias = Axes | None
Alternative: TypeAlias = Literal["two-sided", "greater", "less"]
Method: TypeAlias = Literal["auto", "exact", "approx", "asymp"]
NanPolicy: TypeAlias = Literal["raise", "omit", "propagate"]
Progress: TypeAlias = bool | Callable[[int, int], object] | None
Resolution: TypeAlias = Number | Literal["auto"] | None
Seed: TypeAlias = "int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | np.random.RandomState | None"
Ties: TypeAlias = Literal["auto", "ignore", "condition"]


class Options(TypedDict, total=False):
    """The keywords that the tests of samples share."""

    nan_policy: NanPolicy
    keepdims: bool
    mode: Method | None
    effort: float


class NativeNull(NamedTuple):
    """A distribution as the library takes it. smirnov.h describes the fields, as those of `smirnov_null`."""

    cdf: Function | None = None
    sf: Function | None = None
    pmf: Function | None = None
    quantile: Function | None = None
    is_discrete: bool = False
    has_accurate_tails: bool = False
    least: float = -np.inf
    greatest: float = np.inf
    shift: float = 0
    values: Doubles = np.empty(0)
    probabilities: Doubles = np.empty(0)
