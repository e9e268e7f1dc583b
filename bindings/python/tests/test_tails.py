"""The far tails of a null, and nulls as people type them. The expected values are sums of fractions or decimals."""

from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import comb, factorial, log10, prod

import numpy as np
import pytest
from scipy import special, stats
from smirnov import ks_1hist, ks_1samp_from_stats, kstest, one_sample_isf, two_sided_isf

MIRRORS = {"two-sided": "two-sided", "greater": "less", "less": "greater"}
BENFORD = [log10(1 + 1 / digit) for digit in range(1, 10)]


def poisson_from(first, mean=3):
    return sum(Decimal(mean) ** k / factorial(k) for k in range(first, first + 150)) / Decimal(mean).exp()


class OnlyPmf(stats.rv_discrete):
    def _pmf(self, k):
        return stats.poisson.pmf(k, 3)


class NoSf(OnlyPmf):
    def _cdf(self, k):
        return stats.poisson.cdf(k, 3)


@pytest.mark.parametrize(
    "null", [stats.poisson(3), OnlyPmf(a=0), NoSf(a=0), stats.make_distribution(stats.poisson)(mu=3)]
)
@pytest.mark.parametrize("first", [12, 25, 60])
def test_a_sample_far_above(null, first):
    """Only a sample that lies wholly from its least value up is as far."""
    result = kstest([first, first + 1, first + 2], null)
    assert (result.pvalue, result.exact) == (pytest.approx(float(poisson_from(first) ** 3), rel=1e-12, abs=0), True)


def test_a_sample_far_below():
    result = kstest([0, 0, 0], stats.poisson(40), alternative="greater", jumps={})
    assert (result.log_pvalue, result.exact) == (pytest.approx(-120, rel=1e-15), True)


def test_the_other_tail_counts_too():
    """Both values lie at or past 70 on one side or on the other."""
    tail = np.exp(-70) / (1 + np.exp(-1))
    for sample in ([70, 90], [-90, -70]):
        assert kstest(sample, stats.dlaplace(1)).pvalue == pytest.approx(2 * tail**2, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("counts", "masses", "expected"),
    [
        ([9, 1], [1, 1e-20], 1e-19),
        ([10, 10**14 - 10], [1e-14, 1 - 1e-14], float(poisson_from(10, 1))),
    ],
)
def test_a_histogram_and_its_mirror_image(counts, masses, expected):
    result, mirrored = ks_1hist(counts, masses), ks_1hist(counts[::-1], masses[::-1])
    assert (result.pvalue, result.exact) == (pytest.approx(expected, rel=1e-11, abs=0), True)
    assert (*result, result.statistic_sign) == (*mirrored, -mirrored.statistic_sign)


def test_a_continuous_null_and_its_mirror_image():
    sample = np.array([9.0, 10, 11])
    for alternative, mirror in MIRRORS.items():
        result, mirrored = kstest(sample, "norm", alternative=alternative), kstest(-sample, "norm", alternative=mirror)
        assert (*result, result.exact) == (*map(pytest.approx, mirrored), True)
    assert kstest(sample, stats.Normal()).pvalue == pytest.approx(2 * special.ndtr(-9) ** 3, rel=1e-13, abs=0)


class Rounded:
    """A Poisson distribution without an `sf`, whose pmf has a floor that hides its tail."""

    def cdf(self, k):
        return stats.poisson.cdf(k, 3)

    def pmf(self, k):
        return stats.poisson.pmf(k, 3) + 1e-30 * (k == np.floor(k))


def test_a_tail_that_is_lost_is_not_exact():
    assert kstest([1, 2, 4], Rounded()).exact
    assert not kstest([25, 26, 27], Rounded()).exact
    assert not kstest([300, 301], stats.poisson(3)).exact
    assert not kstest([9.0, 10], special.ndtr).exact
    assert not kstest([-50.0, -60], "norm").exact
    assert kstest([5.0], "uniform").exact


def test_some_jumps_of_a_discrete_null():
    null, sample = stats.poisson(3), stats.poisson.rvs(3, size=300, random_state=2)
    assert kstest(sample, null, jumps={0: null.pmf(0)})._asdict() == kstest(sample, null)._asdict()
    with pytest.raises(ValueError, match=r"at 1\.0, which is not among the jumps"):
        kstest(sample, lambda v: null.cdf(v), jumps={0: null.pmf(0)})


def test_a_zero_inflated_null():
    def inflated(v):
        return 0.3 + 0.7 * stats.gamma(2).cdf(v)

    sample = np.r_[np.zeros(9), stats.gamma(2).rvs(20, random_state=1)]
    expected = kstest(sample, lambda v: np.where(v < 0, 0, inflated(v)), jumps={0: 0.3})
    assert kstest(sample, inflated, jumps={0: 0.3})._asdict() == expected._asdict()
    with pytest.raises(ValueError, match=r"the sample has -1\.0 there"):
        kstest([-1, 0, 2], inflated, jumps={0: 0.3})


def test_a_mixture_with_narrow_weights():
    null = stats.Mixture([stats.Normal(mu=mu) for mu in (0, 1, 2)], weights=np.full(3, 1 / 3, dtype=np.float32))
    assert kstest([1.0, 30], null).statistic == pytest.approx(0.5, rel=1e-6)


