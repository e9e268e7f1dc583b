"""The power of a test, and the sample size that reaches a given power.

A test of one sample accepts exactly the samples whose ECDF stays in its band. The number of values up to x is N(G(x)),
where G is the true distribution function and N counts uniform values. So the power is the probability that N crosses
the band's limits, at checkpoints that are mapped through G. Two samples have no such recursion, and are simulated.
"""

from collections.abc import Callable
from math import ceil, floor, sqrt
from numbers import Real
from statistics import NormalDist
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _ufuncs
from .._input.arguments import alternative_number, one_size, probability, sizes
from .._input.rows import Rows
from .._nulls.continuous import continuous_critical_value
from .._stats.two_samples import NO_PVALUE, outcomes_of_rows
from .._types import Alternative, Doubles, Number, Seed
from .._ufuncs import CONDITION_ON_TIES, GREATER, LESS
from .bands import acceptance_band
from .distribution import Distribution
from .limits import crossing_between, fixed_limit_on_work

# The simulation's own seed, so that a call gives the same answer each time.
_SEED = 1939
# So many pairs of samples give a power to within 0.005, as a standard error.
_DRAWS = 10_000
# A batch has about this many values, which is 8 MB.
_BATCH_VALUES = 2**20
# So many pairs of each batch are searched for ties. Ties that are rarer than that do not move the power.
_SEARCHED_PAIRS = 8
# Two distribution functions are compared at these quantiles of each.
_LEVELS = 1 / (1 + np.exp(np.linspace(-14, 14, 1401)))
# A distance under this is the rounding of two equal functions.
_NO_DISTANCE = 1e-12
# Past this size, the recursion for a continuous null is past its limit on work.
_MOST_EXACT = 3e6
# Past this size, each simulation of two samples takes minutes.
_MOST_SIMULATED = 1e6
# The critical values of a discrete null are exact up to this size.
_MOST_COUNTED = 2.0**52
# A power is kept this far inside (0, 1), so that its normal quantile is finite.
_CERTAIN = 1e-9


def _power(n: int, null: Distribution, truth: Distribution, alpha: float, side: int) -> float:
    with fixed_limit_on_work():
        band = acceptance_band(n, null, alpha, "ks", side)
        # A lower limit binds where its step starts, and an upper limit just before its step ends.
        starts, ends = truth.cdf(band.x), truth.left_limit(np.append(band.x[1:], np.inf))
        least, most = np.round(n * band.lower), np.round(n * band.upper)
        rises, falls_short = np.diff(least, prepend=0) > 0, np.diff(most, append=n) > 0
        return crossing_between(n, (starts[rises], least[rises]), (ends[falls_short], most[falls_short]))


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
        The size of the sample. An array gives a power curve.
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
    pair = Distribution(null, "null"), Distribution(truth, "truth")
    return np.reshape([_power(each, *pair, level, side) for each in counts.ravel().tolist()], counts.shape)[()]


def _distance(sampled: Distribution, other: Distribution, side: int) -> float:
    """About the limit of the statistic, for ever more values from the first distribution."""
    x = np.unique(np.append(sampled.quantile(_LEVELS), other.quantile(_LEVELS)))
    x = x[np.isfinite(x)]
    gaps = np.append(sampled.cdf(x) - other.cdf(x), sampled.left_limit(x) - other.left_limit(x))
    return float(max(gaps.max() * (side != LESS), -gaps.min() * (side != GREATER)))


def _rough_size(distance: float, power: float, alpha: float, side: int, *, is_discrete: bool) -> float:
    """At the point where the distance is reached, √n·(Fₙ - F) is normal with a deviation of 1/2 at most.

    That alone must pass the critical value. The other points help, by about a quarter of a unit.
    """
    if distance < _NO_DISTANCE:
        raise ValueError(
            "no sample size reaches that power, since the two distributions do not differ in the direction of the "
            "alternative. 'greater' looks for a first distribution function above the other, and so for smaller values"
        )
    limit = float(continuous_critical_value(10**8, alpha, side)) * 10**4 * (0.75 if is_discrete else 1)
    return float((max(limit + NormalDist().inv_cdf(power) / 2 - 0.45, 0.1) / distance) ** 2)


