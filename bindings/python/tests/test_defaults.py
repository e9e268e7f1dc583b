"""With default arguments, each test keeps its level on data as they are recorded, and every route agrees with it."""

import numpy as np
import pytest
from scipy import special, stats
from smirnov import SmirnovWarning, ks_1hist, ks_2samp, ks_fit, kstest, lilliefors

SKEWED = np.array([2.1, 2.3, 2.4, 2.6, 2.7, 2.9, 3.2, 3.4, 4.1, 5.6, 7.3, 9.8])
TRIALS = 1500
MAY_REJECT = pytest.mark.filterwarnings("ignore:.*truncated")


def to(step, x):
    return np.round(x / step) * step


def normal(rng, n):
    return rng.normal(size=(TRIALS, n))


def residuals(rng, n):
    y, x = normal(rng, n), np.c_[np.ones(n), rng.normal(size=(n, 2))]
    return y - y @ x @ np.linalg.pinv(x)


# Each tests many samples from a true null, one in each row.
TRUE_NULLS = {
    "few values": lambda rng: kstest(to(0.2, normal(rng, 30) + 0.3), "norm", (0.3, 1), axis=1),
    "coarse cells": lambda rng: kstest(to(0.8, normal(rng, 100) + 0.3), "norm", (0.3, 1), axis=1),
    "fine cells": lambda rng: kstest(to(0.05, normal(rng, 1000)), "norm", axis=1),
    "one side": lambda rng: kstest(to(0.1, normal(rng, 500)), "norm", alternative="less", axis=1),
    "transformed": lambda rng: kstest(special.ndtr(to(0.2, normal(rng, 300))), "uniform", axis=1),
    "a step function": lambda rng: kstest(rng.poisson(9, (TRIALS, 200)), lambda k: stats.poisson.cdf(k, 9), axis=1),
    "few fitted": lambda rng: lilliefors(to(0.2, normal(rng, 30) + rng.random((TRIALS, 1))), axis=1),
    "many fitted": lambda rng: lilliefors(to(0.1, normal(rng, 1000)), axis=1),
    "converted": lambda rng: lilliefors((np.round(67 + 3.5 * normal(rng, 500)) * 2.54).round(1), axis=1),
    "logarithms": lambda rng: lilliefors(np.log(np.exp(3 + 0.4 * normal(rng, 500)).round()), axis=1),
    "differences": lambda rng: lilliefors(to(0.2, 99 + normal(rng, 500)) - to(0.2, 99 + normal(rng, 500)), axis=1),
    "whole days": lambda rng: lilliefors(rng.exponential(6, (TRIALS, 400)).round(), "exp", axis=1),
    "whole knots": lambda rng: ks_fit((9 * rng.weibull(2, (TRIALS, 365))).round(), "weibull_min", axis=1),
    "z-scores": lambda rng: kstest(stats.zscore(normal(rng, 60), axis=1), "norm", axis=1),
    "rounded z-scores": lambda rng: kstest(stats.zscore(to(0.15, normal(rng, 400)), axis=1), "norm", axis=1),
    "residuals": lambda rng: kstest(stats.zscore(residuals(rng, 80), axis=1, ddof=3), "norm", axis=1),
    "two ways": lambda rng: ks_2samp(rng.poisson(7, (TRIALS, 300)) / 10, rng.poisson(7, (TRIALS, 411)) * 0.1, axis=1),
}


@MAY_REJECT
@pytest.mark.parametrize("name", TRUE_NULLS)
def test_the_level(name):
    rejected = np.mean(TRUE_NULLS[name](np.random.default_rng(1)).pvalue <= 0.05)
    assert rejected == pytest.approx(0.05, abs=3.5 * np.sqrt(0.05 * 0.95 / TRIALS))


def test_false_nulls_are_still_rejected():
    rng = np.random.default_rng(2)
    assert lilliefors(rng.gamma(4, 2, 800).round()).pvalue < 0.01
    assert lilliefors((rng.normal(size=200) + 30 * rng.integers(0, 2, 200)).round()).pvalue < 1e-10
    assert kstest(rng.normal(size=200) * (rng.random(200) < 0.6), "norm").pvalue < 1e-4
    with pytest.warns(SmirnovWarning, match="few distinct values.*resolution=0"):
        result = lilliefors(coins := rng.integers(0, 2, 100))
    assert result == lilliefors(coins, resolution=0)
    assert result.pvalue < 1e-10


