"""Bands and power, against a plain recursion over Poisson counts, against enumeration, and against the tests."""

import pickle
import signal
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from scipy import special, stats
from smirnov import (
    distance_interval,
    ecdf_band,
    ks_2samp,
    ks_2samp_power,
    ks_2samp_sample_size,
    ks_fit,
    ks_power,
    ks_sample_size,
    kstest,
    lilliefors,
    null_band,
)

METHODS, SIDES = ("ks", "equal-levels"), ("two-sided", "greater", "less")
DISCRETE = [
    stats.randint(0, 20),
    stats.poisson(6.5, loc=-3),
    stats.zipf(2),
    stats.rv_discrete(values=([-1, 0.5, 4], [0.2, 0.5, 0.3])),
]


def staying(n, checkpoints):
    """The probability that n uniform values meet every (t, least, most). They are a Poisson process of n."""
    counts, time = np.arange(n + 1), 0.0
    state = (counts == 0).astype(float)
    for t, least, most in sorted([*checkpoints, (1.0, n, n)]):
        state = np.convolve(state, stats.poisson.pmf(counts, n * (t - time)))[: n + 1]
        state[(counts < least) | (counts > most)], time = 0, t
    return state[n] / stats.poisson.pmf(n, n)


def staying_in(band, n, cdf):
    ends = np.append(band.x[1:] - 1e-11, np.inf)
    return staying(
        n,
        [
            *zip(cdf(band.x), np.round(n * band.lower), [n] * len(ends), strict=True),
            *zip(cdf(ends), [0] * len(ends), np.round(n * band.upper), strict=True),
        ],
    )


def leaves(band, x):
    x = np.sort(x)
    at, before = x.searchsorted(band.x, "right"), x.searchsorted(np.append(band.x[1:], np.inf))
    return bool(((at / len(x) < band.lower) | (before / len(x) > band.upper)).any())


@pytest.mark.parametrize(("n", "method", "side"), list(product((1, 2, 37), METHODS, SIDES)))
@pytest.mark.parametrize("level", [0.2, 0.95, 1 - 1e-6])
def test_a_confidence_band_has_its_coverage(n, method, side, level):
    band, ranks = ecdf_band(np.arange(n)[::-1], level, method=method, alternative=side), np.arange(1, n + 1)
    low, high = band.lower[1:], band.upper[:-1]
    found = staying(n, [*zip(low, 0 * ranks, ranks - 1, strict=True), *zip(high, ranks, 0 * ranks + n, strict=True)])
    assert (1 - found, 1 - band.coverage) == pytest.approx((1 - level,) * 2, rel=1e-6)
    assert list(band.x) == [-np.inf, *range(n)]
    assert (low.any(), (high < 1).any()) == (side != "less", side != "greater")
    if method == "equal-levels" and side != "less":
        assert np.ptp(np.log(special.betainc(ranks, n + 1 - ranks, low))) < 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_ties_take_the_limits_of_their_ranks(method):
    tied, apart = ecdf_band([1, 1, 1, 2, 5, 5], method=method), ecdf_band(range(6), method=method)
    assert (list(tied.lower), list(tied.upper)) == (list(apart.lower[[0, 3, 4, 6]]), list(apart.upper[[0, 3, 4, 6]]))


def test_a_large_sample_has_limits_at_some_ranks():
    band = ecdf_band(np.arange(n := 20_000), method="equal-levels")
    draws = np.sort(np.random.default_rng(0).random((1500, n), dtype=np.float32))
    assert band.coverage == pytest.approx(0.95, abs=1e-8)
    assert ((draws < band.lower[1:]) | (draws > band.upper[:-1])).any(axis=1).mean() == pytest.approx(0.05, abs=0.02)


@pytest.mark.parametrize("dist", [stats.gamma(2, 3), stats.Normal(mu=1, sigma=2), *DISCRETE])
@pytest.mark.parametrize("method", METHODS)
def test_a_null_band_has_its_coverage_and_agrees_with_the_test(dist, method):
    band = null_band(n := 45, dist, 0.8, method=method)
    assert band.coverage == pytest.approx(staying_in(band, n, dist.cdf), abs=1e-8)
    assert 0.8 - 1e-9 < band.coverage < (0.88 if dist in DISCRETE else 0.8 + 1e-7)
    if method == "ks" and hasattr(dist, "rvs"):
        draws = dist.rvs(size=(100, n), random_state=0)
        assert [leaves(band, x) for x in draws] == list(kstest(draws, dist, axis=1).pvalue <= 0.2)


def test_a_plain_function_is_inverted():
    assert null_band(30, lambda x: special.ndtr(x)).x == pytest.approx(null_band(30, "norm").x, rel=1e-12)


