"""The one-sided test of a sample."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ufuncs

# A distribution function's own rounding may make it fall by this much.
_NOISE = 1e-9


@dataclass(frozen=True)
class KstestResult:
    """The fields of SciPy's result. Like that, it unpacks as (statistic, pvalue)."""

    statistic: float
    pvalue: float
    statistic_location: float
    statistic_sign: int

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int) -> float:
        return (self.statistic, self.pvalue)[index]


def _real_array(values: ArrayLike, name: str) -> NDArray[np.float64]:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of real numbers: {error}") from error


def _distribution_function(cdf: object) -> Callable[..., ArrayLike]:
    if isinstance(cdf, str):
        from scipy import stats

        name, cdf = cdf, getattr(stats, cdf, None)
        if not isinstance(cdf, stats.rv_continuous):
            raise ValueError(f"scipy.stats has no continuous distribution named {name!r}")
    function: object = getattr(cdf, "cdf", cdf)
    if not callable(function):
        raise ValueError(f"cdf must be a function, a distribution or the name of one, not {type(cdf).__name__}")
    return function


def kstest(
    sample: ArrayLike, cdf: object, alternative: Literal["greater", "less"], *, args: Sequence[object] = ()
) -> KstestResult:
    """Tests whether a sample comes from a continuous distribution, in linear time.

    `cdf` is a function of an array, an object with such a `cdf` method, or the name of a SciPy
    distribution. `args` are passed on to it. As in SciPy, "greater" tests D+, by which the sample's
    distribution function rises above `cdf`, and "less" tests D-. Bad data raises a ValueError.
    """
    if alternative not in ("greater", "less"):
        raise ValueError(f"the test is one-sided: alternative must be 'greater' or 'less', not {alternative!r}")
    function, values = _distribution_function(cdf), _real_array(sample, "the sample")
    if values.ndim != 1:
        raise ValueError(f"the sample must be one-dimensional, but its shape is {values.shape}")
    if values.size == 0:
        raise ValueError("the sample is empty")
    least, greatest = values.argmin(), values.argmax()
    if np.isnan(values[least]):
        raise ValueError(f"the sample has a NaN at index {least}")

    u = _real_array(function(values.copy(), *args), "the result of cdf")
    if u.shape != values.shape:
        raise ValueError(f"cdf returned shape {u.shape} for a sample of shape {values.shape}")
    sides = _ufuncs.test(u)
    if sides is None:
        bad = ((u >= 0) & (u <= 1)).argmin()
        result = "NaN" if np.isnan(u[bad]) else u[bad]
        raise ValueError(f"cdf returned {result} for {values[bad]} at index {bad}, which is outside [0, 1]")
    if u[least] > u[greatest] + _NOISE:
        raise ValueError("cdf decreases from the sample's least value to its greatest")
    statistic, pvalue, index = sides[alternative == "less"]
    return KstestResult(statistic, pvalue, float(values[index]), -1 if alternative == "less" else 1)
