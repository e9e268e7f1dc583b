"""Discrete and mixed nulls, and any bounds."""

from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
from scipy import special, stats
from smirnov import crossing, ks_1hist, kstest, two_sided_sf

ALTERNATIVES = ("two-sided", "greater", "less")
SAMPLE = np.repeat([0, 1, 2, 3], [10, 11, 7, 2])
PVALUE = 0.02072397862690855


class Foreign:
    """A binomial that is not SciPy's, on multiples of `step`."""

    def __init__(self, step):
        self.step = step

    def cdf(self, x):
        return stats.binom.cdf(x / self.step, 3, 0.5)

    def pmf(self, x):
        return stats.binom.pmf(x / self.step, 3, 0.5)


class Summed(stats.rv_discrete):
    def _pmf(self, k):
        return special.comb(3, k) / 8


@pytest.mark.parametrize(
    ("cdf", "args", "sample"),
    [
        (stats.binom(3, 0.5), (), SAMPLE),
        (stats.binom(p=0.5, n=3, loc=-7).cdf, (), SAMPLE - 7),
        ("binom", (3, 0.5), SAMPLE),
        (stats.binom.cdf, (3, 0.5, 0.25), SAMPLE + 0.25),
        (stats.Binomial(n=3, p=0.5), (), SAMPLE),
        (stats.poisson_binom([0.5] * 3), (), SAMPLE),
        (
            stats.rv_discrete(values=([0, 0.1, 0.2, 0.1 * 3], [1 / 8, 3 / 8, 3 / 8, 1 / 8]))(loc=0.7),
            (),
            SAMPLE * 0.1 + 0.7,
        ),
        (Summed(a=0, b=3), (), SAMPLE),
        (Summed(a=0), (), SAMPLE),
        (Foreign(1), (), SAMPLE),
        (Foreign(1000), (), SAMPLE * 1000),
    ],
)
def test_each_way_to_give_a_discrete_null(cdf, args, sample):
    result = kstest(sample, cdf, args)
    assert (*result, result.statistic_location, result.exact) == pytest.approx((5 / 24, PVALUE, sample[0], True), 1e-13)


def test_a_support_that_cannot_be_found_gets_a_bound():
    result = kstest(SAMPLE / 4, Foreign(0.25))
    assert (*result, result.exact) == pytest.approx((5 / 24, two_sided_sf(30, 5 / 24), False))
    assert kstest(SAMPLE / 4, Foreign(0.25), jumps={0: 1 / 8, 0.25: 3 / 8, 0.5: 3 / 8, 0.75: 1 / 8}).pvalue == PVALUE


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_against_a_sum_over_all_outcomes(alternative):
    masses = [Fraction(1, 6), Fraction(1, 2), Fraction(1, 3)]
    outcomes = list(product(range(3), repeat=5))

    def distance(outcome):
        gaps = [Fraction(sum(x <= k for x in outcome), 5) - sum(masses[: k + 1]) for k in range(3)]
        return {"greater": max(gaps), "less": -min(gaps), "two-sided": max(map(abs, gaps))}[alternative]

    pairs = [(distance(outcome), prod(masses[x] for x in outcome)) for outcome in outcomes]
    expected = np.array(
        [(d, sum(probability for other, probability in pairs if other >= d)) for d, _ in pairs], dtype=float
    ).T
    null = stats.rv_discrete(values=(range(3), np.array(masses, dtype=float)))
    for cdf, jumps in ((null, None), (lambda y: null.cdf(y), dict(enumerate(masses)))):
        result = kstest(outcomes, cdf, alternative=alternative, axis=1, jumps=jumps)
        np.testing.assert_allclose(result, expected, rtol=1e-14, atol=2e-16)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize(
    ("null", "first", "last"),
    [
        (stats.poisson(3), 0, 40),
        (stats.poisson(10**7), 10**7 - 30_000, 10**7 + 30_000),
        (stats.dlaplace(0.002), -20_000, 20_000),
        (stats.randint(5, 10**6), 5, 10**6),
        (stats.logser(0.999), 1, 40_000),
        (stats.zipf(3.5), 1, 10**6),
    ],
)
def test_a_search_of_the_support_agrees_with_a_list_of_it(null, first, last, alternative):
    sample, points = null.rvs(60, random_state=3), np.arange(first, last + 1)
    masses = null.pmf(points) if null.dist.name in ("logser", "zipf") else np.diff(null.cdf(points), prepend=0)
    listed = ks_1hist(np.bincount(sample - first, minlength=len(points)), masses, alternative)
    result = kstest(sample, null, alternative=alternative)
    assert (*result, result.exact) == pytest.approx((*listed, True), rel=1e-11)