@pytest.mark.parametrize("side", SIDES)
def test_the_power_against_every_sample(side):
    null, truth = stats.binom(2, 0.5), stats.rv_discrete(values=([-1, 0.5, 1, 2], [0.3, 0.1, 0.2, 0.4]))
    samples = np.array(list(product(truth.xk, repeat=5)))
    # The null's critical region, from its own enumeration.
    own = np.array(list(product(range(3), repeat=5)))

    def statistic(rows):
        gaps = (rows[:, :, None] <= (x := np.arange(-2, 3, 0.25))).mean(axis=1) - null.cdf(x)
        return np.maximum(gaps.max(axis=1) * (side != "less"), -gaps.min(axis=1) * (side != "greater"))

    pvalues = (statistic(own) >= statistic(samples)[:, None] - 1e-12) @ null.pmf(own).prod(axis=1)
    expected = (pvalues <= 0.2) @ truth.pmf(samples).prod(axis=1)
    assert ks_power(5, null, truth, 0.2, alternative=side) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("side", SIDES)
def test_the_power_against_a_continuous_null(side):
    null, truth, n = stats.uniform(), stats.norm(0.5, 0.35), 40
    assert ks_power([1, 7, 300], null, null, 0.1, alternative=side) == pytest.approx([0.1] * 3, rel=1e-9)
    d, ranks = (stats.kstwo if side == "two-sided" else stats.ksone).isf(0.05, n), np.arange(1, n + 1)
    low = [(truth.cdf(i / n - d), 0, i - 1) for i in ranks if i / n > d and side != "less"]
    high = [(truth.cdf((i - 1) / n + d), i, n) for i in ranks if (i - 1) / n + d < 1 and side != "greater"]
    assert ks_power(n, null, truth, alternative=side) == pytest.approx(1 - staying(n, low + high), rel=1e-8)


@pytest.mark.parametrize("power", [0.1, 0.8, 0.999])
@pytest.mark.parametrize(
    "pair", [(stats.norm(), stats.t(3)), (stats.poisson(4), stats.poisson(4.3)), (stats.expon(), stats.expon(9))]
)
def test_a_sample_size_is_the_first_to_reach_the_power(pair, power):
    n = ks_sample_size(*pair, power)
    assert ks_power(n, *pair) >= power
    assert n == 1 or ks_power(n - 1, *pair) < power


def test_two_samples_against_enumeration():
    """Given the total of two binomial counts, the test is Fisher's."""
    m, n, first, second = 12, 20, stats.bernoulli(0.2), stats.bernoulli(0.6)
    expected = 0
    for i, j in product(range(m + 1), range(n + 1)):
        others = np.arange(m + 1)
        p = stats.hypergeom(m + n, i + j, m).pmf(others) @ (
            abs(others * n - (i + j - others) * m) >= abs(i * n - j * m)
        )
        expected += (p <= 0.05) * stats.binom.pmf(i, m, 0.2) * stats.binom.pmf(j, n, 0.6)
    assert ks_2samp_power(m, n, first, second) == pytest.approx(expected, abs=0.02)


def test_two_sample_sizes():
    pair = stats.norm(), stats.norm(0.8)
    m, n = ks_2samp_sample_size(*pair, ratio=3, alternative="greater", rng=4)
    power, before = (ks_2samp_power(k, 3 * k, *pair, alternative="greater", rng=4) for k in (m, m - 1))
    assert (n, before < 0.8 <= power) == (3 * m, True)
    draws = pair[0].rvs((4000, m), random_state=1), pair[1].rvs((4000, n), random_state=2)
    assert (ks_2samp(*draws, "greater", axis=1).pvalue <= 0.05).mean() == pytest.approx(power, abs=0.03)


def test_an_interval_for_the_distance():
    c = stats.kstwo.isf([0.1, 1 - 0.9**0.5, 1 - 0.9**0.5], [50, 50, 90])
    low, high = distance_interval([0.01, 0.5, 0.99], 50, confidence_level=0.9)
    assert [*low, *high] == pytest.approx([0, 0.5 - c[0], 0.99 - c[0], 0.01 + c[0], 0.5 + c[0], 1])
    assert distance_interval(0.5, 50, 90, confidence_level=0.9) == pytest.approx(0.5 + c[1:].sum() * np.array([-1, 1]))


