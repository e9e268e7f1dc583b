"""The Kolmogorov-Smirnov distributions, within 0.51 ulp, and their tests, in place of SciPy's.

The functions of (n, argument) are NumPy ufuncs, and n comes first. `sf`, `isf` and their kin are
one-sided, and those whose names start with `two_sided_` are two-sided. An n that is not a whole
number from 1 to 2**53 gives NaN, as does an argument outside the domain. SciPy is needed by `ksone`,
`kstwo`, `ks_fit`, `patch_scipy`, the names of distributions, and `lilliefors` with a stated resolution.
"""

# Calls go one way, down the table of modules in docs/how-it-works/development.md.

import os
import sys
from typing import TYPE_CHECKING

from . import _scipy, _ufuncs
from ._crossing import CrossingResult
from ._errors import WorkLimitError
from ._patch import patch_scipy
from ._result import FitResult, KstestResult
from ._stats.crossing import crossing
from ._stats.from_statistic import ks_1samp_from_stats, ks_2samp_from_stats, one_sample_isf, two_sample_isf
from ._stats.histograms import ks_1hist, ks_2hist
from ._stats.kstest import kstest
from ._stats.one_sample import ks_1samp
from ._stats.two_samples import ks_2samp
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
    two_sided_cdf,
    two_sided_isf,
    two_sided_isf_log,
    two_sided_logcdf,
    two_sided_logpdf,
    two_sided_logsf,
    two_sided_pdf,
    two_sided_ppf,
    two_sided_sf,
)
from ._warnings import SmirnovWarning

__version__ = _ufuncs.version
__all__ = [
    "Band",
    "CrossingResult",
    "FitResult",
    "KstestResult",
    "SmirnovWarning",
    "WorkLimitError",
    "cdf",
    "crossing",
    "distance_interval",
    "ecdf_band",
    "equal_levels_test",
    "isf",
    "isf_log",
    "kolmogc",
    "kolmogci",
    "kolmogi",
    "kolmogorov",
    "kolmogp",
    "ks_1hist",
    "ks_1samp",
    "ks_1samp_from_stats",
    "ks_2hist",
    "ks_2samp",
    "ks_2samp_from_stats",
    "ks_2samp_power",
    "ks_2samp_sample_size",
    "ks_fit",
    "ks_frames",
    "ks_power",
    "ks_sample_size",
    "kstest",
    "lilliefors",
    "logcdf",
    "logpdf",
    "logsf",
    "null_band",
    "one_sample_isf",
    "patch_scipy",
    "pdf",
    "plot",
    "ppf",
    "sf",
    "smirnov",
    "smirnovc",
    "smirnovci",
    "smirnovi",
    "smirnovp",
    "two_sample_isf",
    "two_sided_cdf",
    "two_sided_isf",
    "two_sided_isf_log",
    "two_sided_logcdf",
    "two_sided_logpdf",
    "two_sided_logsf",
    "two_sided_pdf",
    "two_sided_ppf",
    "two_sided_sf",
]

# SciPy's spelling of the six that it keeps private.
_smirnovc, _smirnovp, _smirnovci = smirnovc, smirnovp, smirnovci
_kolmogc, _kolmogp, _kolmogci = kolmogc, kolmogp, kolmogci

# A recursion in the main thread looks for Ctrl-C. In a child, the thread that forked is the main one.
_ufuncs.find_main_thread()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_ufuncs.find_main_thread)

_DISTRIBUTIONS = ("ksone", "kstwo")


def _module_of(name: str) -> object:
    """Imports the module that defines a name. Each has a statement, so that tools which freeze a program find it."""
    module: object
    if name in ("ks_fit", "lilliefors"):
        from ._stats import fitted as module
    elif name in ("Band", "ecdf_band", "null_band"):
        from ._decisions import bands as module
    elif name == "distance_interval":
        from ._decisions import distance as module
    elif name == "equal_levels_test":
        from ._decisions import equal_levels as module
    elif name == "ks_frames":
        from ._decisions import frames as module
    elif name == "plot":
        from ._plots import plot as module
    else:
        from ._decisions import power as module
    return module


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_DISTRIBUTIONS})


if TYPE_CHECKING:
    from ._band import Band
    from ._decisions.bands import ecdf_band, null_band
    from ._decisions.distance import distance_interval
    from ._decisions.equal_levels import equal_levels_test
    from ._decisions.frames import ks_frames
    from ._decisions.power import ks_2samp_power, ks_2samp_sample_size, ks_power, ks_sample_size
    from ._distributions.types import Distribution
    from ._plots.plot import plot
    from ._stats.fitted import ks_fit, lilliefors

    ksone: Distribution
    kstwo: Distribution
else:

    def __getattr__(name: str) -> object:
        """Imports the fits, the bands and SciPy only when one of them is asked for."""
        if name in __all__:
            return globals().setdefault(name, getattr(_module_of(name), name))
        if name not in _DISTRIBUTIONS:
            raise AttributeError(f"module 'smirnov' has no attribute {name!r}")
        try:
            _scipy.require_stats(f"smirnov.{name}")
        except ImportError as error:
            # `hasattr` needs an AttributeError, but `from smirnov import` would drop its message.
            if sys._getframe(1).f_code.co_name == "_handle_fromlist":
                raise
            raise AttributeError(str(error)) from error
        from ._ksone import ksone
        from ._kstwo import kstwo

        return ksone if name == "ksone" else kstwo