def test_a_step_function_is_its_distribution():
    k = np.random.default_rng(3).poisson(3, 200)
    result = kstest(k, lambda q: stats.poisson.cdf(q, 3))
    # The points beyond the greatest observation are one cell.
    assert tuple(result) == pytest.approx(tuple(kstest(k, stats.poisson(3))), rel=1e-4)
    assert "step function" in result.method


@pytest.mark.parametrize(
    ("family", "held"),
    [
        ("norm", {}),
        ("expon", {"floc": 0}),
        ("expon", {}),
        ("lognorm", {"floc": 0}),
        ("gamma", {"floc": 0}),
        ("weibull_min", {"floc": 0}),
        ("gumbel_r", {}),
        ("logistic", {}),
        ("laplace", {}),
        ("uniform", {}),
    ],
)
def test_scipys_fit_is_recognised(family, held):
    x, dist = np.random.default_rng(4).gamma(5, 2, 80), getattr(stats, family)
    parameters = dist.fit(x, **held)
    free = dict.fromkeys(["loc", "scale"][len(held) :])
    assert kstest(x, family, parameters) == kstest(x, dist(*parameters)) == ks_fit(x, family, **free)
    as_known = kstest(x, family, parameters, fitted=False)
    assert tuple(as_known) == pytest.approx(tuple(stats.kstest(x, family, parameters, method="exact")), rel=1e-6)
    assert kstest(np.random.default_rng(5).gamma(5, 2, 80), family, parameters).exact


def test_z_scores():
    z = stats.zscore(SKEWED)
    for null in ("norm", stats.norm.cdf, special.ndtr, stats.Normal()):
        assert tuple(kstest(z, null)) == pytest.approx(tuple(lilliefors(SKEWED)))
    assert kstest(z, "norm").method == "one sample against norm, with loc and scale fitted"
    with pytest.raises(ValueError, match=r"only the two-sided.*fitted=False"):
        kstest(z, "norm", alternative="less")
    assert kstest(z, "norm", alternative="less", fitted=False).exact
    # These were constructed, and their mean of 0 is no evidence.
    assert kstest(np.linspace(-1, 1, 9), "norm").exact


def test_counts_against_their_own_mean():
    k = np.random.default_rng(6).poisson(4, 137)
    assert kstest(k, stats.poisson(k.mean())) == ks_fit(k, "poisson")


@MAY_REJECT
def test_a_batch_agrees_with_each_of_its_samples():
    rows = np.random.default_rng(7).normal(size=(4, 300))
    rows[1], rows[2], rows[3] = rows[1].round(1), stats.zscore(rows[2]), to(0.5, rows[3])
    for test in (lambda x, **own: kstest(x, "norm", **own), lilliefors):
        assert test(rows, axis=1).pvalue.tolist() == [test(row).pvalue for row in rows]
    assert ks_2samp(rows, rows[::-1], axis=1).pvalue.tolist() == [
        ks_2samp(*pair).pvalue for pair in zip(rows, rows[::-1], strict=True)
    ]


@pytest.mark.parametrize("seed", range(6))
def test_coarse_cells_with_no_holes_are_the_true_ones(seed):
    x = np.random.default_rng(seed).normal(0, 1.5, 200).round().clip(-3, 3)
    masses = np.diff(stats.norm.cdf(np.r_[-np.inf, np.arange(-3.5, 4), np.inf], 0, 1.5))
    expected = ks_1hist(np.bincount(x.astype(int) + 4, minlength=9), masses)
    assert tuple(kstest(x, "norm", (0, 1.5))) == pytest.approx(tuple(expected), rel=1e-9)


def test_large_samples_whose_ties_hardly_matter_are_corrected():
    a, b = np.random.default_rng(8).normal([[0], [0.008]], size=(2, 200_000)).round(4)
    quick, exact = ks_2samp(a, b), ks_2samp(a, b, ties="condition")
    assert (quick.exact, exact.exact) == (False, True)
    assert quick.pvalue == pytest.approx(exact.pvalue, rel=0.01)


@pytest.mark.parametrize("family", ["weibull_min", "gamma"])
def test_truncated_values_of_a_fitted_family(family):
    days = np.floor(getattr(stats, family)(1.5, scale=4).ppf((np.arange(4000) + 0.5) / 4000))
    with pytest.warns(SmirnovWarning, match="truncated.*add half a step"):
        assert ks_fit(days, family).pvalue < 0.05
    assert ks_fit(days + 0.5, family).pvalue > 0.9
