"""What a plot shows agrees with the test."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from smirnov import ks_2samp, ks_fit, kstest, plot

KINDS = ("ecdf", "difference", "qq")


def drawn(*positional, **keywords):
    ax = plot(*positional, ax=Figure().subplots(), **keywords)
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    return ax, [each.get_text() for each in ax.get_legend().get_texts()]


@pytest.mark.filterwarnings("ignore:.*truncated")
@pytest.mark.parametrize("seed", range(56))
def test_a_sample_is_marked_exactly_when_its_test_rejects(seed):
    x, kind = np.random.default_rng(seed).gamma(9, size=60), KINDS[seed % 3]
    sample, reference = [
        (x, stats.norm(9, 3)),
        (x.round(), stats.poisson(9)),
        (x, ks_fit(x, "norm")),
        (x.round(), ks_fit(x.round(), "gamma", resolution=1, n_mc_samples=99)),
        (x.round(), stats.norm(9, 3)),
        (many := np.random.default_rng(seed).normal(9, 3, 900).round(1), stats.norm(9, 3)),
        (many, ks_fit(many, "norm")),
    ][seed % 7]
    result = reference if hasattr(reference, "aic") else kstest(sample, reference)
    ax, labels = drawn(sample, reference, kind=kind, confidence_level=0.6)
    assert ("Outside the band" in labels) == (result.pvalue <= 0.4)
    assert labels[-1].endswith(f" {result.pvalue:.3g}")
    if kind != "qq":
        assert np.ptp(ax.lines[-1].get_ydata()) == pytest.approx(result.statistic)


@pytest.mark.parametrize("kind", KINDS)
def test_two_samples(kind):
    a, b = np.random.default_rng(0).poisson([[3], [4]], (2, 80))
    assert drawn(a, b, kind=kind)[1][-1].endswith(f"p = {ks_2samp(a, b, ties='condition').pvalue:.3g}")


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
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_the_advice_on_missing_values_can_be_followed():
    x = pd.Series([0.5, 0.125, np.nan, 0.25, 0.375])
    for given in ((x,), (x, "uniform"), ([0.5], x)):
        with pytest.raises(ValueError, match=r"dropna.*masked_invalid"):
            drawn(*given)
    for complete in (x.dropna(), np.ma.masked_invalid(x)):
        assert drawn(complete, "uniform")[1][-1] == "D = 0.5, p = 0.188"