def test_a_heavy_tail():
    """With one value, D+ is the probability of a greater one, and its p-value the probability of none."""
    for x in (1, 7, 10**12):
        beyond = special.zeta(1.5, x + 1) / special.zeta(1.5)
        assert kstest([x], "zipf", (1.5,), alternative="greater") == pytest.approx((beyond, 1 - beyond), rel=1e-9)
    samples = stats.zipf.rvs(1.5, size=(300, 40), random_state=1)
    result = kstest(samples, stats.zipf(1.5), axis=1)
    assert result.exact.all()
    newer = stats.make_distribution(stats.zipf)(a=1.5)
    assert kstest([1, 1, 2, 40], newer) == pytest.approx(kstest([1, 1, 2, 40], stats.zipf(1.5)), rel=1e-13)
    assert kstest([1, 1e17], stats.zipf(1.01)).exact
    assert (result.pvalue <= two_sided_sf(40, result.statistic)).all()
    assert (result.pvalue <= 0.5).mean() == pytest.approx(0.5, abs=0.09)


def test_a_parameter_for_each_row():
    probabilities = np.array([[0.5], [0.3], [0.5]])
    samples = np.ma.array([[*SAMPLE, 9]] * 3, mask=[[False] * 30 + [True]] * 3)
    expected = [PVALUE, kstest(SAMPLE, stats.binom(3, 0.3)).pvalue, PVALUE]
    for null in (stats.binom(3, probabilities), stats.Binomial(n=3, p=probabilities)):
        assert kstest(samples, null, axis=1).pvalue == pytest.approx(expected, rel=1e-13)


def test_an_impossible_observation_is_named():
    for value in (1.5, 4.0, -1.0):
        with pytest.warns(RuntimeWarning, match=f"observation {value} probability 0") as caught:
            kstest([1, value], stats.binom(3, 0.5))
        assert caught[0].filename == __file__
    sample = stats.poisson.rvs(3, size=200, random_state=1)
    # SciPy gives 2.3 a probability of 0, since 2.3 - 0.3 is not 2, but it is a point of the support.
    assert kstest(sample + 0.3, stats.poisson(3, loc=0.3)) == kstest(sample, stats.poisson(3))


def half_at_zero(v):
    return np.where(v < 0, 0, 0.5 + v / 2)


def test_a_mixed_null():
    sample = np.r_[np.zeros(10), (np.arange(10) + 0.5) / 10]
    result = kstest(sample, half_at_zero, jumps={0: 0.5})
    assert (*result, result.exact) == pytest.approx((0.025, 1, True))
    inferred = kstest(sample, half_at_zero)
    assert (inferred.pvalue, inferred.exact) == (pytest.approx(1, abs=0.01), False)
    # F rounds to 1/2 at these, which are still not at the jump. Both must lie above it.
    assert kstest([1e-20, 2e-20], half_at_zero, alternative="less", jumps={0: 0.5}) == (0.5, 0.25)


@pytest.mark.parametrize(
    ("jumps", "cause"),
    [
        ({0: 0.4}, "mass 0.4, but cdf rises by 0.5"),
        ({0: 0.5, 0.3: 0.1}, "gives 0.3 the mass"),
        ({0: np.nan}, "NaN"),
        ({0: -0.5}, "negative"),
        ([0], "must map"),
    ],
)
def test_bad_jumps(jumps, cause):
    with pytest.raises(ValueError, match=cause):
        kstest([0, 0.5], half_at_zero, jumps=jumps)


def test_crossing():
    assert crossing(3, [0.5], [1], [2]) == (0.25, 0.75, np.log(0.25))
    assert crossing(2000, [0.25, 0.5], -np.inf, [np.inf, 1999]).log_crossing == pytest.approx(-2000 * np.log(2), 1e-15)
    for arguments, cause in [
        ((3, [0.5, 0.25], 0, 3), "falls at index 1"),
        ((3, [0.5, np.nan], 0, 3), r"t\[1\] is nan"),
        ((3, [0.5], 0.5, 3), "whole"),
        ((3, [0.5], [0, 0], 3), "as long as t"),
        ((2**53 + 1, [0.5], 0, 3), r"from 1 to 2\*\*53"),
        ((2**53, [2.0**-64], 0, 2**53 - 1), "limit on work"),
    ]:
        with pytest.raises(ValueError, match=cause):
            crossing(*arguments)