@pytest.mark.parametrize(
    ("family", "options", "count"),
    [
        ("norm", {}, 2),
        ("gamma", {}, 2),
        ("laplace", {}, 2),
        ("poisson", {}, 1),
        ("gamma", {"resolution": 1, "n_mc_samples": 199}, 2),
    ],
)
def test_a_fit_rejects_exactly_from_its_critical_value(family, options, count):
    x = np.random.default_rng(0).gamma(9, size=(6, 60))
    fits = ks_fit(x.round() if options or family == "poisson" else x, family, axis=1, **options)
    fits = pickle.loads(pickle.dumps(fits))
    assert fits.aic == pytest.approx(2 * count - 2 * fits.log_likelihood)
    for alpha in (0.03, *(np.outer(fits.pvalue[:2], [0.999, 1.001]).clip(max=0.999).ravel())):
        assert list(fits.statistic >= fits.critical_value(alpha)) == list(fits.pvalue <= alpha)


def test_the_critical_value_of_lilliefors():
    x = np.sort(np.random.default_rng(0).normal(size=(40_000, 25)))
    u, steps = stats.norm.cdf(stats.zscore(x, axis=1, ddof=1)), np.arange(26) / 25
    distances = np.maximum(steps[1:] - u, u - steps[:-1]).max(axis=1)
    assert (distances >= lilliefors(x[0]).critical_value(0.05)).mean() == pytest.approx(0.05, abs=0.004)
    assert ks_fit(x[0], "laplace", n_mc_samples=9).critical_value(0.05) == np.inf


def test_a_sample_is_read_as_the_tests_read_it():
    band = ecdf_band([1.0, 2.0, 3.0])
    for other in (
        ecdf_band(np.ma.array([1, 9, 2, 3], mask=[0, 1, 0, 0])),
        ecdf_band([[1], [None], [2], [3]], nan_policy="omit"),
    ):
        assert repr(pickle.loads(pickle.dumps(other))) == repr(band)
    assert np.isnan(ecdf_band([1, np.nan], nan_policy="propagate").coverage)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ecdf_band([]), "empty"),
        (lambda: ecdf_band([np.nan], nan_policy="omit"), "empty"),
        (lambda: ecdf_band([1, np.nan]), "nan_policy"),
        (lambda: ecdf_band(np.ones((3, 2))), "one column"),
        (lambda: ecdf_band([1], 95), "between 0 and 1"),
        (lambda: ecdf_band([1], method="dkw"), "equal-levels"),
        (lambda: null_band(0, "norm"), "from 1"),
        (lambda: null_band(9, "gamma"), "needs its parameters"),
        (lambda: null_band(9, stats.norm([0, 1])), "one distribution"),
        (lambda: null_band(9, stats.norm(0, -1)), "not valid"),
        (lambda: null_band(9, lambda x: stats.norm.pdf(x)), "rising from 0 to 1"),
        (lambda: null_band(9, lilliefors([1, 2, 4, 8])), "critical_value"),
        (lambda: ks_power(9, "norm", "norm", alpha=0), "between 0 and 1"),
        (lambda: ks_sample_size("norm", "norm"), "no sample size"),
        (lambda: ks_sample_size("norm", stats.norm(1), alternative="greater"), "no sample size"),
        (lambda: ks_sample_size("norm", stats.norm(1e-5)), "3 million"),
        (lambda: ks_2samp_sample_size(stats.poisson(2), stats.poisson(2)), "no sample size"),
        (lambda: ks_2samp_power(9, 9, "norm", [1.0, 2.0]), "second must be a function, a distribution"),
        (lambda: ks_2samp_sample_size("norm", "expon", ratio=0), "positive"),
        (lambda: distance_interval(1.5, 9), r"\[0, 1\]"),
        (lambda: lilliefors([1, 2, 4, 8]).critical_value(5), "between 0 and 1"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_signal_ends_a_long_call():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    for call in (
        lambda: ks_power([10**6] * 1000, "norm", "norm"),
        lambda: ks_2samp_power(9, 9, "norm", "norm", n_mc_samples=10**7),
    ):
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            call()
    signal.signal(signal.SIGALRM, before)


def test_importing_the_package_imports_none_of_this():
    script = "import smirnov, sys; print([*{'scipy', 'matplotlib', 'smirnov._decisions'} & set(sys.modules)])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_past_the_limit_on_work_the_advice_can_be_followed():
    vast, coin = stats.randint(0, 10**12), stats.bernoulli(0.5)
    for call in (lambda: null_band(10**9, vast), lambda: ks_power(10**9, vast, vast)):
        with pytest.raises(ValueError, match="use fewer values, or a discrete distribution with fewer points"):
            call()
    assert null_band(10, vast).coverage == pytest.approx(0.95)
    assert ks_power(10**9, coin, coin) == pytest.approx(0.05, rel=1e-3)
