"""Formulas that stand in for SciPy's own, where those are missing, lose their digits, or are too slow for a simulation.

Each takes standardised values and the shapes, which broadcast. One that returns None leaves the work to SciPy.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ._types import Doubles

# From this shape on, one term of Stirling's series gives the gamma density all its digits.
_VAST_SHAPE = 1e4
# From this count on, a difference of log-gamma functions has under nine digits after the point.
_VAST_COUNT = 1e5
# A mass under this may have lost digits to underflow.
_LEAST_MASS = 1e-290
# Φ(z) - 2·T(z, a) has an absolute error near 1e-16, so a smaller result than this has under five digits.
_LEAST_SKEW_TAIL = 1e-11


def zipf_tail(a: Any, k: Doubles) -> Doubles:
    """P(X > k) = ζ(a, k + 1)/ζ(a), which is too long to sum. SciPy has no formula for it."""
    from scipy.special import zeta

    return np.asarray(zeta(a, k + 1) / zeta(a, 1))


def _vast_gamma_logpdf(z: Doubles, a: Any) -> Doubles | None:
    """-ln(2πa)/2 - 1/12a + (a - 1)·ln(1 + r) - a·r, with r = z/a - 1. The terms of the usual formula cancel."""
    if not np.min(a) > _VAST_SHAPE:
        return None
    r = (z - a) / a
    return np.asarray((a - 1) * np.log1p(r) - a * r - np.log(2 * np.pi * a) / 2 - 1 / (12 * a))


def _vast_poisson_logpmf(k: Doubles, mu: Any) -> Doubles | None:
    """-ln(2πk)/2 - 1/12k - k·ln(1 + r) + mu·r, with r = k/mu - 1 (Loader, 2000). The usual formula's terms cancel."""
    if not np.min(k) > _VAST_SHAPE:
        return None
    return np.asarray((k - mu) - k * np.log1p((k - mu) / mu) - np.log(2 * np.pi * k) / 2 - 1 / (12 * k))


def _through_pmf(name: str, k: Doubles, *shapes: Any) -> Doubles | None:
    """The logarithm of a mass that SciPy finds to full accuracy. Its own logarithm cancels for large counts."""
    from scipy import stats

    if not max(np.max(k), np.max(shapes[0]) * (name == "binom")) > _VAST_COUNT:
        return None
    family = getattr(stats, name)
    masses = family.pmf(k, *shapes)
    return np.asarray(np.where(masses > _LEAST_MASS, np.log(masses), family.logpmf(k, *shapes)))


def _t_logpdf(z: Doubles, df: Any) -> Doubles | None:
    """ln(Γ((k + 1)/2)/Γ(k/2)) - ln(πk)/2 - (k + 1)/2·ln(1 + z²/k). SciPy computes the constant for each value."""
    from scipy.special import poch

    if not np.isfinite(df).all():
        return None
    return np.asarray(np.log(poch(df / 2, 0.5) / np.sqrt(np.pi * df)) - (df + 1) / 2 * np.log1p(z * z / df))


def _pearson3_logpdf(z: Doubles, skew: Any) -> Doubles | None:
    """A gamma density of shape a = 4/skew², at a·(1 + r) with r = skew·z/2. SciPy computes Γ(a) for each value."""
    from scipy.special import gammaln

    if not np.all(skew != 0):
        return None
    a, r = 4 / (skew * skew), skew * z / 2
    constant = np.where(a > _VAST_SHAPE, -np.log(2 * np.pi) / 2 - 1 / (12 * a), (a - 0.5) * np.log(a) - a - gammaln(a))
    return np.where(r < -1, -np.inf, constant + (a - 1) * np.log1p(r) - a * r)


def _skewnorm_cdf(z: Doubles, a: Any) -> Doubles:
    """Φ(z) - 2·T(z, a), with Owen's T. SciPy integrates the thin tail point by point, and here it counts as 0."""
    from scipy.special import ndtr, owens_t

    found = ndtr(z) - 2 * owens_t(z, a)
    return np.where((found < _LEAST_SKEW_TAIL) & (a > 0), 0, found)


# By the names of the family and of the function.
FORMULAS: dict[tuple[str | None, str], Callable[..., Doubles | None]] = {
    ("zipf", "cdf"): lambda k, a: 1 - zipf_tail(a, k),
    ("gamma", "logpdf"): _vast_gamma_logpdf,
    ("poisson", "logpmf"): _vast_poisson_logpmf,
    ("binom", "logpmf"): partial(_through_pmf, "binom"),
    ("nbinom", "logpmf"): partial(_through_pmf, "nbinom"),
    ("t", "logpdf"): _t_logpdf,
    ("pearson3", "logpdf"): _pearson3_logpdf,
    ("skewnorm", "cdf"): _skewnorm_cdf,
    ("skewnorm", "sf"): lambda z, a: _skewnorm_cdf(-z, -a),
}
