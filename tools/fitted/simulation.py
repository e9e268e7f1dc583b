"""Statistics of random samples, each of which is fitted again. Nothing here calls the library."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import special, stats

from ..library import Doubles

# Newton's method reaches the rounding in fewer.
_STEPS = 8


def _mean(values: Doubles) -> Doubles:
    return np.asarray(values.mean(axis=0))


def _normal(v: Doubles) -> Doubles:
    x = special.ndtri(v)
    return np.asarray(special.ndtr((x - _mean(x)) / x.std(axis=0, ddof=1)))


def _exponential(v: Doubles) -> Doubles:
    x = -np.log1p(-v)
    return -np.expm1(-x / _mean(x))


def _gumbel(v: Doubles) -> Doubles:
    x = -np.log(-np.log(v))
    x -= _mean(x)
    rate = np.pi / np.sqrt(6) / x.std(axis=0)
    for _ in range(_STEPS):
        weights = np.exp(-rate * x)
        weights /= _mean(weights)
        centre = _mean(weights * x)
        # With an outlier, a whole step could pass zero.
        rate += np.maximum((1 / rate + centre) / (1 / rate**2 + _mean(weights * (x - centre) ** 2)), -rate / 2)
    powers = np.exp(-rate * x)
    return np.asarray(np.exp(-powers / _mean(powers)))


def _logistic(v: Doubles) -> Doubles:
    x = special.logit(v)
    x = (x - _mean(x)) / x.std(axis=0)
    a, b = np.zeros(x.shape[1]), np.full(x.shape[1], np.pi / np.sqrt(3))
    for _ in range(_STEPS):
        slope = -np.tanh((a + b * x) / 2)
        bend = (1 - slope**2) / 2
        by_a, by_b = _mean(slope), _mean(slope * x) + 1 / b
        aa, ab, bb = _mean(bend), _mean(bend * x), _mean(bend * x * x) + 1 / b**2
        a, b = a + (bb * by_a - ab * by_b) / (aa * bb - ab**2), b + (aa * by_b - ab * by_a) / (aa * bb - ab**2)
    return np.asarray(special.expit(a + b * x))


# Each maps columns of uniform values to the fitted distribution function at a sample.
FITS: dict[str, Callable[[Doubles], Doubles]] = {
    "normal": _normal,
    "exponential": _exponential,
    "gumbel": _gumbel,
    "logistic": _logistic,
}


def distances(u: Doubles) -> Doubles:
    """D for each column."""
    gaps = np.sort(u, axis=0) - (np.arange(len(u))[:, None] + 0.5) / len(u)
    return np.asarray(abs(gaps).max(axis=0) + 0.5 / len(u))


def _uniform(n: int, octaves: int, seed: int) -> Iterator[Doubles]:
    """Scrambled Sobol points, whose error for a few values is well under that of random ones."""
    points, each = stats.qmc.Sobol(n, bits=52, seed=n + seed), min(octaves, 17 - n.bit_length())
    for _ in range(2 ** (octaves - each)):
        yield points.random(2**each).T.clip(2.0**-53).copy()


def statistics(name: str, n: int, octaves: int, seed: int = 0) -> Doubles:
    """The statistics of 2^octaves samples of n values, sorted."""
    return np.sort(np.concatenate([distances(FITS[name](v)) for v in _uniform(n, octaves, seed)]))


def reached_by(found: Doubles, shares: Doubles) -> Doubles:
    """Of sorted statistics, those that these fractions of them reach."""
    return np.asarray(found[((1 - shares) * len(found)).astype(np.intp)])


def few_normal_statistics(n: int, shares: Doubles) -> Doubles:
    """The statistics that these fractions of the samples of a few normal values reach.

    Only the shape of a sample counts. So the points are sorted samples from 0 to 1, each weighed by the density of
    its shape, which is its deviation to the power 1 - n. With two dimensions fewer, and one order for n! of them, the
    error of a fraction of 1e-4 is under 0.5%.
    """
    bins = 2**20
    weights = np.zeros(bins)
    for v in _uniform(n - 2, 26, 0):
        inner = np.cumprod(v ** (1 / np.arange(n - 2, 0, -1))[:, None], axis=0)
        x = np.vstack([np.ones(v.shape[1]), inner, np.zeros(v.shape[1])])
        deviation = x.std(axis=0, ddof=1)
        found = distances(special.ndtr((x - _mean(x)) / deviation))
        np.add.at(weights, (found * bins).astype(np.intp), deviation ** (1 - n))
    return np.asarray((np.searchsorted(weights.cumsum(), (1 - shares) * weights.sum()) + 0.5) / bins)
