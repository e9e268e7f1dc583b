from collections.abc import Callable
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._types import Doubles, Fields, Integers, NativeNull, Number

class _Limit(np.ufunc):  # type: ignore[misc]
    @overload
    def __call__(self, x: Number, /, out: None = None, **options: Any) -> np.float64: ...
    @overload
    def __call__(self, x: ArrayLike, /, out: Doubles | tuple[Doubles] | None = None, **options: Any) -> Doubles: ...

class _Finite(np.ufunc):  # type: ignore[misc]
    @overload
    def __call__(self, n: Number, x: Number, /, out: None = None, **options: Any) -> np.float64: ...
    @overload
    def __call__(
        self, n: ArrayLike, x: ArrayLike, /, out: Doubles | tuple[Doubles] | None = None, **options: Any
    ) -> Doubles: ...

version: str
SNAP: float
INFER_RESOLUTION: float
SPARE_CELLS: int
TWO_SIDED: int
GREATER: int
LESS: int
IGNORE_TIES: int
CONDITION_ON_TIES: int
AUTO_TIES: int
NORMAL: int
LOGNORMAL: int
EXPONENTIAL: int
GUMBEL: int
WEIBULL: int
LOGISTIC: int
WARNING_ROUNDED_STATISTIC: int
WARNING_IGNORED_TIES: int
WARNING_APPROXIMATION: int
WARNING_LOST_TAIL: int
WARNING_TIES: int
WARNING_TRUNCATED: int
WARNING_IMPOSSIBLE: int
READ_ROUNDED: int
READ_DISCRETE: int
READ_GIVEN_TIES: int
NOT_EXACT: int
SCORE_NODES: int
FIRST_LOG_ODDS: float
LAST_LOG_ODDS: float

sf: _Finite
cdf: _Finite
pdf: _Finite
logsf: _Finite
logcdf: _Finite
logpdf: _Finite
isf: _Finite
ppf: _Finite
isf_log: _Finite
two_sided_sf: _Finite
two_sided_cdf: _Finite
two_sided_pdf: _Finite
two_sided_logsf: _Finite
two_sided_logcdf: _Finite
two_sided_logpdf: _Finite
two_sided_isf: _Finite
two_sided_ppf: _Finite
two_sided_isf_log: _Finite
smirnov: _Finite
smirnovc: _Finite
smirnovp: _Finite
smirnovi: _Finite
smirnovci: _Finite
kolmogorov: _Limit
kolmogc: _Limit
kolmogp: _Limit
kolmogi: _Limit
kolmogci: _Limit

_Lengths: TypeAlias = NDArray[np.intp]
_Columns: TypeAlias = tuple[NDArray[Any], ...]
_Tails: TypeAlias = Callable[[int, Doubles | None], Any]

def sample(
    x: Doubles,
    n: _Lengths,
    u: Doubles | None,
    cdf: _Tails,
    sf: _Tails | None,
    side: int,
    resolution: float,
    effort: float,
    /,
) -> _Columns: ...
def one_sample(u: Doubles, x: Doubles, n: _Lengths, side: int, /) -> _Columns: ...
def fitted(x: Doubles, n: _Lengths, family: int, resolution: float, /) -> _Columns: ...
def infer_cells(x: Doubles, is_fitted: bool, /) -> bytes: ...
def cell_correction(n: int, masses: Doubles, /) -> float: ...
def merge_noise(x: Doubles, /) -> None: ...
def two_samples(
    a: Doubles, m: _Lengths, b: Doubles, n: _Lengths, side: int, ties: int, effort: float, /
) -> _Columns: ...
def crossing(n: int, t: Doubles, least: Integers, most: Integers, effort: float, /) -> tuple[float, float, float]: ...
def with_jumps(u: Doubles, y: Doubles, below: Doubles, above: Doubles, side: int, effort: float, /) -> Fields: ...
def pvalue_with_jumps(n: int, d: float, below: Doubles, above: Doubles, side: int, effort: float, /) -> Fields: ...
def counted(counts: Integers, masses: Doubles, has_pvalue: bool, side: int, effort: float, /) -> Fields: ...
def two_histograms(a: Integers, b: Integers, side: int, ties: int, effort: float, /) -> Fields: ...
def pvalue_two_samples(m: int, n: int, d: float, rounding: float, side: int, effort: float, /) -> Fields: ...
def two_sample_isf(m: int, n: int, p: float, side: int, effort: float, /) -> float: ...
def pvalue_fitted(n: int, d: float, family: int, /) -> Fields: ...
def pvalue_from_scores(n: int, d: float, scores: Doubles, /) -> Fields: ...
def find_main_thread() -> None: ...
def set_loops(theirs: np.ufunc, ours: np.ufunc, is_on: bool, /) -> bool: ...
def test_counted(
    values: Doubles,
    counts: Integers,
    null: NativeNull,
    side: int,
    has_pvalue: bool,
    resolution: float,
    effort: float,
    /,
) -> Fields: ...
def test_equal_levels(values: Doubles, null: NativeNull, side: int, resolution: float, /) -> Fields: ...
def pvalue(n: int, d: float, rounding: float, null: NativeNull, side: int, effort: float, /) -> Fields: ...
def critical_value(n: int, alpha: float, null: NativeNull, side: int, effort: float, /) -> float: ...
def ecdf_band(values: Doubles, alpha: float, method: int, side: int, /) -> tuple[Doubles, float]: ...
def null_band(n: int, null: NativeNull, alpha: float, method: int, side: int, /) -> tuple[Doubles, float]: ...
def power(n: int, null: NativeNull, truth: NativeNull, alpha: float, side: int, /) -> float: ...
def sample_size(null: NativeNull, truth: NativeNull, power: float, alpha: float, side: int, /) -> int: ...
def two_sample_power(
    m: int, n: int, first: NativeNull, second: NativeNull, alpha: float, side: int, draws: int, seed: int, /
) -> float: ...
def two_sample_sizes(
    first: NativeNull, second: NativeNull, power: float, alpha: float, ratio: float, side: int, seed: int, /
) -> tuple[int, int]: ...
def two_sample_critical_value(a: Doubles, b: Doubles, alpha: float, side: int, /) -> float: ...
def distance_interval(d: float, n: int, m: int, alpha: float, /) -> tuple[float, float]: ...
