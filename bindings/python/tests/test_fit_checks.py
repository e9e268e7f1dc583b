"""Every fit passes the same checks, and the advice in each message leads to an answer."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng as rng
from scipy import stats
from smirnov import SmirnovWarning, ks_fit, kstest

FEW = {"n_mc_samples": 39}


@pytest.mark.parametrize("seed", range(5, 11))
def test_a_shape_does_not_run_into_rounding_noise(seed):
    counts, successes = rng(seed).poisson(20, 100), rng(seed).binomial(20, 0.3, 100)
    for x, fit, limit in [
        (counts, ks_fit(counts, "nbinom", **FEW), stats.poisson(counts.mean())),
        (successes, ks_fit(successes, "betabinom", n=20, **FEW), stats.binom(20, successes.mean() / 20)),
    ]:
        assert fit.distribution.pmf(np.arange(200)).sum() == pytest.approx(1, abs=1e-6)
        assert fit.log_likelihood > limit.logpmf(x).sum() - 2e-3
        if x.var() < limit.var():
            assert fit.log_likelihood == pytest.approx(limit.logpmf(x).sum(), abs=2e-3)
            assert fit.statistic == pytest.approx(kstest(x, limit).statistic, abs=1e-4)


def test_formulas_that_overflow_limit_the_shapes():
    fit = ks_fit(x := stats.crystalball(2, 3).rvs(80, random_state=2), "crystalball", **FEW)
    assert fit.log_likelihood > stats.crystalball(2, 3).logpdf(x).sum()


@pytest.mark.parametrize("family", ["fisk", "burr12", "chi2", "gamma", "exponweib", "nakagami", "betaprime"])
def test_a_value_on_an_end_is_refused_where_the_likelihood_is_unbounded(family):
    x = np.append(stats.fisk(2, scale=3).rvs(200, random_state=1), 0)
    with pytest.raises(ValueError, match=r"no maximum.*mass of their own.*x\[x > 0\]"):
        ks_fit(x, family)
    assert ks_fit(x, "halfnorm").pvalue > 0


@pytest.mark.parametrize(
    ("truth", "known"),
    [
        (stats.truncnorm(-1, 2, 50, 5), {}),
        (stats.truncnorm(-1, 2, 50, 5), {"a": -1, "b": 2}),
        (stats.truncnorm(-1, np.inf, 50, 5), {"b": np.inf}),
        (stats.truncnorm(0, 3, 0.4, 0.2), {"loc": None, "scale": None}),
        (stats.truncexpon(3, 0, 50), {}),
        (stats.truncexpon(3, 50, 5), {"loc": None}),
        (stats.truncpareto(2, 5, 0, 50), {}),
        (stats.halfnorm(0.1, 7), {"loc": None}),
        (stats.genpareto(0.2, 0.7, 3), {"loc": None}),
        (stats.loguniform(2, 50), {}),
    ],
)
def test_an_end_that_moves_reaches_the_extreme(truth, known):
    x = truth.rvs(200, random_state=1)
    fit = ks_fit(x, truth.dist, **known, **FEW)
    assert fit.log_likelihood == pytest.approx(fit.distribution.logpdf(x).sum(), abs=1e-6)
    assert fit.log_likelihood > truth.logpdf(x).sum()
    assert fit.statistic < 0.1
    low, high = fit.distribution.support()
    assert low == pytest.approx(x.min(), rel=1e-9) or low == 0
    assert high == pytest.approx(x.max(), rel=1e-9) or high == np.inf


def test_only_an_end_is_held_by_default():
    x = rng(0).uniform(1.1, 1.9, 30)
    held = {"truncnorm": "", "truncexpon": "loc", "truncweibull_min": "loc", "pareto": "loc", "loguniform": "loc scale"}
    for family, names in held.items():
        parameters = ks_fit(x, family, n_mc_samples=1).parameters
        assert [name for name, default in (("loc", 0), ("scale", 1)) if parameters[name] == default] == names.split()


@pytest.mark.parametrize("seed", range(25))
def test_the_fitted_distribution_contains_every_value(seed):
    x = np.round(rng(seed).lognormal(size=5) + 0.1, 3) if seed else np.array([0.1, 0.5, 1.2, 3.4, 7.7])
    for family, free in [("pareto", {}), ("expon", {"loc": None}), ("uniform", {"loc": None, "scale": None})]:
        assert (ks_fit(x, family, n_mc_samples=1, **free).distribution.pdf(x) > 0).all()


def test_the_pvalue_is_conditional_on_a_fit_that_exists():
    """Many of these draws have no maximum, and a large D. The reference drops those, after SciPy's own fit."""
    x = stats.weibull_min(1.25).ppf(
        np.r_[np.linspace(0.02, 0.45, 10), np.linspace(0.62, 0.7, 12), np.linspace(0.75, 0.98, 8)]
    )
    fit = ks_fit(x, "weibull_min", loc=None, n_mc_samples=400)
    found = []
    for draw in fit.distribution.rvs((150, 30), random_state=1):
        shape, loc, scale = stats.weibull_min.fit(draw, fit.parameters["c"], loc=draw.min() - 0.2, scale=1)
        found += [stats.kstest(draw, "weibull_min", (shape, loc, scale)).statistic] * int(shape > 1.02)
    assert len(found) < 140
    assert fit.pvalue == pytest.approx(np.mean(np.array(found) >= fit.statistic), abs=0.05)