def _least_size(power_at: Callable[[int], float], target: float, guess: float, most: float) -> int:
    """A size that reaches the target while the one before does not. The power's probit is nearly linear in √n."""

    def probit(power: float) -> float:
        return NormalDist().inv_cdf(min(max(power, _CERTAIN), 1 - _CERTAIN))

    # The greatest size that is known to fail, and the least above it that is known to succeed. Their probits follow.
    failing, reaching, failing_probit, reaching_probit = 0, 0, probit(min(target / 2, 0.05)), 0.0
    while not reaching or reaching > failing + 1:
        if guess > most:
            raise ValueError(f"that power needs roughly {guess:.1g} values, and over {most:.0g} take too long to check")
        n = min(max(round(guess), failing + 1), reaching - 1 if reaching else 4 * max(failing, ceil(guess)))
        if (power := power_at(n)) >= target:
            reaching, reaching_probit = n, probit(power)
        else:
            failing, failing_probit = n, probit(power)
        if reaching:
            fraction = (probit(target) - failing_probit) / (reaching_probit - failing_probit or 1)
            # A guess keeps clear of the bracket's ends, so that each step removes a tenth of it or more.
            fraction = min(max(fraction, 0.1), 0.9) if failing else min(max(fraction, 0.1), 1) * 0.98
            guess = (sqrt(failing) + fraction * (sqrt(reaching) - sqrt(failing))) ** 2
        else:
            growth = (probit(target) - probit(0.01)) / max(failing_probit - probit(0.01), 0.1)
            guess = failing * min(1.04 * growth * growth, 4)
    return reaching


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
    tested, true = Distribution(null, "null"), Distribution(truth, "truth")
    if _power(1, tested, true, level, side) >= target:
        return 1
    guess = _rough_size(_distance(true, tested, side), target, level, side, is_discrete=bool(tested.discrete))
    most = _MOST_COUNTED if tested.discrete else _MOST_EXACT
    return _least_size(lambda n: _power(n, tested, true, level, side), target, guess, most)


def _has_ties(a: Doubles, b: Doubles) -> bool:
    pooled = np.sort(np.hstack([a[:_SEARCHED_PAIRS], b[:_SEARCHED_PAIRS]]))
    return bool((pooled[:, 1:] == pooled[:, :-1]).any())


def _simulated_power(
    counts: tuple[int, int], pair: tuple[Distribution, Distribution], alpha: float, side: int, draws: int, rng: Seed
) -> float:
    generator, rejected = np.random.default_rng(_SEED if rng is None else rng), 0
    batch, critical = max(_BATCH_VALUES // sum(counts), 1), None
    for done in range(0, draws, batch):
        rows = min(batch, draws - done)
        a, b = (Rows(each.draw((rows, n), generator), np.full(rows, n)) for each, n in zip(pair, counts, strict=True))
        if any(each.discrete for each in pair) or _has_ties(a.values, b.values):
            # With no effort, a p-value that would take over a millisecond is within 1%.
            rejected += int((outcomes_of_rows(side, CONDITION_ON_TIES, 0, a, b).pvalue <= alpha).sum())
        else:
            critical = _ufuncs.two_sample_isf(*counts, alpha, side, 1) if critical is None else critical
            rejected += int((outcomes_of_rows(side, NO_PVALUE, 0, a, b).statistic >= critical).sum())
    return rejected / draws


def ks_2samp_power(
    m: Number,
    n: Number,
    first: object,
    second: object,
    alpha: float = 0.05,
    *,
    alternative: Alternative = "two-sided",
    n_mc_samples: int = _DRAWS,
    rng: Seed = None,
) -> float:
    """The probability that `ks_2samp`, conditioned on ties, tells two distributions apart. It is simulated.

    Parameters
    ----------
    m, n : int
        The sizes of the first sample and of the second.
    first, second : distribution, str or callable
        Their distributions, each as for `null_band`.
    alpha : float, default 0.05
        The test rejects where its p-value is at most this.
    alternative : {"two-sided", "greater", "less"}
        As for `ks_2samp`.
    n_mc_samples : int, default 10,000
        The number of pairs of samples. The standard error is at most 0.5/√n_mc_samples.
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
    counts, pair = (one_size(m, "m"), one_size(n, "n")), (Distribution(first, "first"), Distribution(second, "second"))
    level, side, draws = (
        probability(alpha, "alpha"),
        alternative_number(alternative),
        one_size(n_mc_samples, "n_mc_samples"),
    )
    return _simulated_power(counts, pair, level, side, draws, rng)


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
        The two sizes. If none will do, or if they are over a million, it raises a ValueError.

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
    pair = Distribution(first, "first"), Distribution(second, "second")
    # Every size is simulated from one seed. A generator gives that seed.
    is_stream = isinstance(rng, np.random.Generator | np.random.RandomState)
    seed = int(np.random.default_rng(rng).integers(2**63)) if is_stream else rng

    def both(m: int) -> tuple[int, int]:
        # 1.1·10 is just over 11 as a double.
        return m, max(floor(ratio * m - 1e-9) + 1, 1)

    guess = _rough_size(_distance(*pair, side), target, level, side, is_discrete=bool(pair[0].discrete)) * (
        1 + 1 / ratio
    )
    most = _MOST_SIMULATED / max(ratio, 1)
    return both(_least_size(lambda m: _simulated_power(both(m), pair, level, side, _DRAWS, seed), target, guess, most))
