"""Checks that a null is what the test needs: one distribution function, known apart from any sample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _ufuncs
from .._types import Doubles

# The ECDF of m values inflates D·√n by √(1 + n/m). From this m/n on, that moves the level 0.05 by under a tenth.
HARMLESS_RATIO = 50
# The least rise of an ECDF between two values of the sample is looked for among so many of its steps.
_MOST_STEPS = 12
# A multiple of 1/m is a whole number of steps to within this, unless it was computed in a narrow type.
_STEP_NOISE = 1e-7
# A function is flat if it does not change over this fraction of the sample's range.
_SHORT_SHIFT = 1e-9
# So many values are enough to tell a step function.
_PROBED = 64
# The classes of SciPy's and statsmodels' empirical distribution functions.
_ECDF_CLASSES = ("EmpiricalDistributionFunction", "ECDF")

OWN_DISCRETE_PARAMETERS = (
    "each observation has a discrete distribution of its own, so the statistic collapses, and the p-value can be 1 "
    "however wrong they are. Test the randomised probability integral transform instead: "
    "kstest(dist.cdf(y) - numpy.random.default_rng(0).random(len(y)) * dist.pmf(y), 'uniform')"
)


def require_rising(x: Doubles, u: Doubles, counts: NDArray[np.intp] | None = None) -> None:
    """Has the library check F, which is u at the points x. With `counts`, each row has so many points."""
    if counts is None:
        x, u, counts = x[None], u[None], np.array([len(x)], np.intp)
    # The test checks F first, and its result is not needed.
    _ufuncs.sample(x, counts, u.clip(0, 1), lambda row, _: u[row], None, _ufuncs.TWO_SIDED, 0, 0)


def _denominator(u: Doubles, n: int) -> int | None:
    """The m of which every rising u is a multiple of 1/m, if there is one that matters for a sample of n values."""
    rises = u[1:] - u[:-1]
    least_rise = float(np.min(rises, where=rises > 0, initial=1))
    for steps in range(1, _MOST_STEPS + 1):
        if (m := steps / least_rise) > HARMLESS_RATIO * n:
            return None
        if abs(m - round(m)) < _STEP_NOISE * m and abs((each := u * round(m)) - each.round()).max() < _STEP_NOISE * m:
            return round(m)
    return None


def refuse_ecdf(cdf: Callable[[Doubles], Any], source: object, x: Doubles, u: Doubles) -> None:
    """An ECDF takes only multiples of 1/m, and is flat to the right of each value.

    A known discrete distribution may be so too, but it has a jump at each observation. x is the sample, and u is F
    there. `source` is the object that gave the function.
    """
    if (m := _denominator(u, len(x))) is None or not (inner := np.flatnonzero((u > 0) & (u < 1))).size:
        return
    inner = inner[:: len(inner) // _PROBED + 1]
    shift = np.maximum(_SHORT_SHIFT * np.ptp(x[np.isfinite(x)]), abs(np.spacing(x[inner])))

    def is_flat(direction: int) -> NDArray[np.bool_]:
        # The function gets an array of the sample's own length, which it may need.
        shifted = x.copy()
        shifted[inner] += direction * shift
        return np.asarray(np.asarray(cdf(shifted))[inner] == u[inner])

    if is_flat(1).all() and (type(source).__name__ in _ECDF_CLASSES or is_flat(-1).any()):
        raise ValueError(
            f"cdf rises in steps of 1/{m}, as the ECDF of another sample does, and the p-value would be too small: "
            "pass both samples to ks_2samp. If it is a known discrete distribution, pass "
            "scipy.stats.rv_discrete(values=...). To take it as it is, pass resolution=0."
        )