def test_the_search_of_a_support_is_limited():
    with pytest.raises(ValueError, match=r"only a pmf.*limit on work"):
        kstest([1, 2, 10**8], stats.betabinom(10**9, 2, 3))
    far = kstest([5 * 10**6], stats.betabinom(10**7, 1, 1), alternative="greater")
    assert far == pytest.approx((0.5, 0.5), rel=1e-6)
    sample = np.random.default_rng(1).integers(0, 2**32, 20_000)
    result = kstest(sample, stats.randint(0, 2**32), effort=0.001)
    assert (result.pvalue, result.exact) == (pytest.approx(kstest(sample / 2**32, "uniform").pvalue, rel=1e-5), False)


@pytest.mark.parametrize("alternative", MIRRORS)
def test_the_distribution_from_the_statistic_against_all_outcomes(alternative):
    masses, n, distribution = [Fraction(comb(3, k) * 2**k, 27) for k in range(4)], 5, {}
    for outcome in product(range(4), repeat=n):
        gaps = [Fraction(sum(x <= k for x in outcome), n) - sum(masses[: k + 1]) for k in range(4)]
        d = {"greater": max(gaps), "less": -min(gaps), "two-sided": max(map(abs, gaps))}[alternative]
        distribution[d] = distribution.get(d, 0) + prod(masses[x] for x in outcome)
    values = np.array(sorted(distribution), dtype=float)
    tails = np.cumsum([distribution[d] for d in sorted(distribution, reverse=True)])[::-1].astype(float)
    for null in (stats.binom(3, 2 / 3), np.array(masses, dtype=float), dict(reversed(list(enumerate(masses))))):
        for given in (values, values.astype(np.float32)):
            result = ks_1samp_from_stats(given, n, null, alternative)
            assert (result.pvalue, result.exact.all()) == (pytest.approx(tails, rel=1e-13), True)
        assert one_sample_isf(n, tails[1:] * (1 + 1e-9), null, alternative) == pytest.approx(values[1:], rel=1e-13)
        assert one_sample_isf(n, tails[-1] / 2, null, alternative) == np.inf


def test_benfords_law():
    continuous = two_sided_isf(200, 0.05)
    assert one_sample_isf(200, 0.05, "norm") == continuous
    assert ks_1samp_from_stats(continuous, 200, BENFORD).pvalue == pytest.approx(0.016, abs=0.0005)
    critical = one_sample_isf(200, 0.05, BENFORD)
    assert ks_1samp_from_stats(critical, 200, BENFORD).pvalue == pytest.approx(0.048, abs=0.002)


def test_the_distribution_from_the_statistic_is_that_of_the_test():
    for null in (stats.poisson(3), stats.poisson(10**6), stats.zipf(1.5), stats.dlaplace(0.1)):
        result = kstest(null.rvs(40, random_state=4), null)
        assert ks_1samp_from_stats(result.statistic, 40, null).pvalue == pytest.approx(result.pvalue, rel=1e-10)
    level = ks_1samp_from_stats(one_sample_isf(40, 0.05, "poisson", args=(3,)), 40, "poisson", args=(3,)).pvalue
    assert 0.03 < level <= 0.05


@pytest.mark.parametrize("null", [stats.randint(10**17, 10**17 + 64), stats.poisson(3, loc=10**17)])
def test_points_that_doubles_cannot_tell_apart_are_refused(null):
    with pytest.raises(ValueError, match="cannot tell the points"):
        kstest([1e17, 1e17 + 16], null)


def test_nor_is_their_distribution_but_vast_points_that_doubles_do_hold_are_exact():
    assert not ks_1samp_from_stats(0.11, 50, stats.randint(10**17, 10**17 + 64)).exact
    coin = kstest([1e17] * 3, stats.rv_discrete(values=([1e17, 2e17], [0.5, 0.5])))
    assert (coin.pvalue, coin.exact) == (0.25, True)


@pytest.mark.parametrize("bits", [50, 58, 62])
def test_a_vast_support_is_searched_on_both_sides(bits):
    """The null is as good as continuous, and one value is as far out as a quartile with a probability of 1/2."""
    for null, value in [
        (stats.randint(0, 2**bits), 3 * 2 ** (bits - 2)),
        (stats.randint(-(2**bits), 0), -(2 ** (bits - 2))),
    ]:
        result = kstest([value], null)
        assert (result.pvalue, result.exact) == (pytest.approx(0.5, rel=1e-12), True)


@pytest.mark.parametrize("alternative", MIRRORS)
@pytest.mark.parametrize("null", [stats.poisson(3), stats.binom(9, 0.2), stats.geom(0.01), stats.skellam(3, 4)])
def test_a_sample_alone_has_the_result_that_it_has_among_others(null, alternative):
    """Alone, it may be tested without a first pass for the statistic."""
    rows = null.rvs((6, 40), random_state=22)
    rows[0] = rows.max()
    together = kstest(rows, null, alternative=alternative, axis=1)
    alone = [kstest(row, null, alternative=alternative) for row in rows]
    assert [each.statistic for each in alone] == pytest.approx(together.statistic, rel=1e-15)
    assert [each.log_pvalue for each in alone] == pytest.approx(together.log_pvalue, rel=1e-13)
