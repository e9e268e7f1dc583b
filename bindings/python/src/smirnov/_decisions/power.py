"""The power of a test, and the sample size that reaches a given power. For two samples they are simulated."""

from numbers import Real
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import alternative_number, one_size, probability, sizes
from .._types import Alternative, Doubles, NativeNull, Number, Seed
from .distribution import Distribution
from .library import deciding


def _pair(null: object, truth: object, n: int) -> tuple[NativeNull, NativeNull]:
    (tested := Distribution(null, "null")).require_continuous(n)
    return tested.native(), Distribution(truth, "truth").native()


@overload
def ks_power(
    n: Number, null: object, truth: object, alpha: float = 0.05, *, alternative: Alternative = "two-sided"
) -> np.float64: ...
@overload
def ks_power(
    n: ArrayLike, null: object, truth: object, alpha: float = 0.05, *, alternative: Alternative = "two-sided"
) -> Doubles: ...
def ks_power(
    n: ArrayLike, null: object, truth: object, alpha: float = 0.05, *, alternative: Alternative = "two-sided"
) -> Any:
    """The exact probability that `kstest` rejects the null, for n values from the true distribution.

    Parameters
    ----------
    n : array_like
        The size of the sample. An array gives a power curve. For a continuous null it is at most three million.
    null, truth : distribution, str or callable
        Each as for `null_band`, and so continuous or discrete. The truth may lie outside the null's support.
    alpha : float, default 0.05
        The test rejects where its p-value is at most this.
    alternative : {"two-sided", "greater", "less"}
        As for `kstest`.

    Returns
    -------
    float or ndarray
        The power, with the shape of n.

    Examples
    --------
    >>> from scipy import stats
    >>> print(smirnov.ks_power([20, 50], stats.norm(), stats.norm(0.5)).round(2))
    [0.49 0.86]
    """
    counts, level, side = sizes(n, "n"), probability(alpha, "alpha"), alternative_number(alternative)
    pair = _pair(null, truth, counts.max(initial=1))
    with deciding():
        found = [_ufuncs.power(each, *pair, level, side) for each in counts.ravel().tolist()]
    return np.reshape(found, counts.shape)[()]


def ks_sample_size(
    null: object, truth: object, power: float = 0.8, alpha: float = 0.05, *, alternative: Alternative = "two-sided"
) -> int:
    """The size of the sample at which `kstest` reaches a power.

    The size that is returned reaches it, and the one before does not. For a discrete null the power is a sawtooth in n,
    so a few sizes nearby may do either.

    Parameters
    ----------
    null, truth : distribution, str or callable
        As for `ks_power`.
    power : float, default 0.8
        The least probability of rejecting the null.
    alpha : float, default 0.05
        The level of the test.
    alternative : {"two-sided", "greater", "less"}
        As for `kstest`.

    Returns
    -------
    int
        The size. If none will do, or if a continuous null needs over three million values, it raises a ValueError.

    Examples
    --------
    >>> from scipy import stats
    >>> smirnov.ks_sample_size(stats.norm(), stats.norm(0.5))
    43
    """
    target, level, side = probability(power, "power"), probability(alpha, "alpha"), alternative_number(alternative)
    with deciding():
        size = _ufuncs.sample_size(*_pair(null, truth, 1), target, level, side)
    Distribution(null, "null").require_continuous(size)
    return size


def _both(first: object, second: object) -> tuple[NativeNull, NativeNull]:
    return Distribution(first, "first").native(), Distribution(second, "second").native()


def _seed(rng: Seed) -> int:
    """The library's seed. By default it is fixed, so that a call gives the same answer each time."""
    return 0 if rng is None else int(np.random.default_rng(rng).integers(2**63))


def ks_2samp_power(
    m: Number,
    n: Number,
    first: object,
    second: object,
    alpha: float = 0.05,
    *,
    alternative: Alternative = "two-sided",
    n_mc_samples: int = 10_000,
    rng: Seed = None,
) -> float:
    """The probability that `ks_2samp`, conditioned on ties, tells two distributions apart. It is simulated.

    Parameters
    ----------
    m, n : int
        The sizes of the first sample and of the second, up to 2^52. The time hardly grows with them.
    first, second : distribution, str or callable
        Their distributions, each as for `null_band`.
    alpha : float, default 0.05
        The test rejects where its p-value is at most this.
    alternative : {"two-sided", "greater", "less"}
        As for `ks_2samp`.
    n_mc_samples : int, default 10,000
        The number of pairs of samples, up to 10^7. The standard error is at most 0.5/√n_mc_samples.
    rng : int or numpy.random.Generator, optional
        By default the seed is fixed.

    Returns
    -------
    float
        The fraction of the pairs that were rejected.

    Examples
    --------
    >>> from scipy import stats
    >>> print(f"{smirnov.ks_2samp_power(50, 50, stats.norm(), stats.norm(0.5)):.1f}")
    0.5
    """
    counts, draws = (one_size(m, "m"), one_size(n, "n")), one_size(n_mc_samples, "n_mc_samples")
    level, side = probability(alpha, "alpha"), alternative_number(alternative)
    with deciding():
        return _ufuncs.two_sample_power(*counts, *_both(first, second), level, side, draws, _seed(rng))


def ks_2samp_sample_size(
    first: object,
    second: object,
    power: float = 0.8,
    alpha: float = 0.05,
    *,
    ratio: float = 1,
    alternative: Alternative = "two-sided",
    rng: Seed = None,
) -> tuple[int, int]:
    """The sizes of two samples at which `ks_2samp`, conditioned on ties, reaches a power.

    By `ks_2samp_power` with the same seed, the sizes that are returned reach it, and those before do not.

    Parameters
    ----------
    first, second : distribution, str or callable
        As for `ks_2samp_power`.
    power : float, default 0.8
        The least probability of telling them apart.
    alpha : float, default 0.05
        The level of the test.
    ratio : float, default 1
        The second size over the first. The second is rounded up.
    alternative : {"two-sided", "greater", "less"}
        As for `ks_2samp`.
    rng : int or numpy.random.Generator, optional
        By default the seed is fixed.

    Returns
    -------
    m, n : int
        The two sizes. If none up to 2^52 will do, it raises a ValueError.

    Examples
    --------
    >>> from scipy import stats
    >>> m, n = smirnov.ks_2samp_sample_size(stats.norm(), stats.norm(1), ratio=2)
    >>> print(15 < m < 20, n == 2 * m)
    True True
    """
    target, level, side = probability(power, "power"), probability(alpha, "alpha"), alternative_number(alternative)
    if isinstance(ratio, bool) or not isinstance(ratio, Real) or not 0 < float(ratio) < np.inf:
        raise ValueError(f"ratio must be a positive number, not {ratio!r}")
    with deciding():
        return _ufuncs.two_sample_sizes(*_both(first, second), target, level, float(ratio), side, _seed(rng))