@pytest.mark.parametrize(
    ("factor", "offset", "digits", "mean", "deviation"),
    [
        (2.54, 0, 1, 67, 3.5),
        (0.45359237, 0, 1, 170, 12),
        (5 / 9, -160 / 9, 1, 60, 8),
        (2.54, 0, 0, 67, 5),
        (0.3048, 0.013, 2, 30, 4),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_values_that_were_converted_between_units(factor, offset, digits, mean, deviation, seed):
    original = np.round(rng(seed).normal(mean, deviation, 300))
    x, expected = np.round(original * factor + offset, digits), ks_fit(original, "norm", resolution=1)
    with pytest.warns(SmirnovWarning, match="leave the resolution out"):
        ks_fit(x, "norm", resolution=10.0**-digits, **FEW)
    assert ks_fit(x, "norm", resolution=factor) == pytest.approx(expected, rel=0.01)
    assert ks_fit(x, "norm").pvalue > 0.01
    if not offset:
        result = kstest(x, "norm", (mean * factor, deviation * factor), resolution=factor)
        assert result == pytest.approx(kstest(original, "norm", (mean, deviation), resolution=1), rel=1e-9)
        assert result.exact


def test_one_value_that_was_rounded_more_finely():
    x = np.round(rng(0).normal(50, 5, 500))
    x[0] += 0.5
    for test in (lambda x, **own: kstest(x, "norm", (50, 5), **own), lambda x, **own: ks_fit(x, "norm", **own, **FEW)):
        with pytest.warns(SmirnovWarning, match=r"more ties than resolution=0\.5 explains"):
            test(x, resolution=0.5)
        assert test(np.round(x), resolution=1).pvalue > 0.05


def test_rainfall_with_dry_months():
    x = np.round(rng(2).gamma(2, 30, 200) * (rng(3).random(200) > 0.2), 1)
    for family in ("gamma", "lognorm"):
        with pytest.raises(ValueError, match=r"Zeros may be a mass of their own.*positive values alone"):
            ks_fit(x, family, resolution=0)
    for family in ("gamma", "lognorm", "expon"):
        assert ks_fit(x, family).pvalue < 0.01
    with pytest.warns(SmirnovWarning, match="0 (is|may be) a mass of its own"):
        ks_fit(x, "gamma", resolution=0.1)
    assert ks_fit(x[x > 0], "gamma", resolution=0.1).pvalue > 0.05


@pytest.mark.parametrize("family", ["triang", "beta"])
def test_two_ends_are_freed_together(family):
    x = stats.triang(0.3, 10, 5).rvs(100, random_state=1)
    with pytest.raises(ValueError, match="pass loc=None and scale=None"):
        ks_fit(x, family)
    assert ks_fit(x, family, loc=None, scale=None, **FEW).pvalue > 0.05


def test_the_habits_of_scipys_fit():
    x = rng(0).gamma(3, size=50)
    for keyword, name in (("floc", "loc"), ("fix_a", "a"), ("f0", "a"), ("fscale", "scale")):
        with pytest.raises(TypeError, match=f"pass {name}=0.01"):
            ks_fit(x, "gamma", **{keyword: 0.01})
        assert ks_fit(x, "gamma", **{name: 0.01}, n_mc_samples=1).parameters[name] == 0.01
    for test in (ks_fit, kstest):
        with pytest.raises(ValueError, match="censoring is not supported"):
            test(stats.CensoredData(x[1:], right=x[:1]), "gamma")


def test_fits_along_an_axis_make_a_frame():
    x = rng(0).exponential(size=(40, 3))
    frame = pd.DataFrame(ks_fit(x, "expon", axis=0).to_dict())
    assert list(frame["scale"]) == pytest.approx(x.mean(axis=0))
    assert list(frame["family"]) == ["expon"] * 3


@pytest.mark.parametrize("seed", range(6))
def test_no_warning_leaks_from_a_beta_fit(seed):
    """The tests run with warnings as errors, which the fit would catch. So these are recorded."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ks_fit(rng(seed).lognormal(0, 0.4, 100), "beta", scale=None, n_mc_samples=1)
    assert caught == []


def test_progress(capsys):
    x, calls = rng(0).poisson(3, (2, 100)), []
    quiet = ks_fit(x[0], "poisson")
    assert ks_fit(x[0], "poisson", progress=lambda *each: calls.append(each)) == quiet
    assert {most for _, most in calls} == {10_000}
    assert [done for done, _ in calls] == sorted({done for done, _ in calls})
    ks_fit(x, "poisson", axis=1, n_mc_samples=1500, progress=lambda *each: calls.append(each))
    assert (calls[-1], capsys.readouterr().err) == ((3000, 3000), "")
    assert ks_fit(x[0], "poisson", progress=True) == quiet
    assert "10000" in capsys.readouterr().err


def test_a_hopeless_fit_stops_early_with_the_least_pvalue():
    calls = []
    fit = ks_fit(rng(0).gamma(1.5, size=5000), "genextreme", progress=lambda *each: calls.append(each))
    assert (fit.pvalue, calls) == (1 / 10_001, [(200, 10_000)])


@pytest.mark.parametrize(("truth", "known"), [(stats.t(4), {"df": 4}), (stats.lomax(2), {}), (stats.laplace(), {})])
def test_a_large_regular_sample_needs_no_simulation(truth, known):
    x = truth.rvs(3000, random_state=3)
    fit, simulated = (ks_fit(x, truth.dist, n_mc_samples=draws, **known) for draws in (None, 2000))
    assert (fit.pvalue_error == 0) == (truth.dist.name != "laplace")
    assert fit.pvalue == pytest.approx(simulated.pvalue, abs=4 * np.hypot(fit.pvalue_error, simulated.pvalue_error))
