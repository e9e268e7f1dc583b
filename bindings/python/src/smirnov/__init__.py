"""The one-sided Kolmogorov-Smirnov distribution, within 0.51 ulp for every n up to 2**53.

The functions are NumPy ufuncs of (n, argument). An n that is not a whole number from 1 to 2**53
gives NaN, as does an argument outside the domain. `ksone` needs SciPy; nothing else does.
"""

from typing import TYPE_CHECKING

from . import _ufuncs
from ._kstest import KstestResult, kstest
from ._ufuncs import (
    cdf,
    isf,
    isf_log,
    kolmogc,
    kolmogci,
    kolmogi,
    kolmogorov,
    kolmogp,
    logcdf,
    logpdf,
    logsf,
    pdf,
    ppf,
    sf,
    smirnov,
    smirnovc,
    smirnovci,
    smirnovi,
    smirnovp,
)

__version__ = _ufuncs.version
__all__ = [
    "KstestResult",
    "cdf",
    "isf",
    "isf_log",
    "kolmogc",
    "kolmogci",
    "kolmogi",
    "kolmogorov",
    "kolmogp",
    "kstest",
    "logcdf",
    "logpdf",
    "logsf",
    "pdf",
    "ppf",
    "sf",
    "smirnov",
    "smirnovc",
    "smirnovci",
    "smirnovi",
    "smirnovp",
]

# SciPy's spelling of the six that it keeps private.
_smirnovc, _smirnovp, _smirnovci = smirnovc, smirnovp, smirnovci
_kolmogc, _kolmogp, _kolmogci = kolmogc, kolmogp, kolmogci

if TYPE_CHECKING:
    from ._ksone import ksone as ksone
else:

    def __getattr__(name: str) -> object:
        """Imports SciPy, which is slow and optional, only when `ksone` is asked for."""
        if name != "ksone":
            raise AttributeError(f"module 'smirnov' has no attribute {name!r}")
        from ._ksone import ksone

        return ksone
