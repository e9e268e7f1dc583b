"""The tests with fitted parameters. The expected p-values come from simulations that fit each sample again."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from smirnov import ks_fit, kstest, lilliefors
from statsmodels.stats import diagnostic

SKEWED = [1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7]
SAMPLE = np.random.default_rng(24).gamma(4, size=40)


def distances(u):
    u, steps = np.sort(u), np.arange(u.shape[-1] + 1) / u.shape[-1]
    return np.maximum(steps[1:] - u, u - steps[:-1]).max(-1)


def assert_near_share(pvalue, statistic, simulated, tolerance):
    """Within the tolerance, and four standard errors."""
    share = (simulated >= statistic).mean()
    assert pvalue == pytest.approx(share, rel=tolerance + 4 * np.sqrt((1 - share) / share / len(simulated)))


@pytest.mark.parametrize("sample", [SKEWED, SAMPLE, SKEWED[3:7]])
def test_lilliefors_against_a_simulation(sample):
    x = np.random.default_rng(1).normal(size=(300_000, len(sample)))
    z = (x - x.mean(1, keepdims=True)) / x.std(1, ddof=1, keepdims=True)
    y = -special.log_ndtr(x)
    for dist, u in (("norm", special.ndtr(z)), ("exp", -np.expm1(-y / y.mean(1, keepdims=True)))):
        statistic, pvalue = lilliefors(sample, dist)
        assert statistic == pytest.approx(diagnostic.lilliefors(sample, dist)[0], rel=1e-13)
        if pvalue > 1e-3:
            assert_near_share(pvalue, statistic, distances(u), 0.01)


def test_gamma_against_a_simulation():
    result = ks_fit(SAMPLE, "gamma")
    x = np.random.default_rng(2).gamma(result.parameters["a"], size=(100_000, len(SAMPLE)))
    gap = np.log(x.mean(1, keepdims=True)) - np.log(x).mean(1, keepdims=True)
    shape = 0.5 / gap
    for _ in range(6):
        shape -= (np.log(shape) - special.digamma(shape) - gap) / (1 / shape - special.polygamma(1, shape))
    u = special.gammainc(shape, x * shape / x.mean(1, keepdims=True))
    assert_near_share(result.pvalue, result.statistic, distances(u), 0.02)


def test_the_result():
    result = lilliefors(SKEWED)
    assert result.parameters == pytest.approx({"loc": np.mean(SKEWED), "scale": np.std(SKEWED, ddof=1)})
    plain = kstest(SKEWED, stats.norm(**result.parameters))
    assert (result.statistic_location, result.statistic_sign) == (plain.statistic_location, plain.statistic_sign)
    assert (len(result), result.exact, result.pvalue) == (2, False, pytest.approx(0.033, abs=0.001))
    assert pickle.loads(pickle.dumps(result))._asdict() == result._asdict() == ks_fit(SKEWED, "norm")._asdict()
    far = lilliefors(np.random.default_rng(3).exponential(size=100_000))
    assert (far.pvalue, -np.inf < far.log_pvalue < -746) == (0, True)


@pytest.mark.parametrize(
    ("name", "sample", "known"),
    [
        ("expon", SAMPLE + 5, {"loc": 5}),
        ("gumbel_r", SAMPLE, {}),
        ("gumbel_l", SAMPLE, {}),
        ("weibull_min", SAMPLE, {}),
        ("weibull_max", 1 - SAMPLE, {"loc": 1}),
        ("logistic", SAMPLE, {}),
    ],
)
def test_a_built_in_family_agrees_with_the_way_for_any_family(name, sample, known):
    family = getattr(stats, name)
    disguised = type("Disguised", (type(family),), {})(a=family.a, b=family.b, name="disguised")
    result, general = ks_fit(sample, name, **known), ks_fit(sample, disguised, **known)
    assert result.parameters == pytest.approx(general.parameters, rel=1e-6)
    assert result.statistic == pytest.approx(general.statistic, rel=1e-5)
    assert abs(result.pvalue - general.pvalue) < 4 * general.pvalue_error
    assert (result.statistic_location, result.statistic_sign) == (general.statistic_location, general.statistic_sign)


@pytest.mark.parametrize(
    ("name", "sample", "known", "twin", "changed"),
    [
        ("pareto", np.exp(SAMPLE / 4) * 3, {"scale": 3}, "expon", SAMPLE),
        ("powerlaw", np.exp(-SAMPLE / 4), {}, "expon", SAMPLE),
        ("rayleigh", np.sqrt(SAMPLE), {}, "expon", SAMPLE),
        ("invgamma", 1 / SAMPLE, {}, "gamma", SAMPLE),
        ("nakagami", np.sqrt(SAMPLE), {}, "gamma", SAMPLE),
        ("fisk", SAMPLE, {}, "logistic", np.log(SAMPLE)),
        ("lognorm", SAMPLE, {}, "norm", np.log(SAMPLE)),
    ],
)
def test_a_family_agrees_with_one_that_it_is_a_function_of(name, sample, known, twin, changed):
    assert ks_fit(sample, name, **known) == pytest.approx(ks_fit(changed, twin), rel=0.015)


@pytest.mark.parametrize("name", ["norm", "expon", "lognorm", "gumbel_r", "weibull_min", "logistic", "gamma", "cauchy"])
def test_the_scale_of_the_data_does_not_matter(name):
    expected = ks_fit(SAMPLE, name)
    for factor in (1e-300, 1e300):
        result = ks_fit(SAMPLE * factor, name)
        assert result == pytest.approx(expected, rel=1e-4)
        assert result.parameters["scale"] / factor == pytest.approx(expected.parameters["scale"], rel=1e-5)


@pytest.mark.parametrize("name", ["norm", "gumbel_r", "logistic", "cauchy"])
def test_nor_does_a_large_offset(name):
    sample = (SAMPLE * 2**10).round() / 2**10
    assert ks_fit(sample + 2**40, name) == pytest.approx(ks_fit(sample, name), rel=1e-9)


def test_along_an_axis():
    table = np.column_stack([SAMPLE, SAMPLE**2])
    gapped = np.vstack([table, [np.nan, np.nan]])
    for test in (lilliefors, lambda *given, **options: ks_fit(*given, "gamma", **options)):
        each = [test(column) for column in table.T]
        for result in (test(table.T, axis=1), test(pd.DataFrame(gapped), axis=0, nan_policy="omit")):
            assert result.pvalue.tolist() == [one.pvalue for one in each]
            assert result.parameters["scale"].tolist() == [one.parameters["scale"] for one in each]
        assert np.isnan(test(gapped, axis=0, nan_policy="propagate")).all()
    assert lilliefors(SAMPLE[:, None]) == lilliefors(SAMPLE)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ks_fit(SAMPLE, "uniform"), "nothing is left to fit.*loc=None and scale=None"),
        (lambda: ks_fit(SAMPLE, "poisson"), "whole numbers"),
        (lambda: ks_fit(SAMPLE, stats.norm(0, 1)), "must be a family"),
        (lambda: ks_fit(SAMPLE, "gamma", a=-1), "not valid"),
        (lambda: ks_fit(SAMPLE[:3], "gamma"), "too few"),
        (lambda: ks_fit(SAMPLE[:4], "logistic"), "too few"),
        (lambda: lilliefors([]), "too few"),
        (lambda: lilliefors([1, 2, 3]), "too few"),
        (lambda: lilliefors([2.5] * 9), "values are equal"),
        (lambda: ks_fit([2.5] * 9, "cauchy"), "values are equal"),
        (lambda: lilliefors(SAMPLE - 3, "exp"), "outside the family's support"),
        (lambda: lilliefors([*SKEWED, np.inf]), "infinite"),
        (lambda: ks_fit([0, *SKEWED], "gamma"), "0.0 is not inside the support"),
        (lambda: ks_fit(SAMPLE, "beta"), "not inside the support.*pass loc=None"),
        (lambda: ks_fit([0, 1, 2, 3], "uniform", loc=None, scale=1), r"not inside the support.*its resolution\.$"),
        (lambda: lilliefors([*SKEWED, np.nan]), "NaN at index 12"),
        (lambda: lilliefors(np.ones((5, 2))), "pass the axis"),
        (lambda: lilliefors(SAMPLE, "gamma"), "dist must be one of"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
