"""The distribution as a SciPy object."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _ufuncs

try:
    from scipy import integrate, special, stats
except ImportError as error:
    raise ImportError("smirnov.ksone needs SciPy: pip install scipy") from error

Doubles = NDArray[np.float64]


def _method(ufunc: np.ufunc) -> Callable[[Any, Doubles, Doubles], Any]:
    return lambda self, x, n: ufunc(n, x)


def _integral(integrand: Callable[[float], float], n: float) -> float:
    """Over where the mass is, split at the first knots. SciPy's generic rules miss it at large n."""
    end = _ufuncs.isf_log(n, -200.0)
    knots = [j / n for j in range(1, 13) if j / n < end]
    return float(integrate.quad(integrand, 0, end, points=knots or None, epsabs=0, epsrel=1e-11, limit=200)[0])


class ksone_gen(type(stats.ksone)):  # type: ignore[misc]  # SciPy does not export the class
    """The distribution of the one-sided Kolmogorov-Smirnov statistic for a sample of n values.

    It stands in for `scipy.stats.ksone`, for any whole n from 1 to 2**53.

    %(before_notes)s
    """

    _sf, _cdf, _pdf = map(_method, (_ufuncs.sf, _ufuncs.cdf, _ufuncs.pdf))
    _logsf, _logcdf, _logpdf = map(_method, (_ufuncs.logsf, _ufuncs.logcdf, _ufuncs.logpdf))
    _isf, _ppf = map(_method, (_ufuncs.isf, _ufuncs.ppf))

    def _argcheck(self, n: Doubles) -> Any:
        return (n >= 1) & (n <= np.int64(2**53)) & (n == np.floor(n))

    def _munp(self, order: int, n: Doubles) -> Any:
        def moment(k: int, size: float) -> float:
            return _integral(lambda x: x**k * _ufuncs.pdf(size, x), size)

        return np.vectorize(moment, otypes=[float])(order, n)

    def _entropy(self, n: float) -> float:
        return _integral(lambda x: special.entr(_ufuncs.pdf(n, x)), n)


ksone = ksone_gen(a=0.0, b=1.0, name="ksone")
