"""What a plot shows agrees with the test."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from scipy import stats
from smirnov import equal_levels_test, ks_2samp, ks_fit, kstest, plot

KINDS = ("ecdf", "difference", "qq")
SIDES = ("two-sided", "greater", "less")


def drawn(*positional, **keywords):
    ax = plot(*positional, **{"ax": Figure().subplots()} | keywords)
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    return ax, [each.get_text() for each in ax.get_legend().get_texts()]


def assert_agrees(result, *positional, kind, **keywords):
    ax, labels = drawn(*positional, kind=kind, confidence_level=0.6, **keywords)
    assert ("Outside the band" in labels) == (result.pvalue <= 0.4)
    assert labels[-1].endswith(f" {result.pvalue:.3g}")
    if kind != "qq":
        assert "method" in keywords or np.ptp(ax.lines[-1].get_ydata()) == pytest.approx(result.statistic)
        return
    outline, (x, y) = ax.collections[0].get_paths()[0].vertices, ax.lines[0].get_data()
    is_outside = (y < outline[: len(x), 1]) | (y > outline[len(x) : 2 * len(x), 1][::-1])
    crosses = [line.get_xdata() for line in ax.lines if line.get_marker() == "x"]
    assert is_outside.any() == bool(crosses)
    assert np.isin(crosses, x[is_outside]).all()
    assert (np.diff(x) > 0).all()


def zero_inflated(x):
    return (x >= 0) * (0.3 + 0.7 * stats.expon.cdf(x))


def known_cases(seed):
    random = np.random.default_rng(seed)
    x, means, chances = random.gamma(9, size=60), random.normal(size=60), np.linspace(0.1, 0.9, 18)
    return [
        (x, stats.norm(9, 3), {}),
        (x, "norm", {"args": (9, 3)}),
        (x.round(), stats.poisson(9), {}),
        (x.round() + 0.1, stats.poisson(9, loc=0.1), {}),
        (x.round(), lambda k: stats.poisson.cdf(k, 9), {}),
        (x.round(), stats.norm(9, 3), {}),
        (x.round(), stats.norm(9, 3), {"resolution": 0}),
        (2 * (x / 2).round() + 0.5, stats.norm(9.5, 3), {"resolution": 2}),
        (random.normal(9, 3, 900).round(1), stats.norm(9, 3), {}),
        (stats.poisson_binom(chances).rvs(40, random_state=random), stats.poisson_binom(chances), {}),
        (np.array([5, 7, 7, 8, 10, 11, 13]), lambda k: stats.poisson.cdf(k, 7), {}),
        (np.sqrt(random.random(30)), lambda y: y**2, {}),
        (means + random.normal(size=60), stats.norm(means), {}),
        (random.exponential(size=50) * (random.random(50) > 0.3), zero_inflated, {"jumps": {0: 0.3}}),
    ]


@pytest.mark.filterwarnings("ignore:.*truncated")
@pytest.mark.parametrize("seed", range(9))
def test_a_sample_is_marked_exactly_when_its_test_rejects(seed):
    for sample, null, keywords in known_cases(seed):
        options = keywords | {"alternative": SIDES[seed // 3]}
        assert_agrees(kstest(sample, null, **options), sample, null, kind=KINDS[seed % 3], **options)


@pytest.mark.parametrize("seed", range(9))
def test_the_band_with_equal_levels_has_its_own_pvalue(seed):
    for sample, null, keywords in np.array(known_cases(seed), dtype=object)[[0, 2, 3, 5, 7, 8]]:
        options = keywords | {"alternative": SIDES[seed // 3]}
        result = equal_levels_test(sample, null, **options)
        assert_agrees(result, sample, null, kind=KINDS[seed % 3], method="equal-levels", **options)


@pytest.mark.filterwarnings("ignore:.*truncated")
@pytest.mark.parametrize("seed", range(9))
def test_fits(seed):
    x, many = np.random.default_rng(seed).gamma(9, size=60), np.random.default_rng(seed).normal(9, 3, 900).round(1)
    for sample, fit in [
        (x, ks_fit(x, "norm")),
        (x.round(), ks_fit(x.round(), "gamma", resolution=1, n_mc_samples=99)),
        (many, ks_fit(many, "norm")),
    ]:
        assert_agrees(fit, sample, fit, kind=KINDS[seed % 3])
    assert_agrees(ks_fit(x, "norm"), stats.zscore(x), "norm", kind="qq")


@pytest.mark.parametrize("seed", range(9))
def test_two_samples(seed):
    random, options = np.random.default_rng(seed), {"alternative": SIDES[seed // 3]}
    a, b = random.poisson(3, 80), random.poisson(3.1, 55)
    day, grades = np.datetime64("2026-01-01"), pd.CategoricalDtype(list("mlkjihgfedcba"), ordered=True)
    for convert in (
        lambda k: k,
        lambda k: k + random.random(len(k)),
        lambda k: 2**60 + k,
        lambda k: day + k,
        lambda k: pd.Series(day + k.astype("m8[ns]")).dt.tz_localize("Asia/Tokyo"),
        lambda k: k.astype("m8[ms]"),
        lambda k: pd.Categorical.from_codes(k, dtype=grades),
    ):
        pair = convert(a), convert(b)
        assert_agrees(ks_2samp(*pair, **options), *pair, kind=KINDS[seed % 3], **options)
        drawn(pair[0])[0].figure.savefig(io.BytesIO(), format="raw", dpi=30)


def test_values_that_are_no_doubles_are_drawn_where_they_lie():
    ax, labels = drawn(2**60 + np.arange(5), 2**60 + 5 + np.arange(5))
    assert (labels[-1], ax.get_xlabel()) == ("D = 1, p = 0.00794", f"Value minus {2**60}")
    days = np.array(["2026-01-01", "2026-01-02", "2026-03-01"], "M8[D]")
    assert list(drawn(days, days, kind="qq")[0].lines[0].get_ydata()) == list(date2num(days))
    ax = drawn(days - days[0])[0]
    assert (ax.get_xlabel(), list(ax.lines[0].get_xdata()[1:4])) == ("Value (days)", [0, 1, 59])


def test_names_stay_text():
    a, b = pd.Series([1, 2, 3], name="cost_$_per_$"), pd.Series([2, 3, 4], name="_id")
    for kind in KINDS:
        drawn(a, b, kind=kind)[0].figure.savefig(io.BytesIO(), format="raw", dpi=30)
    assert drawn(a, b)[1][:2] == [r"cost_\$_per_\$", " _id"]
    assert drawn(a, b, labels=("before", "after"))[1][:2] == ["before", "after"]


def test_a_qq_plot_leaves_the_limits_to_the_axes():
    p = np.random.default_rng(0).random(5000)
    ax = drawn(p, "uniform", kind="qq", method="equal-levels")[0]
    ax.set(xscale="log", yscale="log")
    assert p.min() / 10 < ax.get_ylim()[0] < p.min()
    assert 1 < ax.get_ylim()[1] < 3
    ax = drawn(p, "uniform", kind="qq")[0]
    assert drawn(10 * p, stats.uniform(0, 10), kind="qq", ax=ax)[0].get_ylim()[1] > 10


@pytest.mark.parametrize(("reference", "kind"), [(None, "ecdf"), *(("norm", kind) for kind in KINDS)])
@pytest.mark.parametrize("n", [1, 300_000])
def test_any_size_draws_a_few_thousand_points(reference, kind, n):
    ax, _ = drawn(np.random.default_rng(0).standard_t(30, n), reference, kind=kind)
    assert max(len(line.get_xdata()) for line in ax.lines) < 7000
    ax.figure.savefig(io.BytesIO())


def test_refusals():
    x = np.random.default_rng(0).normal(size=30)
    for call, cause in [
        (lambda: drawn(x, kind="qq"), "needs a reference"),
        (lambda: drawn(x, ks_fit(x, "norm"), method="equal-levels"), "only method='ks'"),
        (lambda: drawn(x + 1, ks_fit(x, "norm")), "another sample"),
        (lambda: drawn([], "norm"), "empty"),
        (lambda: drawn(x, kstest(x, "norm")), "the test's own arguments"),
        (lambda: drawn(x, x, method="equal-levels"), "only method='ks'"),
        (lambda: drawn(x, x, resolution=1), "does not apply to two samples"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            call()


def test_the_advice_on_missing_values_can_be_followed():
    x = pd.Series([0.5, 0.125, np.nan, 0.25, 0.375])
    for given in ((x,), (x, "uniform"), ([0.5], x)):
        with pytest.raises(ValueError, match='nan_policy="omit"'):
            drawn(*given)
        drawn(*given, nan_policy="omit")
    assert drawn(x, "uniform", nan_policy="omit")[1][-1] == "D = 0.5, p = 0.188"
